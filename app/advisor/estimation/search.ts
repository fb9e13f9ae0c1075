// Any assignment of the same resonances fits a sweep if the lines are left free, so the search holds the lines and slopes at
// what is believed of them and moves only the resonances. Such fits are cheap, and the physical assignment is among the best.

import type { Prior } from '../../numeric/gaussian.ts';
import { Random } from '../../numeric/random.ts';
import type { FitWindow } from '../measurement/fit-window.ts';
import { choosePoints, sample, stopbandQuantiles } from '../measurement/samples.ts';
import type { Group, Ladder, Unknowns } from '../model/ladder.ts';
import { SEARCH } from '../options.ts';
import { alignFeeds } from './feeds.ts';
import { Fitter, type Problem, type Solution } from './fitter.ts';
import { Pool } from './pool.ts';

/** The same resonances with two of them exchanged, up to `reach` places apart. */
export function exchanges(unknowns: Unknowns, order: number, reach: number): Unknowns[] {
  const hypotheses: Unknowns[] = [];
  for (let left = 0; left < order; left++) {
    for (let right = left + 1; right < order && right <= left + reach; right++) {
      if (Math.abs(unknowns[left] - unknowns[right]) < SEARCH.sameOffset) continue;
      const hypothesis = unknowns.slice();
      hypothesis[left] = unknowns[right];
      hypothesis[right] = unknowns[left];
      hypotheses.push(hypothesis);
    }
  }
  return hypotheses;
}

export function reversed(unknowns: Unknowns, first: number, last: number): Unknowns {
  const hypothesis = unknowns.slice();
  hypothesis.subarray(first, last + 1).reverse();
  return hypothesis;
}

/** Two branches exchanged, one taken out and put in elsewhere, a stretch reversed, or one sent to another frequency. */
function neighbours(unknowns: Unknowns, order: number, places: number[]): Unknowns[] {
  const all = exchanges(unknowns, order, order);
  for (let left = 0; left < order; left++) {
    for (let right = left + 2; right < order; right++) {
      all.push(
        unknowns
          .slice()
          .copyWithin(left, left + 1, right + 1)
          .fill(unknowns[left], right, right + 1),
      );
      all.push(
        unknowns
          .slice()
          .copyWithin(left + 1, left, right)
          .fill(unknowns[right], left, left + 1),
      );
      if (right - left > 2) all.push(reversed(unknowns, left, right));
    }
    for (const place of places) {
      if (Math.abs(place - unknowns[left]) > 0.4) all.push(unknowns.slice().fill(place, left, left + 1));
    }
  }
  return all;
}

const MOST_CLIMBS = 25;

export class Search {
  /** What all rounds have found. */
  readonly pool: Pool;
  readonly #fitter: Fitter;
  readonly #problem: Problem;
  readonly #quantile: (share: number) => number;
  readonly #random = new Random(1);

  /** The groups in `unsure` may move as well. Their priors keep like parts alike. */
  constructor(ladder: Ladder, fitWindow: FitWindow, prior: Prior, unsure: Group[] = []) {
    const free = ladder.indices('offset', 'feedAngle', 'feedDelay', ...unsure);
    this.pool = new Pool(ladder.order);
    this.#fitter = new Fitter(ladder, sample(fitWindow, choosePoints(fitWindow, 4 * ladder.order + 10), 0.3));
    this.#problem = { prior, free, sigma: 0.15, iterations: 10, tolerance: 0.3 };
    const hzAt = stopbandQuantiles(fitWindow);
    this.#quantile = (share) => ladder.offsetOf(hzAt(share));
  }

  /** Draws resonances at random for `base`, fits the most promising, and climbs from the best to its best neighbour. */
  round(base: Unknowns): void {
    const { order } = this.#fitter.ladder;
    const draws = Array.from({ length: 8 * order }, () => {
      const unknowns = base.slice();
      for (let branch = 0; branch < order; branch++) unknowns[branch] = this.#quantile(this.#random.uniform(0.1, 0.9));
      return unknowns;
    });
    const found = new Pool(order);
    this.#fitBest(draws, found);
    const places = Array.from({ length: order + 2 }, (_, place) => this.#quantile((place + 0.5) / (order + 2)));
    for (let climb = 0; climb < MOST_CLIMBS; climb++) {
      const [best] = found.take(1);
      if (!best) break;
      this.#fitBest(neighbours(best.unknowns, order, places), found);
    }
  }

  #fitBest(starts: Unknowns[], found: Pool): void {
    const ranked = starts.map((start) => ({ start, squares: alignFeeds(this.#fitter, start) }));
    ranked.sort((left, right) => left.squares - right.squares);
    for (const { start } of ranked.slice(0, this.#fitter.ladder.order)) {
      const solution: Solution = this.#fitter.refine(start, this.#problem);
      found.add(solution);
      this.pool.add(solution);
    }
  }
}
