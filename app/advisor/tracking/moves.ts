// What an update shows to have happened to the filter.
import { bestUnknowns } from '../estimation/estimate.ts';
import { distance } from '../estimation/pool.ts';
import { offsetSigma } from '../estimation/summary.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { DISCREPANCIES, TRACKING } from '../options.ts';
import type { Change, Update } from './change-detection.ts';

export function changeNotice(change: Change, order: number): string | null {
  if (change === 'reversed') {
    return `The filter is connected the other way round: resonator 1 is now the one that was resonator ${order}`;
  }
  if (change === 'new')
    return 'The response no longer matches this history: is it another filter, or was it rebuilt? It was fitted afresh';
  return null;
}

/** How far each branch moved; zero where that is no more than drift or the model's own error. */
export function movesHz(ladder: Ladder, { change, estimate }: Update, before: Unknowns): number[] {
  const after = bestUnknowns(estimate);
  const wander = DISCREPANCIES[estimate.discrepancy].wander * Math.max(distance(after, before, ladder.order), 0.5);
  return ladder.indices('offset').map((branch) => {
    // A shift is known better than a resonance, as far as the model fits.
    const unrest = Math.min(3 * offsetSigma(estimate, branch), TRACKING.shiftPerMisfit * estimate.noise.sigma);
    const shift = after[branch] - before[branch];
    const noticeable = Math.max(
      TRACKING.noticeableShift,
      change === 'logged' ? 0 : Math.max(unrest, TRACKING.noticeableWanders * wander),
    );
    return Math.abs(shift) > noticeable ? shift * ladder.spec.bandwidthHz : 0;
  });
}
