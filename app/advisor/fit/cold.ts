import type { Group, Ladder } from '../model/ladder.ts';
import { designBelief, type Prior, priorFrom, type Setting, USUAL_RESIDUE, USUAL_SCATTER } from '../model/prior.ts';
import { Contest } from './contest.ts';
import { couplingLevel } from './coupling.ts';
import { type Estimate, estimateFrom, HOPELESS, type Rival } from './estimate.ts';
import { passbandDelay } from './feeds.ts';
import { Fitter } from './fitter.ts';
import { noiseOf } from './noise.ts';
import { choosePoints, sample } from './samples.ts';
import type { Scene } from './scene.ts';
import { Search, stopbandQuantiles } from './search.ts';

const MOST_ROUNDS = 8;
/** Smooth residuals under this, or under the noise, leave no other order to look for; under the second, no near one either. */
const CLOSE_FIT = 0.0015;
const EXACT_FIT = 0.0003;
/** Keeps the best rival first. */
const LEAST_BEHIND = 0.1;
/** In bandwidths. */
const LEAST_BRANCH_SCATTER = 0.03;

export function fineFitter(ladder: Ladder, scene: Scene): Fitter {
  return new Fitter(ladder, sample(scene, choosePoints(scene, 10 * ladder.order + 40)));
}

/** What the sweep shows of the feeds before any branch is known. */
export function firstSetting(fine: Fitter, scene: Scene): Setting {
  const { ladder } = fine;
  const plain: Setting = { ...USUAL_SCATTER, forwardOnly: !scene.traces[2], passbandNepers: 0, feedDelay: 0 };
  const merged = designBelief(ladder, plain).mean.fill(stopbandQuantiles(ladder, scene)(0.5), 0, ladder.order);
  const model = fine.network.solve(merged).traces[1];
  let passband = 0;
  for (let k = 0; k < model.length; k += 2) passband = Math.max(passband, Math.hypot(model[k], model[k + 1]));
  const feedDelay = passbandDelay(ladder, scene.hz, scene.traces[1]) - passbandDelay(ladder, fine.samples.hz, model);
  return { ...plain, feedDelay, passbandNepers: Math.log(passband / scene.passband) };
}

function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / Math.max(values.length, 1);
}

/** Priors as wide as this filter turns out to need, and no wider. */
function adapted(fine: Fitter, setting: Setting, usual: Prior, { finals, sigma }: Contest): Setting {
  const { ladder } = fine;
  const best = finals.solutions[0].unknowns;
  const scatter = (group: Group): number => {
    const squares = ladder
      .indices(group)
      .map((k) => (best[k] - usual.mean[k]) ** 2 / usual.covariance[k * (ladder.size + 1)]);
    return Math.max(1, Math.sqrt(meanOf(squares)));
  };
  const offsets = Array.from(best.subarray(0, ladder.order));
  const centre = meanOf(offsets);
  const coupled = !ladder.stub && ladder.order > 1;
  return {
    ...setting,
    partsScatter: scatter('strength'),
    lineScatter: scatter('lineAngle'),
    residueScatter: Math.max(scatter('directivity'), scatter('match'), noiseOf(fine, best).smooth / USUAL_RESIDUE / 2),
    branchScatter: Math.max(Math.sqrt(meanOf(offsets.map((offset) => (offset - centre) ** 2))), LEAST_BRANCH_SCATTER),
    coupling: coupled ? couplingLevel(ladder, usual, fine.posterior(best, usual, sigma).belief) : setting.coupling,
  };
}

/** Whether the best solution leaves no more than `smooth` unexplained, with parts that are believable. */
function convincing(fine: Fitter, { finals, sigma }: Contest, smooth: number): boolean {
  const [best] = finals.solutions;
  const noise = noiseOf(fine, best.unknowns);
  return noise.smooth < Math.max(smooth, noise.random / 2) && fine.priorCost(best, sigma) < 5 * fine.ladder.order + 25;
}

/** `prior` was adapted to the best solution and flatters it, so a rival counts as no further behind than under `usual`. */
function rivalsOf(fine: Fitter, { sigma, finals }: Contest, prior: Prior, usual: Prior): Rival[] {
  const near = finals.solutions.filter(({ cost }) => cost < finals.solutions[0].cost + 2 * HOPELESS);
  const under = (prior: Prior): Rival[] => {
    const problem = { prior, sigma, free: fine.ladder.everyIndex, iterations: 20, tolerance: 0.5 };
    return near.map(({ unknowns }) => fine.posterior(fine.refine(unknowns, problem).unknowns, prior, sigma));
  };
  const rivals = under(prior);
  if (rivals.length === 1) return rivals;
  const least = Math.min(...rivals.map(({ surprise }) => surprise));
  const best = rivals.findIndex(({ surprise }) => surprise === least);
  const plain = under(usual);
  return rivals.map(({ belief, surprise }, place) => {
    const behind = Math.max(plain[place].surprise - plain[best].surprise, LEAST_BEHIND);
    return { belief, surprise: Math.min(surprise - least, behind) };
  });
}

/** Fits a scene from nothing but the spec. */
export function fitCold(ladder: Ladder, scene: Scene): Estimate {
  const fine = fineFitter(ladder, scene);
  const first = firstSetting(fine, scene);
  const usual = priorFrom(designBelief(ladder, first));
  const search = new Search(ladder, scene, usual);
  let contest = new Contest(fine, scene, usual);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    search.round(usual.mean);
    const found = search.pool.take(3 + round, 10 + search.pool.solutions[0].cost);
    contest.enter(found.map(({ unknowns }) => unknowns));
    if (convincing(fine, contest, CLOSE_FIT)) break;
  }

  let setting = adapted(fine, first, usual, contest);
  let prior = priorFrom(designBelief(ladder, setting));
  const widened = Math.max(setting.partsScatter, setting.lineScatter, setting.residueScatter / 1.5) > 1.5;
  if (widened) {
    // Wider priors let other orders back in.
    const starts = [...contest.finals.solutions, ...search.pool.solutions.slice(0, 6)];
    contest = new Contest(fine, scene, prior);
    contest.enter(starts.map(({ unknowns }) => unknowns));
  }
  // A wrong order fits too, by bending the lines, and priors widened for it would then vouch for it.
  const suspect = widened || !convincing(fine, contest, EXACT_FIT);
  if ((ladder.order > 5 || suspect) && contest.challenge(suspect)) {
    setting = adapted(fine, first, usual, contest);
    prior = priorFrom(designBelief(ladder, setting));
  }
  return estimateFrom(fine, rivalsOf(fine, contest, prior, usual), setting);
}
