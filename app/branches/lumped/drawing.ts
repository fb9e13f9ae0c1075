import type { Drawing } from '../kind.ts';

export const drawing: Drawing = {
  symbol: 'M0 3v6M-7 9h14M-7 13h14M0 13v6M-9 16L9 6',
  figure: [
    '<path d="M0 0v14a7 5 0 0 1 0 10a7 5 0 0 1 0 10a7 5 0 0 1 0 10a7 5 0 0 1 0 10v17M-11 71h22M-11 77h22M0 77v22M-11 99h22M-7 103h14M-3 107h6"/>',
    '<path d="M-13 87l25 -25M8 58l8 8"/>',
  ].join(''),
  callouts: [
    { y: 34, words: 'Inductor' },
    { y: 74, words: 'Trimmer or screw' },
    { y: 101, words: 'Ground' },
  ],
};
