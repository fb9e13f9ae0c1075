// Fits one sweep from nothing but the spec: first as a tidy build, and where that leaves anything, as an untidy one.

import type { Spread } from '../../branches/model.ts';
import { type Prior, priorFrom } from '../../numeric/gaussian.ts';
import { meanOf } from '../../numeric/mean.ts';
import type { FitWindow } from '../measurement/fit-window.ts';
import { type BuildPrior, withBuild } from '../model/build-prior.ts';
import { type Construction, expectedSpreads } from '../model/hyperprior.ts';
import type { Group, Ladder, Unknowns } from '../model/ladder.ts';
import { designPrior, type Hyperparameters, NO_FEEDS, type Spreads, usualSpreads } from '../model/prior.ts';
import { HYPOTHESES, SEARCH } from '../options.ts';
import { type Inferred, inferHyperparameters, withScatter } from './empirical-bayes.ts';
import { type Estimate, estimateFrom, type Hypothesis, startingAt } from './estimate.ts';
import { feedsOf } from './feeds.ts';
import { type Evidence, type Fitter, fineFitter } from './fitter.ts';
import { believableCost, HypothesisRanking } from './hypothesis-ranking.ts';
import { mayLackBranch } from './missing-branch.ts';
import { Search } from './search.ts';

/** In an untidy build, what these have in common can be too far off for the resonances alone to come near the sweep. */
const SHARED_IN_SEARCH: Group[] = ['strength', 'pad', 'lineAngle'];

const STRAYS: Group[] = ['pad', 'coupling', 'couplingSlope', 'farCoupling', 'tapCoupling'];
const MOST_INFERENCES = 3;

interface Candidate extends Hypothesis {
  hyperparameters: Hyperparameters;
  discrepancy: number;
}

function looksTidy(ladder: Ladder, { spreads }: Hyperparameters, fitted: Unknowns): boolean {
  if (ladder.bend(fitted) > SEARCH.straightLines.tidy) return false;
  const tidy = expectedSpreads(usualSpreads(ladder, NO_FEEDS), 'tidy');
  const size = ({ mean, own, common }: Spread): number => Math.hypot(mean, own, common);
  return STRAYS.every((group) => size(spreads[group]) <= HYPOTHESES.untidySpread * size(tidy[group]));
}

/** The assignments that fit a sweep, on one assumption about the build. */
class Trial {
  readonly prior: Prior;
  readonly ranking: HypothesisRanking;
  readonly search: Search;
  readonly fine: Fitter;
  readonly #construction: Construction;
  readonly #usual: Spreads;
  readonly #expected: Hyperparameters;

