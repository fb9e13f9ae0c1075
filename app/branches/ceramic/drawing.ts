import type { Drawing } from '../kind.ts';

export const drawing: Drawing = {
  symbol: 'M0 3v6M-7 9h14M-7 13h14M0 13v6',
  figure: [
    '<path d="M0 0v17M-10 17h20M-10 23h20M0 23v13"/>',
    '<rect x="-6" y="36" width="12" height="6" fill="currentColor"/>',
    '<rect x="-14" y="42" width="28" height="62" fill="currentColor" fill-opacity="0.15"/>',
    '<path d="M-4 42v62M4 42v62" stroke-dasharray="3 3" stroke-width="0.7"/>',
    '<path d="M-14 104h28" stroke-width="4"/>',
    '<path d="M17 42h7M17 104h7M21 42v62" stroke-width="0.7"/>',
  ].join(''),
  callouts: [
    { y: 20, words: 'Capacitor' },
    { y: 40, words: 'Ferrule, in the open face' },
    { y: 73, words: 'Length' },
    { y: 104, words: 'Shorted end' },
  ],
};
