import { expect, test } from 'vitest';
import type { Fit } from '../../app/advisor/types.ts';
import { movementBetween } from '../../app/bench/replay/movement.ts';

const fitOf = (megahertz: number[], status: Fit['status'] = 'ok'): Fit => ({
  status,
  reason: null,
  rms: 0.001,
  probe: null,
  branches: megahertz.map((value) => ({
    hz: value * 1e6,
    sigmaHz: 1e5,
    slopeOhm: 1000,
    sigmaSlopeOhm: 5,
    q: 500,
    sigmaQ: 5,
  })),
});

test.each([
  [fitOf([790, 797, 800]), 'Resonator 2 rose 2 MHz.'],
  [fitOf([791, 795, 797]), 'Resonator 3 fell 3 MHz, resonator 1 rose 1 MHz.'],
  [fitOf([790, 797, 800], 'ambiguous'), 'Resonator 2 rose 2 MHz. The order of the resonators is in doubt.'],
  [fitOf([791, 799, 802]), '3 resonators moved. The most: resonator 2 rose 4 MHz.'],
  [fitOf([790.01, 795.3, 800]), 'Probably resonator 2 rose 300 kHz.'],
  [fitOf([790.2, 795.3, 800]), 'No resonator moved by more than the fits can tell.'],
  [fitOf([790, 795.1, 800]), 'No resonator moved by more than the fits can tell.'],
  [fitOf([800, 795, 790]), 'The same resonances in reverse order: the filter seems turned round.'],
  [fitOf([], 'no-fit'), 'What moved cannot be told without a fit of both captures.'],
])('movement %#', (after, sentence) => {
  expect(movementBetween(fitOf([790, 795, 800]), after).sentence).toBe(sentence);
});
