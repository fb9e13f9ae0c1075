import type { Prior } from '../../numeric/gaussian.ts';
import { meanOf } from '../../numeric/mean.ts';
import type { FitWindow } from '../measurement/fit-window.ts';
import { choosePoints, sample } from '../measurement/samples.ts';
import type { Construction } from '../model/hyperprior.ts';
import type { Group, Ladder, Unknowns } from '../model/ladder.ts';
import { HYPOTHESES, SEARCH } from '../options.ts';
import { anneal, type Rivalry } from './anneal.ts';
import { Fitter, type Problem, type Solution } from './fitter.ts';
import { distance, Pool } from './pool.ts';
import { exchanges, reversed } from './search.ts';

const FINALISTS = 4;
const MOST_CLIMBS = 10;
const MOST_CHALLENGES = 4;

const FEEDS: Group[] = ['feedAngle', 'feedDelay', 'feedLoss'];
const ALWAYS_FREE: Group[] = ['offset', 'strength', 'logQ', 'lineAngle', ...FEEDS];
const FREE_IN_SEMIFINALS: Group[] = [...ALWAYS_FREE, 'pad', 'coupling'];

interface Shortcuts {
  /** What may move in the rough fits. */
  rough: Group[];
  /** What the fine fits hold at its prior. */
  held: Group[];
  /** Semifinals can drop the true assignment, and save time only where there are many rivals. */
  semifinalsFromOrder: number;
  /** How long a fine fit may descend before it can be given up, where that is longer than usual. */
  firstIterations?: number;
}

/** Among large strays, a wrong assignment bends the fixture too, and the true one starts far from its minimum. */
const SHORTCUTS: Record<Construction, Shortcuts> = {
  tidy: {
    rough: ALWAYS_FREE,
    held: ['couplingSlope', 'farCoupling', 'tapCoupling'],
    semifinalsFromOrder: 6,
  },
  untidy: {
    rough: [...ALWAYS_FREE, 'pad', 'coupling', 'transmissionTracking'],
    held: [],
    semifinalsFromOrder: Number.POSITIVE_INFINITY,
    firstIterations: 15,
  },
};

/** Each resonance on the far side of the one nearest to it, if that is close: a fit cannot carry it across. */
function leaps(unknowns: Unknowns, order: number): Unknowns[] {
  const offsets = Array.from(unknowns.subarray(0, order));
  return offsets.flatMap((offset, branch) => {
    const [gap] = offsets
      .filter((_, other) => other !== branch)
      .map((other) => other - offset)
      .sort((left, right) => Math.abs(left) - Math.abs(right));
    if (!(Math.abs(gap) < SEARCH.closeOffset)) return [];
    const leap = gap + Math.sign(gap) * Math.max(Math.abs(gap), SEARCH.sameOffset);
    return [unknowns.slice().fill(offset + leap, branch, branch + 1)];
  });
}

/** With like parts made alike: what a wrong assignment has bent is no start for the right one. */
function evened(ladder: Ladder, unknowns: Unknowns): Unknowns {
  const even = unknowns.slice();
  for (const group of ['strength', 'logQ', 'pad', 'lineAngle', 'lineAdmittance', 'coupling'] as const) {
    const members = ladder.members(even, group);
    members.fill(meanOf(members));
  }
  return even;
}

/** The most that the prior's cost comes to for the true assignment. It grows with the unknowns that a sweep pins down. */
export function believableCost({ order }: Ladder): number {
  return 4 * order + 20;
}

/** Refines the search's solutions, and their rival assignments, until their costs can be compared. */
export class HypothesisRanking {
  /** Fitted with every unknown free, at the same `sigma`. */
  readonly finals: Pool;
  sigma = Number.POSITIVE_INFINITY;
  readonly #construction: Construction;
  readonly #fine: Fitter;
  readonly #rough: Fitter;
  readonly #heats: Pool;
  readonly #climbed: Pool;
  readonly #heat: Problem;
  readonly #free: number[];
  readonly #semifinalFree: number[];

