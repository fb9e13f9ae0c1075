import type { Fit } from '../../advisor/types.ts';
import { sameAxis } from '../../rf/difference.ts';
import type { Reading } from '../reading.ts';
import type { Move } from './types.ts';

/** Root-mean-square distances between two sweeps, in linear S. */
export const DISTANCE = {
  /** Below this, nothing at all has happened. */
  same: 5e-4,
  /** Below this, it may be the analyzer's drift. */
  drift: 3e-3,
  /** Above this, it is another response, whatever a fit may say. */
  other: 1e-2,
  /** Above this, it is more than a hand or a loosened connector makes of one filter. */
  otherFilter: 0.1,
};

/** Of the same frequencies, instrument and correction, so that they can be compared point by point. */
export function comparable(a: Reading, b: Reading): boolean {
  const sameMaker = a.source === b.source && (a.source === 'file' || a.instrument === b.instrument);
  return sameMaker && a.calibration === b.calibration && sameAxis(a.sweep, b.sweep);
}

/** The branches that have moved by at least `leastHz`, largest first; null unless both fits are sure. */
export function movesBetween(before: Fit | null, now: Fit, leastHz: number): Move[] | null {
  if (before?.status !== 'ok' || now.status !== 'ok') return null;
  const moves = now.branches
    .map(({ hz }, index) => ({ branch: index + 1, shiftHz: hz - before.branches[index].hz }))
    .sort((a, b) => Math.abs(b.shiftHz) - Math.abs(a.shiftHz));
  // A large move drags the fit of its neighbours along a little.
  const floorHz = Math.max(leastHz, Math.abs(moves[0].shiftHz) / 5);
  return moves.filter(({ shiftHz }) => Math.abs(shiftHz) >= floorHz);
}

/** Whether `now` is `before` seen from its other port, with at most one branch worked on. */
export function isTurnedRound(before: Fit | null, now: Fit, leastHz: number): boolean {
  if (!before || (movesBetween(before, now, leastHz) ?? []).length < 2) return false;
  const mirrored = before.branches.toReversed();
  return now.branches.filter(({ hz }, index) => Math.abs(hz - mirrored[index].hz) >= leastHz).length <= 1;
}
