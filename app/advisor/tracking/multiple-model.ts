// Multiple-model estimation: the Kalman filter's prediction and iterated update, once for each scenario of what has
// happened since the last sweep, and for each hypothesis. Their evidence picks among them.
import { type Gaussian, priorFrom, smooth } from '../../numeric/gaussian.ts';
import { anneal } from '../estimation/anneal.ts';
import {
  bestUnknowns,
  type Estimate,
  estimateFrom,
  type Hypothesis,
  mirrored,
  toleratedMisfit,
} from '../estimation/estimate.ts';
import { feedsOf } from '../estimation/feeds.ts';
import { type Evidence, type Fitter, fineFitter, type Solution } from '../estimation/fitter.ts';
import { believableCost } from '../estimation/hypothesis-ranking.ts';
import { distance } from '../estimation/pool.ts';
import type { FitWindow } from '../measurement/fit-window.ts';
import { expectedSpreads, mapSpreads } from '../model/hyperprior.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { designPrior, FIXTURE, type Hyperparameters, NO_FEEDS, usualSpreads } from '../model/prior.ts';
import { TRACKING } from '../options.ts';
import { allowForShifts, freedBy, type Prediction, predict, smoothStart, UNLOGGED, type Work } from './prediction.ts';
import { Reacquisition } from './reacquisition.ts';

/**
 * `logged`: only the announced work. `moved`: other resonances too. `altered`: any branch's loss or capacitor as well.
 * `reconnected` and `reversed`: the feeds too. `new`: nothing known still holds.
 */
export type Change = 'logged' | 'moved' | 'altered' | 'reconnected' | 'reversed' | 'new';

export interface Update {
  change: Change;
  estimate: Estimate;
  /** The hypotheses before the change, as they look after it and in the new branch order, best first. */
  before(): Hypothesis[];
  /** The unknowns of the best of those. */
  smoothed(): Unknowns;
}

export interface Scenario {
  change: Exclude<Change, 'new'>;
  /** A place in `DISCREPANCIES`. */
  discrepancy: number;
  /** The branches that may have moved without a word. */
  strayed: number[];
}

interface Attempt extends Scenario {
  hyperparameters: Hyperparameters;
  /** The hypothesis that it goes on from, and that as it lies in this scenario. */
  source: Hypothesis;
  before: Hypothesis;
  prediction: Prediction;
  /** With the resonances located, and all else as predicted. */
  roughMisfit: number;
  solution: Solution;
  sigma: number;
  /** At the sigma that attempts were last compared at. */
  evidence?: Evidence & { sigma: number };
}

export class MultipleModel {
  readonly #fitter: Fitter;
  readonly #ladder: Ladder;
  readonly #fitWindow: FitWindow;
  readonly #previous: Estimate;
  readonly #sources: Hypothesis[];
  readonly #work: Work[];
  readonly #reacquisition: Reacquisition;
  readonly #attempts: Attempt[] = [];

  constructor(ladder: Ladder, fitWindow: FitWindow, previous: Estimate, work: Work[]) {
    const { hypotheses, oriented } = previous;
    this.#fitter = fineFitter(ladder, fitWindow, previous.discrepancy);
    this.#ladder = ladder;
    this.#fitWindow = fitWindow;
    this.#previous = previous;
    this.#sources = oriented ? hypotheses : [...hypotheses, ...hypotheses.map((one) => mirrored(ladder, one))];
    this.#work = work;
    this.#reacquisition = new Reacquisition(ladder, fitWindow, previous.noise.smooth);
  }

  /** The most probable scenario so far. */
  get best(): Scenario {
    return this.#ranked()[0];
  }