  constructor(fine: Fitter, fitWindow: FitWindow, prior: Prior, construction: Construction) {
    const { ladder } = fine;
    const { rough, held } = SHORTCUTS[construction];
    this.#free = ladder.everyIndex.filter((index) => !held.includes(ladder.groupOf[index]));
    this.#semifinalFree = ladder.indices(...FREE_IN_SEMIFINALS);
    this.finals = new Pool(ladder.order);
    this.#construction = construction;
    this.#fine = fine;
    this.#rough = new Fitter(ladder, sample(fitWindow, choosePoints(fitWindow, 4 * ladder.order + 16)));
    this.#heats = new Pool(ladder.order);
    this.#climbed = new Pool(ladder.order);
    this.#heat = {
      prior,
      free: ladder.indices(...rough),
      sigma: ladder.model.roughMisfit,
      iterations: 10,
      tolerance: 1,
    };
  }

  /** The most promising start comes first. */
  enter(starts: Unknowns[]): void {
    const { order } = this.#fine.ladder;
    const heats = this.#heats;
    const run = (start: Unknowns): void => heats.add(this.#rough.refine(start, this.#heat));
    for (const start of starts) run(start);
    // A wrong assignment can mimic a stray that the rough fits lack, and so beat the true one in the heats.
    if (this.#construction === 'untidy' && starts.length > 0) this.#final(starts[0]);
    for (let climb = 0; climb < MOST_CLIMBS; climb++) {
      this.#climbed.add(heats.solutions[0]);
      const [best] = this.#climbed.take(1);
      if (!best) break;
      for (const hypothesis of exchanges(best.unknowns, order, 1)) run(hypothesis);
      // Mirror pairs have the same slope, so turning the middle round can fit as well as turning the whole.
      for (let first = 0; 2 * first < order - 1; first++) run(reversed(best.unknowns, first, order - 1 - first));
    }
    for (const { unknowns } of heats.take(FINALISTS, 25 + heats.solutions[0].cost / 2)) this.#final(unknowns);
  }

  /**
   * Exchanges the best solution's closest resonances, which rough fits cannot tell apart, for as long as that betters it.
   * If `thorough`, also distant ones, and takes each past its neighbour. No solution is challenged twice.
   */
  challenge(thorough: boolean): void {
    const { ladder } = this.#fine;
    const { order } = ladder;
    for (let round = 0; round < MOST_CHALLENGES; round++) {
      const [best] = this.finals.take(1);
      if (!best) return;
      const base = thorough ? evened(ladder, best.unknowns) : best.unknowns;
      const apart = (rival: Unknowns): number => distance(rival, best.unknowns, order);
      const all = exchanges(base, order, order).sort((left, right) => apart(left) - apart(right));
      const close = all.filter((rival) => apart(rival) < SEARCH.closeOffset).slice(0, order);
      for (const rival of thorough ? [...all.slice(0, 2 * order), ...leaps(best.unknowns, order)] : close)
        this.#final(rival);
    }
  }

  /** A fit is given up once it is far behind the best, or has come to a finalist and is no better. */
  #hopeless(fitter: Fitter, margin: number): Rivalry['hopeless'] {
    const { prior } = this.#heat;
    const { solutions } = this.finals;
    return ({ unknowns, cost }, sigma) => {
      const costOf = (other: Solution): number => fitter.assess(other.unknowns, { prior, sigma }).cost;
      const twin = solutions.find(
        (other) => distance(other.unknowns, unknowns, fitter.ladder.order) < SEARCH.sameOffset,
      );
      return (twin !== undefined && cost > costOf(twin) - HYPOTHESES.decisive) || cost > costOf(solutions[0]) + margin;
    };
  }

  /**
   * Where the best fits closely with believable parts, what it found of the fixture holds for any assignment. A rival is then tried on the
   * rough samples, with that held, for a tenth of the cost. Null where it drops out.
   */
  #semifinal(start: Unknowns, { unknowns: best, priorCost }: Solution): Unknowns | null {
    const { ladder } = this.#rough;
    const { smooth, random } = this.#fine.noise(best);
    if (smooth > Math.max(SEARCH.closeMisfit, random / 2) || priorCost > believableCost(ladder)) return start;
    if (ladder.bend(best) > SEARCH.straightLines.tidy) return start;
    const borrowed = best.slice();
    const free = this.#semifinalFree;
    for (const index of [...free, ...ladder.indices('lineAdmittance')]) borrowed[index] = start[index];
    const sigma = Math.max(this.sigma, SEARCH.closeMisfit);
    const rivalry = { sigma, exactly: true, hopeless: this.#hopeless(this.#rough, HYPOTHESES.hopeless) };
    const { solution, abandoned } = anneal(this.#rough, borrowed, { ...this.#heat, free }, rivalry);
    return abandoned ? null : solution.unknowns;
  }

  #final(entrant: Unknowns): void {
    const { prior } = this.#heat;
    const [best] = this.finals.solutions;
    const { semifinalsFromOrder, firstIterations } = SHORTCUTS[this.#construction];
    const start = best && this.#fine.ladder.order >= semifinalsFromOrder ? this.#semifinal(entrant, best) : entrant;
    if (!start) return;
    const hopeless = this.#hopeless(this.#fine, 1.5 * HYPOTHESES.hopeless);
    const first = start === entrant ? this.#heat.sigma : 2 * Math.max(this.sigma, SEARCH.closeMisfit);
    const { solution, sigma, abandoned } = anneal(
      this.#fine,
      start,
      { prior, free: this.#free, sigma: first, firstIterations },
      best && { sigma: this.sigma, exactly: false, hopeless },
    );
    if (abandoned) return;
    this.sigma = sigma;
    for (const other of this.finals.solutions) other.cost = this.#fine.assess(other.unknowns, { prior, sigma }).cost;
    this.finals.add(solution);
  }
}
