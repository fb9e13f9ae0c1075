import { alignFeeds } from '../fit/feeds.ts';
import { Fitter, type Problem } from '../fit/fitter.ts';
import { choosePoints, sample } from '../fit/samples.ts';
import type { Scene } from '../fit/scene.ts';
import { Search, stopbandQuantiles } from '../fit/search.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import type { Prior } from '../model/prior.ts';

const PLACES = 24;
/** A misfit under this puts every branch within reach of the fine fit. */
const LOCATED = 0.02;

/** Finds where the branches of a known filter have gone, however far that is. */
export class Locator {
  readonly #scene: Scene;
  readonly #fitter: Fitter;

  constructor(ladder: Ladder, scene: Scene) {
    this.#scene = scene;
    this.#fitter = new Fitter(ladder, sample(scene, choosePoints(scene, 4 * ladder.order + 16), 0.3));
  }

  locate(prior: Prior, loose: number[], newFeeds: boolean): Unknowns {
    const fitter = this.#fitter;
    const { ladder } = fitter;
    const free = newFeeds ? [...loose, ...ladder.indices('feedAngle', 'feedDelay')] : loose;
    const problem: Problem = { prior, free, sigma: 0.02, iterations: 12, tolerance: 0.1 };
    const start = prior.mean.slice();
    if (newFeeds) alignFeeds(fitter, start);
    let best = fitter.refine(start, problem);
    if (best.misfit < LOCATED) return best.unknowns;

    const quantile = stopbandQuantiles(ladder, this.#scene);
    const places = Array.from({ length: PLACES }, (_, place) => quantile((place + 0.5) / PLACES));
    for (const branch of loose) {
      const tried = places.map((place) => {
        const unknowns = start.slice().fill(place, branch, branch + 1);
        return { unknowns, misfit: newFeeds ? alignFeeds(fitter, unknowns) : fitter.misfit(unknowns) };
      });
      tried.sort((left, right) => left.misfit - right.misfit);
      const found = fitter.refine(tried[0].unknowns, problem);
      if (found.cost < best.cost) best = found;
    }
    if (best.misfit < LOCATED || loose.length < 2) return best.unknowns;

    const search = new Search(ladder, this.#scene, prior);
    for (let round = 0; round < 3 && best.misfit >= LOCATED; round++) {
      search.round(prior.mean);
      const found = search.pool.solutions[0].unknowns;
      const held = prior.mean.map((value, index) => (free.includes(index) ? found[index] : value));
      const refined = fitter.refine(held, problem);
      if (refined.cost < best.cost) best = refined;
    }
    return best.unknowns;
  }
}