  /** The furthest that any resonance moves in it. */
  get shift(): number {
    const { solution, prediction } = this.#ranked()[0];
    return distance(solution.unknowns, prediction.prior.mean, this.#ladder.order);
  }

  /** The branch without logged work that moves furthest when all may. */
  furthestStray(): number | null {
    const moved = this.#ranked().find(({ change }) => change === 'moved');
    const shift = (branch: number): number =>
      moved ? Math.abs(moved.solution.unknowns[branch] - moved.prediction.prior.mean[branch]) : 0;
    const unworked = this.#ladder
      .indices('offset')
      .filter((branch) => this.#work.every((one) => one.branch !== branch));
    return moved && unworked.length > 1 ? unworked.sort((left, right) => shift(right) - shift(left))[0] : null;
  }

  #hyperparameters(reconnected: boolean): Hyperparameters {
    const ladder = this.#ladder;
    const known = this.#previous.hyperparameters;
    if (!reconnected) return known;
    const feeds = feedsOf(ladder, this.#fitWindow);
    const { feedDelay, feedLoss, transmissionTracking } = expectedSpreads(usualSpreads(ladder, feeds), 'untidy');
    return { spreads: { ...known.spreads, feedDelay, feedLoss, transmissionTracking }, forwardOnly: feeds.forwardOnly };
  }

  /** Where the model is off, any stray may be to blame, also one that the first sweep gave no sign of. */
  #design(hyperparameters: Hyperparameters, discrepancy: number): Gaussian {
    if (discrepancy === 0) return designPrior(this.#ladder, hyperparameters);
    const untidy = expectedSpreads(usualSpreads(this.#ladder, NO_FEEDS), 'untidy');
    const spreads = mapSpreads(hyperparameters.spreads, ({ mean, own, common }, group) =>
      FIXTURE.includes(group)
        ? { mean, own, common }
        : { mean, own: Math.max(own, untidy[group].own), common: Math.max(common, untidy[group].common) },
    );
    return designPrior(this.#ladder, { ...hyperparameters, spreads });
  }

  attempt(scenario: Scenario): void {
    const ladder = this.#ladder;
    const { change, discrepancy, strayed } = scenario;
    const reversed = change === 'reversed';
    const reconnected = reversed || change === 'reconnected';
    const hyperparameters = this.#hyperparameters(reconnected);
    const design = this.#design(hyperparameters, discrepancy);
    const freed = [
      ...this.#work.map(({ branch, action }) =>
        freedBy(ladder, { action, branch: reversed ? ladder.order - 1 - branch : branch }),
      ),
      ...strayed.map((branch) => ({ branch, sideEffects: UNLOGGED[change === 'altered' ? change : 'moved'] })),
    ];
    const loose = [...new Set(freed.map(({ branch }) => branch))].sort((left, right) => left - right);
    for (const source of this.#sources) {
      const before = reversed ? mirrored(ladder, source) : source;
      const blind = predict(ladder, before.posterior, { design, discrepancy, freed, reconnected });
      const found = reversed ? null : this.#found(source);
      const { unknowns: start, misfit: roughMisfit } = this.#reacquisition.locate(
        blind.prior,
        loose,
        reconnected,
        found,
      );
      const least = Math.min(...this.#attempts.map((other) => other.roughMisfit));
      if (roughMisfit > Math.max(TRACKING.lostRatio * least, 2 * TRACKING.locatedMisfit)) continue;
      const prediction = allowForShifts(ladder, blind, start, discrepancy);
      const problem = { prior: prediction.prior, free: ladder.everyIndex, sigma: 4 * this.#previous.noise.sigma };
      const { solution, sigma } = anneal(this.#fitter, start, problem);
      this.#attempts.push({ ...scenario, hyperparameters, source, before, prediction, roughMisfit, solution, sigma });
    }
  }

  /** Where an earlier scenario has the resonances, if it explains the sweep from this hypothesis. */
  #found(source: Hypothesis): Unknowns | null {
    const tolerated = toleratedMisfit(this.#previous);
    const explains = (attempt: Attempt): boolean =>
      attempt.source === source && attempt.change !== 'reversed' && attempt.solution.misfit < 2 * tolerated;
    return this.#attempts.find(explains)?.solution.unknowns ?? null;
  }

  #evidence(attempt: Attempt, sigma: number): Evidence {
    if (attempt.evidence?.sigma === sigma) return attempt.evidence;
    const { prior } = attempt.prediction;
    const iterations = attempt.sigma > 1.3 * sigma ? 6 : 0;
    const problem = { prior, sigma, free: this.#ladder.everyIndex, iterations, tolerance: 0.5 };
    const { unknowns } = this.#fitter.refine(attempt.solution.unknowns, problem);
    const { posterior, deviance } = this.#fitter.evidence(unknowns, prior, sigma);
    const beforehand = attempt.source.deviance + TRACKING.reluctance[attempt.change];
    attempt.evidence = { posterior, deviance: deviance + beforehand, sigma };
    return attempt.evidence;
  }

  /** The noise that the closest attempt leaves. It keeps its value through small gains, which spares working all out again. */
  #sigma(): number {
    return this.#attempts.reduce((least, { sigma }) => (sigma < 0.9 * least ? sigma : least), Number.POSITIVE_INFINITY);
  }

  /** The attempts that are in the running, most probable first. */
  #ranked(): Attempt[] {
    const sigma = this.#sigma();
    const running = this.#attempts.filter((attempt) => attempt.sigma < 4 * sigma);
    return running.sort((left, right) => this.#evidence(left, sigma).deviance - this.#evidence(right, sigma).deviance);
  }

  /**
   * The best attempt leaves little more than the last sweep did, and its innovation is no more than was predicted.
   * `share` scales what is allowed of both.
   */
  convincing(share = 1): boolean {
    const { unknowns, priorCost } = this.#ranked()[0].solution;
    const { smooth } = this.#fitter.noise(unknowns);
    return smooth < share * toleratedMisfit(this.#previous) && priorCost < share * 1.5 * believableCost(this.#ladder);
  }

  /** Whether the sweep is more probable without the history than with it. */
  outdoneBy(cold: Estimate): boolean {
    const sigma = this.#sigma();
    if (sigma > 4 * cold.noise.sigma) return true;
    const prior = priorFrom(designPrior(this.#ladder, cold.hyperparameters));
    const { deviance } = this.#fitter.evidence(bestUnknowns(cold), prior, sigma);
    return deviance + TRACKING.reluctance.new < this.#evidence(this.#ranked()[0], sigma).deviance;
  }

  conclude(): Update {
    const { order } = this.#ladder;
    const previous = this.#previous;
    const sigma = this.#sigma();
    const ranked = this.#ranked();
    // Each earlier hypothesis goes on by its own best explanation, so "another branch moved" stays a rival of "another order".
    const carried = ranked
      .filter(({ source }, place) => ranked.findIndex((other) => other.source === source) === place)
      .map((attempt) => {
        const { posterior, deviance } = this.#evidence(attempt, sigma);
        return {
          attempt,
          hypothesis: { posterior, deviance, start: smoothStart(attempt.before, attempt.prediction, posterior) },
        };
      });
    const { traces, scalar } = this.#fitWindow;
    const oriented = previous.oriented || Boolean(traces[0] ?? traces[2]);
    const [{ attempt, hypothesis: best }] = carried;
    const { change, hyperparameters, prediction } = attempt;
    // A step on the middle branch is the same step on the mirror image.
    const tested = this.#work.some(
      ({ branch }) =>
        change === 'logged' &&
        (oriented || 2 * branch !== order - 1) &&
        Math.abs(best.posterior.mean[branch] - prediction.prior.mean[branch]) > TRACKING.tellingShift,
    );
    const estimate = estimateFrom(
      this.#fitter,
      this.#fitWindow,
      carried.map(({ hypothesis }) => hypothesis),
      {
        hyperparameters,
        confirmed: previous.confirmed || tested,
        oriented: oriented || tested,
        phased: previous.phased || scalar.length === 0,
        complete: previous.complete,
        discrepancy: Math.max(previous.discrepancy, attempt.discrepancy),
      },
    );
    const earlier = ({ attempt, hypothesis }: (typeof carried)[number]): Hypothesis => {
      const posterior = smooth(attempt.before.posterior, attempt.prediction.prior, hypothesis.posterior);
      return { ...hypothesis, posterior };
    };
    return { change, estimate, before: () => carried.map(earlier), smoothed: () => earlier(carried[0]).posterior.mean };
  }
}
