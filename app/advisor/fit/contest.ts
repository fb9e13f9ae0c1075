import type { Ladder, Unknowns } from '../model/ladder.ts';
import type { Prior } from '../model/prior.ts';
import { Fitter, type Problem, type Solution } from './fitter.ts';
import { noiseOf } from './noise.ts';
import { Pool } from './pool.ts';
import { choosePoints, sample } from './samples.ts';
import type { Scene } from './scene.ts';
import { exchanges, reversed } from './search.ts';

const FINALISTS = 4;
const MOST_CLIMBS = 10;

/** Refines the search's solutions, and their rival orders, until their costs can be compared. */
export class Contest {
  /** Fitted with every unknown free, at the same `sigma`. */
  readonly finals: Pool;
  sigma = Number.POSITIVE_INFINITY;
  readonly #fine: Fitter;
  readonly #rough: Fitter;
  readonly #heats: Pool;
  readonly #climbed: Pool;
  readonly #heat: Problem;

  constructor(fine: Fitter, scene: Scene, prior: Prior) {
    const { ladder } = fine;
    const free = ladder.indices('offset', 'strength', 'logQ', 'lineAngle', 'feedAngle', 'feedDelay', 'feedLoss');
    this.finals = new Pool(ladder.order);
    this.#fine = fine;
    this.#rough = new Fitter(ladder, sample(scene, choosePoints(scene, 4 * ladder.order + 16)));
    this.#heats = new Pool(ladder.order);
    this.#climbed = new Pool(ladder.order);
    this.#heat = { prior, free, sigma: ladder.stub ? 0.08 : 0.015, iterations: 10, tolerance: 1 };
  }

  enter(starts: Unknowns[]): void {
    const { order } = this.#fine.ladder;
    const heats = this.#heats;
    const run = (start: Unknowns): void => heats.add(this.#rough.refine(start, this.#heat));
    for (const start of starts) run(start);
    for (let climb = 0; climb < MOST_CLIMBS; climb++) {
      this.#climbed.add(heats.solutions[0]);
      const [best] = this.#climbed.take(1);
      if (!best) break;
      for (const rival of exchanges(best.unknowns, order, 1)) run(rival);
      run(reversed(best.unknowns, 0, order - 1));
    }
    for (const { unknowns } of heats.take(FINALISTS, 25 + heats.solutions[0].cost / 2)) this.#final(unknowns);
  }

  #final(start: Unknowns): void {
    const { prior } = this.#heat;
    const { solution, sigma } = refineToNoise(this.#fine, start, prior, this.#heat.sigma, this.sigma);
    this.sigma = sigma;
    for (const other of this.finals.solutions) other.cost = this.#fine.assess(other.unknowns, { prior, sigma }).cost;
    this.finals.add(solution);
  }
}

export function everyUnknown(ladder: Ladder): number[] {
  return ladder.groupOf.map((_, index) => index);
}

/**
 * Frees every unknown, and trusts the data more as the residuals shrink: trusted fully from the start, they would hold
 * the fit in a narrow, curved valley. It ends at `mostSigma` if the residuals would call for more.
 */
export function refineToNoise(
  fitter: Fitter,
  start: Unknowns,
  prior: Prior,
  firstSigma: number,
  mostSigma = Number.POSITIVE_INFINITY,
): { solution: Solution; sigma: number } {
  const free = everyUnknown(fitter.ladder);
  let sigma = firstSigma;
  let solution = fitter.refine(start, { prior, free, sigma, iterations: 3, tolerance: 5 });
  for (let pass = 0; pass < 5; pass++) {
    const next = Math.min(noiseOf(fitter, solution.unknowns).sigma, mostSigma);
    if (pass > 0 && next > 0.8 * sigma) break;
    sigma = next;
    solution = fitter.refine(solution.unknowns, { prior, free, sigma, iterations: 15, tolerance: 0.5 });
  }
  return { solution, sigma };
}
