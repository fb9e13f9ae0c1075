import type { Drawing } from '../kind.ts';

export const drawing: Drawing = {
  symbol: 'M0 3v16',
  figure: [
    '<rect x="-8" width="16" height="104" fill="currentColor" fill-opacity="0.15"/>',
    '<path d="M13 104h11M21 0v104" stroke-width="0.7"/>',
  ].join(''),
  callouts: [
    { y: 52, words: 'Length, from the line' },
    { y: 104, words: 'Open end' },
  ],
};