  constructor(ladder: Ladder, fitWindow: FitWindow, usual: Spreads, construction: Construction) {
    const fine = fineFitter(ladder, fitWindow, construction === 'tidy' ? 0 : 1);
    this.fine = fine;
    this.#construction = construction;
    this.#usual = usual;
    this.#expected = { spreads: expectedSpreads(usual, construction), forwardOnly: !fitWindow.traces[2] };
    this.prior = priorFrom(designPrior(fine.ladder, this.#expected));
    this.ranking = new HypothesisRanking(fine, fitWindow, this.prior, construction);
    this.search = new Search(fine.ladder, fitWindow, this.prior, construction === 'tidy' ? [] : SHARED_IN_SEARCH);
  }

  get finalists(): Unknowns[] {
    return this.ranking.finals.solutions.map(({ unknowns }) => unknowns);
  }

  /** Searches with all but the resonances as in `base`, and ranks the best `count` of what is found. */
  round(base: Unknowns, count: number): void {
    const { pool } = this.search;
    this.search.round(base);
    this.ranking.enter(pool.take(count, 10 + pool.solutions[0].cost).map(({ unknowns }) => unknowns));
  }

  /** Whether the best solution leaves no more than `smooth` unexplained, with parts that are believable. */
  #convincing(smooth: number, leniency = 1): boolean {
    const [best] = this.ranking.finals.solutions;
    const noise = this.fine.noise(best.unknowns);
    return (
      noise.smooth < Math.max(smooth, noise.random / 2) && best.priorCost < leniency * believableCost(this.fine.ladder)
    );
  }

  /** A wrong assignment fits too, by bending the lines: some come out long and others short. */
  #bent(): boolean {
    return this.fine.ladder.bend(this.finalists[0]) > SEARCH.straightLines[this.#construction];
  }

  /** Challenges the best solution, thoroughly where it is suspect. True if it then leaves nothing to look for. */
  settle(smooth: number): boolean {
    if (!this.#convincing(2 * SEARCH.closeMisfit, 2)) return false;
    const suspect = (): boolean => this.#bent() || !this.#convincing(smooth);
    const thorough = suspect() || this.#construction === 'untidy';
    // Beyond order 5 the rough fits confuse close resonances even where all seems well.
    if (thorough || this.fine.ladder.order > 5) this.ranking.challenge(thorough);
    return !suspect();
  }

  /** The finalists that are in the running, with deviances at this `sigma`. */
  candidates(sigma: number): Candidate[] {
    const { solutions } = this.ranking.finals;
    const near = solutions.filter(({ cost }) => cost < solutions[0].cost + HYPOTHESES.hopeless);
    return near.slice(0, HYPOTHESES.most + 1).map(({ unknowns }) => this.#candidate(unknowns, sigma));
  }

  /** Under the hyperparameters that suit it, and with its deviance under the heavy-tailed prior. */
  #candidate(unknowns: Unknowns, sigma: number): Candidate {
    const fine = this.fine;
    const { ladder } = fine;
    const priorOf = (hyperparameters: Hyperparameters): Prior => priorFrom(designPrior(ladder, hyperparameters));
    const infer = ({ posterior }: Evidence, used: Hyperparameters): Inferred =>
      inferHyperparameters(ladder, posterior, used, this.#usual, this.#construction);
    let fitted = this.#fit(unknowns, this.prior, sigma, sigma < this.ranking.sigma ? 10 : 0);
    let inferred = infer(fitted, this.#expected);
    for (let pass = 0; pass < MOST_INFERENCES && inferred.deviance < -HYPOTHESES.linearGain; pass++) {
      fitted = this.#fit(fitted.posterior.mean, priorOf(inferred.hyperparameters), sigma, 20);
      inferred = infer(fitted, inferred.hyperparameters);
    }
    const hyperparameters = withScatter(ladder, inferred.hyperparameters, fitted.posterior.mean);
    const discrepancy =
      this.#construction === 'tidy' && looksTidy(ladder, hyperparameters, fitted.posterior.mean) ? 0 : 1;
    const ownSigma = Math.max(sigma, fine.noise(fitted.posterior.mean, discrepancy).sigma);
    const { posterior } = this.#fit(fitted.posterior.mean, priorOf(hyperparameters), ownSigma, 20);
    const beforehand = this.#construction === 'tidy' ? 0 : HYPOTHESES.untidy;
    const deviance = fitted.deviance + Math.max(inferred.deviance, -HYPOTHESES.linearGain) + beforehand;
    return { posterior, deviance, start: startingAt(ladder, posterior), hyperparameters, discrepancy };
  }

  #fit(start: Unknowns, prior: Prior, sigma: number, iterations: number): Evidence {
    const fine = this.fine;
    const { unknowns } = fine.refine(start, { prior, sigma, free: fine.ladder.everyIndex, iterations, tolerance: 0.5 });
    return fine.evidence(unknowns, prior, sigma);
  }
}

/** The prior's mean, but with longer lines, and with the losses and feeds of a fit, which no assignment changes. */
function baseFrom(ladder: Ladder, prior: Prior, fitted: Unknowns, radians: number): Unknowns {
  const base = prior.mean.slice();
  const logQ = ladder.members(fitted, 'logQ');
  ladder.members(base, 'logQ').fill(meanOf(logQ));
  ladder.members(base, 'lineAngle').fill(radians);
  for (const group of ['feedDelay', 'feedLoss', 'transmissionTracking'] as const) {
    ladder.members(base, group).set(ladder.members(fitted, group));
  }
  return base;
}

function trialsOf(ladder: Ladder, fitWindow: FitWindow, build: BuildPrior | null): Trial[] {
  const usual = usualSpreads(ladder, feedsOf(ladder, fitWindow));
  const taught = withBuild(ladder, usual, build);
  const tidy = new Trial(ladder, fitWindow, taught, 'tidy');
  // Rough fits cannot see a tidy build's coupling, and are twice as fast without it.
  const base = tidy.prior.mean.slice();
  if (!taught.coupling.learnt) ladder.members(base, 'coupling').fill(0);
  tidy.round(base, 3);
  if (tidy.settle(SEARCH.exactMisfit)) return [tidy];

  const untidy = new Trial(ladder, fitWindow, usual, 'untidy');
  for (const [round, radians] of SEARCH.untidyLines.entries()) {
    tidy.round(base, 4 + round);
    if (tidy.settle(SEARCH.exactMisfit)) return [tidy];
    untidy.ranking.enter(tidy.finalists.slice(0, 1));
    untidy.round(baseFrom(ladder, untidy.prior, untidy.finalists[0], radians), 3 + round);
    if (round > 0 && untidy.settle(SEARCH.closeMisfit / 2)) return [tidy, untidy];
  }
  untidy.ranking.challenge(true);
  return [tidy, untidy];
}

export function fitCold(ladder: Ladder, fitWindow: FitWindow, build: BuildPrior | null): Estimate {
  const trials = trialsOf(ladder, fitWindow, build);
  const sigma = Math.min(...trials.map(({ ranking }) => ranking.sigma));
  // Without the floor that an untidy build adds, which says nothing of how well it fits.
  const noises = trials.map(({ fine, finalists }) => fine.noise(finalists[0], 0).sigma);
  const candidates = trials
    .filter((_, place) => !(noises[place] > 3 * Math.min(...noises)))
    .flatMap((trial) => trial.candidates(sigma))
    .sort((left, right) => left.deviance - right.deviance);
  const [{ discrepancy, hyperparameters, posterior }] = candidates;
  const { traces, scalar } = fitWindow;
  return estimateFrom(
    trials[0].fine,
    fitWindow,
    candidates.map(({ posterior, deviance, start }) => ({ posterior, deviance, start })),
    {
      hyperparameters,
      confirmed: false,
      oriented: ladder.order === 1 || Boolean(traces[0] ?? traces[2]),
      phased: scalar.length === 0,
      complete: !mayLackBranch(ladder, fitWindow, posterior.mean),
      discrepancy,
    },
  );
}
