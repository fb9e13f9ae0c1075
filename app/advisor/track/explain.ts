// Explains a new sweep by what is already known of the filter, assuming as little change as will do.

import { anneal } from '../fit/anneal.ts';
import { fineFitter, firstSetting, fitCold } from '../fit/cold.ts';
import { type Estimate, estimateFrom, type Rival } from '../fit/estimate.ts';
import type { Fitter } from '../fit/fitter.ts';
import { noiseOf } from '../fit/noise.ts';
import type { Scene } from '../fit/scene.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { type Belief, designBelief, type Prior, priorFrom, type Setting } from '../model/prior.ts';
import { allow, drifted, hindsight, mirrored, reconnect, type Work } from './change.ts';
import { Locator } from './locator.ts';

/**
 * `logged`: only the announced work. `moved`: any resonances. `altered`: any branch's loss or capacitor as well.
 * `reconnected` and `reversed`: the feeds too. `new`: nothing known still holds.
 */
export type Change = 'logged' | 'moved' | 'altered' | 'reconnected' | 'reversed' | 'new';

export interface Explanation {
  change: Change;
  estimate: Estimate;
  /** The rivals before the change, with hindsight and in the new branch order, best first. */
  before(): Rival[];
}

/** −2 ln of the odds against each change, beyond what its looser prior already costs it. */
const RELUCTANCE: Record<Change, number> = { logged: 0, moved: 6, altered: 8, reconnected: 8, reversed: 14, new: 0 };
/** In bandwidths. Work that moves a branch this far has put the order of the branches to the test. */
const TELLING_SHIFT = 0.05;

interface Attempt {
  change: Change;
  setting: Setting;
  before: Rival;
  prior: Prior;
  unknowns: Unknowns;
  sigma: number;
  smooth: number;
  priorCost: number;
}

export class Explainer {
  readonly fitter: Fitter;
  readonly #ladder: Ladder;
  readonly #scene: Scene;
  readonly #previous: Estimate;
  readonly #work: Work[];
  readonly #design: Belief;
  readonly #locator: Locator;
  readonly #attempts: Attempt[] = [];

  constructor(ladder: Ladder, scene: Scene, previous: Estimate, work: Work[]) {
    this.fitter = fineFitter(ladder, scene);
    this.#ladder = ladder;
    this.#scene = scene;
    this.#previous = previous;
    this.#work = work;
    this.#design = designBelief(ladder, previous.setting);
    this.#locator = new Locator(ladder, scene);
  }

  /** By moving resonances alone, which is quick; null where that will not do. */
  byMoves(logged: boolean): Explanation | null {
    if (logged) this.#attempt('logged');
    this.#attempt('moved');
    return this.#convincing() ? this.#conclude() : null;
  }

  /** By whatever it takes. */
  byAnything(logged: boolean): Explanation {
    const simple = this.#attempts.length === 0 ? this.byMoves(logged) : null;
    if (simple && (simple.change === 'logged' || this.#branchesMoved(simple) < 2)) return simple;
    for (const change of ['altered', 'reconnected', 'reversed'] as const) this.#attempt(change);
    const warm = this.#conclude();
    if (this.#convincing()) return warm;
    const estimate = fitCold(this.#ladder, this.#scene);
    const strained = Math.min(...this.#attempts.map(({ priorCost }) => priorCost)) > 2 * this.#ladder.size;
    if (!strained && warm.estimate.noise.sigma < 2 * estimate.noise.sigma) return warm;
    return { change: 'new', estimate, before: () => this.#previous.rivals };
  }

  #branchesMoved({ estimate }: Explanation): number {
    const [was, now] = [this.#previous, estimate].map(({ rivals }) => rivals[0].belief.mean);
    return was
      .subarray(0, this.#ladder.order)
      .filter((offset, branch) => Math.abs(offset - now[branch]) > TELLING_SHIFT).length;
  }

  #attempt(change: Change): void {
    const ladder = this.#ladder;
    const design = this.#design;
    const everyBranch = ladder.indices('offset');
    const refitted = change === 'reconnected' || change === 'reversed';
    let { setting } = this.#previous;
    if (refitted) {
      const { forwardOnly, feedDelay, passbandNepers } = firstSetting(this.fitter, this.#scene);
      setting = { ...setting, forwardOnly, feedDelay, passbandNepers };
    }
    for (const rival of this.#previous.rivals) {
      const before = change === 'reversed' ? { ...rival, belief: mirrored(ladder, rival.belief) } : rival;
      const belief = drifted(ladder, before.belief, design);
      for (const { branch, action } of this.#work) {
        allow(ladder, belief, design, change === 'reversed' ? ladder.order - 1 - branch : branch, action);
      }
      if (change !== 'logged') {
        for (const branch of everyBranch)
          allow(ladder, belief, design, branch, change === 'altered' ? 'anything' : 'unlogged');
      }
      if (refitted) reconnect(ladder, belief, setting);
      const prior = priorFrom(belief);
      const loose =
        change === 'logged' ? [...new Set(this.#work.map(({ branch }) => branch))].sort((a, b) => a - b) : everyBranch;
      const start = this.#locator.locate(prior, loose, refitted);
      const { solution, sigma } = anneal(this.fitter, start, prior, 4 * this.#previous.noise.sigma);
      const { unknowns } = solution;
      const priorCost = this.fitter.priorCost(solution, sigma);
      const { smooth } = noiseOf(this.fitter, unknowns);
      this.#attempts.push({ change, setting, before, prior, unknowns, sigma, smooth, priorCost });
    }
  }

  #convincing(): boolean {
    const { smooth, random } = this.#previous.noise;
    const tolerated = Math.max(2 * smooth, random / 2, 8e-4);
    return this.#attempts.some((attempt) => attempt.smooth < tolerated && attempt.priorCost < this.#ladder.size);
  }

  #conclude(): Explanation {
    const { fitter } = this;
    const sigma = Math.min(...this.#attempts.map((attempt) => attempt.sigma));
    const free = this.#ladder.everyIndex;
    const judged = this.#attempts
      .filter((attempt) => attempt.sigma < 4 * sigma)
      .map((attempt) => {
        const { prior, before, change } = attempt;
        const problem = { prior, sigma, free, iterations: attempt.sigma > 1.3 * sigma ? 6 : 0, tolerance: 0.5 };
        const { belief, surprise } = fitter.posterior(fitter.refine(attempt.unknowns, problem).unknowns, prior, sigma);
        return { attempt, belief, surprise: surprise + before.surprise + RELUCTANCE[change] };
      })
      .sort((left, right) => left.surprise - right.surprise);
    const [best] = judged;
    const { change, setting } = best.attempt;
    // Each earlier rival goes on by its own best explanation, so "another branch moved" stays a rival of "another order".
    const carried = judged.filter(
      ({ attempt }, place) => judged.findIndex((other) => other.attempt.before === attempt.before) === place,
    );
    const tested = this.#work.some(
      ({ branch }) => Math.abs(best.belief.mean[branch] - best.attempt.prior.mean[branch]) > TELLING_SHIFT,
    );
    const confirmed = this.#previous.confirmed || (change === 'logged' && tested);
    return {
      change,
      estimate: estimateFrom(fitter, carried, setting, confirmed),
      before: () =>
        carried.map(({ attempt, belief, surprise }) => ({
          belief: hindsight(attempt.before.belief, attempt.prior, belief),
          surprise: surprise - best.surprise,
        })),
    };
  }
}
