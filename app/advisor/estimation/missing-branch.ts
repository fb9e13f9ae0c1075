// Two branches that resonate together, a half wave apart, act as one. So a ladder can mimic a filter that lacks a
// branch, by an open joint or a wrong spec, and fit it to the noise. Only the count of the sweep's poles shows that.
import type { FitWindow } from '../measurement/fit-window.ts';
import { showsPoles } from '../measurement/poles.ts';
import { type Ladder, pairsApart, type Unknowns } from '../model/ladder.ts';
import { STATUS } from '../options.ts';

export function mayLackBranch(ladder: Ladder, fitWindow: FitWindow, fitted: Unknowns): boolean {
  const { order } = ladder;
  // Sound filters of high order often hide a pole in the noise, so there it takes a second sign.
  const suspect =
    order <= STATUS.mostCountedOrder || Math.min(...ladder.members(fitted, 'strength')) < STATUS.sharedStrength;
  return order > 1 && suspect && showsPoles(fitWindow, order) === false;
}

/** The lower of the two branches that resonate closest together. If both are real, lowering it brings their pole out. */
export function likeliestTwin({ order }: Ladder, fitted: Unknowns): number {
  const pairs = Array.from({ length: order - 1 }, (_, place) => pairsApart(order, place + 1)).flat();
  const apart = pairs.map(([first, second]) => Math.abs(fitted[first] - fitted[second]));
  const [first, second] = pairs[apart.indexOf(Math.min(...apart))];
  return fitted[first] < fitted[second] ? first : second;
}
