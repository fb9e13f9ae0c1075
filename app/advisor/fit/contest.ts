import type { Unknowns } from '../model/ladder.ts';
import type { Prior } from '../model/prior.ts';
import { anneal } from './anneal.ts';
import { Fitter, type Problem } from './fitter.ts';
import { distance, Pool, SAME_OFFSET } from './pool.ts';
import { choosePoints, sample } from './samples.ts';
import type { Scene } from './scene.ts';
import { exchanges, reversed } from './search.ts';

const FINALISTS = 4;
const MOST_CLIMBS = 10;
const MOST_CHALLENGES = 4;
/** In bandwidths. */
const CLOSE_OFFSET = 0.35;

/** Each resonance on the far side of the one nearest to it, if that is close: a fit cannot carry it across. */
function leaps(unknowns: Unknowns, order: number): Unknowns[] {
  const offsets = Array.from(unknowns.subarray(0, order));
  return offsets.flatMap((offset, branch) => {
    const [gap] = offsets
      .filter((_, other) => other !== branch)
      .map((other) => other - offset)
      .sort((left, right) => Math.abs(left) - Math.abs(right));
    if (!(Math.abs(gap) < CLOSE_OFFSET)) return [];
    const leap = gap + Math.sign(gap) * Math.max(Math.abs(gap), SAME_OFFSET);
    return [unknowns.slice().fill(offset + leap, branch, branch + 1)];
  });
}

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
      // Mirror pairs have the same slope, so turning the middle round can fit as well as turning the whole.
      for (let first = 0; 2 * first < order - 1; first++) run(reversed(best.unknowns, first, order - 1 - first));
    }
    for (const { unknowns } of heats.take(FINALISTS, 25 + heats.solutions[0].cost / 2)) this.#final(unknowns);
  }

  /**
   * Exchanges the best solution's closest resonances, which rough fits cannot tell apart, for as long as that betters it.
   * If `thorough`, also distant ones, and takes each past its neighbour. True if the best has changed.
   */
  challenge(thorough: boolean): boolean {
    const { order } = this.#fine.ladder;
    const [first] = this.finals.solutions;
    for (let round = 0, best = first; round < MOST_CHALLENGES; round++) {
      const apart = (rival: Unknowns): number => distance(rival, best.unknowns, order);
      const all = exchanges(best.unknowns, order, order).sort((left, right) => apart(left) - apart(right));
      const close = all.filter((rival) => apart(rival) < CLOSE_OFFSET).slice(0, order);
      const rivals = thorough ? [...all.slice(0, 2 * order), ...leaps(best.unknowns, order)] : close;
      for (const rival of rivals) this.#final(rival);
      const settled = apart(this.finals.solutions[0].unknowns) < SAME_OFFSET;
      [best] = this.finals.solutions;
      if (settled) break;
    }
    return distance(this.finals.solutions[0].unknowns, first.unknowns, order) >= SAME_OFFSET;
  }

  #final(start: Unknowns): void {
    const { prior } = this.#heat;
    const [best] = this.finals.solutions;
    const annealed = anneal(
      this.#fine,
      start,
      prior,
      this.#heat.sigma,
      best && { unknowns: best.unknowns, sigma: this.sigma },
    );
    if (annealed.outclassed) return;
    const { solution, sigma } = annealed;
    this.sigma = sigma;
    for (const other of this.finals.solutions) other.cost = this.#fine.assess(other.unknowns, { prior, sigma }).cost;
    this.finals.add(solution);
  }
}
