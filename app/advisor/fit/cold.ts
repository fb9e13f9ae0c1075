import type { Group, Ladder, Unknowns } from '../model/ladder.ts';
import { designBelief, priorFrom, type Setting, USUAL_SCATTER } from '../model/prior.ts';
import { Contest, everyUnknown } from './contest.ts';
import { type Estimate, estimateFrom } from './estimate.ts';
import { feedDelays } from './feeds.ts';
import { Fitter } from './fitter.ts';
import { noiseOf } from './noise.ts';
import { choosePoints, sample } from './samples.ts';
import type { Scene } from './scene.ts';
import { Search, stopbandQuantiles } from './search.ts';

const T = (globalThis as any).T ?? {};
const MOST_ROUNDS = 8;
/** Smooth residuals under this, or under the noise, leave no better solution to look for. */
const CLOSE_FIT = 0.0015;

export function fineFitter(ladder: Ladder, scene: Scene): Fitter {
  return new Fitter(ladder, sample(scene, choosePoints(scene, 10 * ladder.order + 40)));
}

/** What the sweep shows of the feeds before any branch is known. */
export function firstSetting(fine: Fitter, scene: Scene): Setting {
  const { ladder } = fine;
  const plain: Setting = { ...USUAL_SCATTER, forwardOnly: !scene.traces[2], passbandNepers: 0, feedDelay: 0 };
  const merged = designBelief(ladder, plain).mean.fill(stopbandQuantiles(ladder, scene)(0.5), 0, ladder.order);
  const [front, back] = feedDelays(fine, merged);
  const model = fine.network.solve(merged).traces[1];
  let passband = 0;
  for (let k = 0; k < model.length; k += 2) passband = Math.max(passband, Math.hypot(model[k], model[k + 1]));
  return { ...plain, feedDelay: front + back, passbandNepers: Math.log(passband / scene.passband) };
}

function membersOf(ladder: Ladder, unknowns: Unknowns, group: Group): number[] {
  return ladder.indices(group).map((index) => unknowns[index]);
}

function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / Math.max(values.length, 1);
}

/** Priors as wide as this filter turns out to need, and no wider. */
function adapted(ladder: Ladder, setting: Setting, best: Unknowns): Setting {
  const usual = designBelief(ladder, setting);
  const scatter = (group: Group): number => {
    const squares = ladder
      .indices(group)
      .map((k) => (best[k] - usual.mean[k]) ** 2 / usual.covariance[k * (ladder.size + 1)]);
    return Math.max(1, Math.sqrt(meanOf(squares)));
  };
  const offsets = membersOf(ladder, best, 'offset');
  const centre = meanOf(offsets);
  const spread = Math.sqrt(meanOf(offsets.map((offset) => (offset - centre) ** 2)));
  return {
    ...setting,
    partsScatter: scatter('strength'),
    lineScatter: scatter('lineAngle'),
    branchScatter: Math.max((T.bs ?? 1) * spread, T.b0 ?? 0.03),
    coupling: Math.max(meanOf(membersOf(ladder, best, 'coupling')), 0),
  };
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
    const [best] = contest.finals.solutions;
    const { smooth, random } = noiseOf(fine, best.unknowns);
    const priorCost = best.cost - fine.samples.rows * (best.misfit / contest.sigma) ** 2;
    if (smooth < Math.max(CLOSE_FIT, random / 2) && priorCost < 5 * ladder.order + 25) break;
  }

  const setting = adapted(ladder, first, contest.finals.solutions[0].unknowns);
  const prior = priorFrom(designBelief(ladder, setting));
  if (Math.max(setting.partsScatter, setting.lineScatter) > 1.5) {
    // Wider priors let other orders back in.
    const starts = [...contest.finals.solutions, ...search.pool.solutions.slice(0, 6)];
    contest = new Contest(fine, scene, prior);
    contest.enter(starts.map(({ unknowns }) => unknowns));
  }
  const { sigma, finals } = contest;
  const problem = { prior, sigma, free: everyUnknown(ladder), iterations: 20, tolerance: 0.5 };
  const rivals = finals.solutions
    .filter(({ cost }) => cost < finals.solutions[0].cost + 80)
    .map(({ unknowns }) => fine.posterior(fine.refine(unknowns, problem).unknowns, prior, sigma));
  return estimateFrom(fine, rivals, setting);
}
