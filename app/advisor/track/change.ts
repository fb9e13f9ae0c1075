// What may become of a belief between two sweeps.
import type { Action } from '../../design/actions.ts';
import { dot } from '../linear.ts';
import type { Group, Ladder } from '../model/ladder.ts';
import { type Belief, designBelief, type Prior, type Setting } from '../model/prior.ts';

/** Work on a branch that the log announces. */
export interface Work {
  /** From 0. */
  branch: number;
  action: Action;
}

const FIXTURE: Group[] = [
  'feedAngle',
  'feedDelay',
  'feedLoss',
  'connector',
  'leakage',
  'tracking',
  'directivity',
  'match',
];

/** The share of its first uncertainty that an unknown regains between sweeps. It keeps the model's errors from adding up to certainty. */
const FORGETTING = { filter: 0.04, fixture: 0.2 };
/** These have no value to fall back to: they only wander, by this much. */
const WANDER: Partial<Record<Group, number>> = { offset: 0.001, feedAngle: 0.005, feedDelay: 0.0003 };

function loosen({ mean, covariance }: Belief, index: number, sigma: number): void {
  covariance[index * (mean.length + 1)] += sigma * sigma;
}

/** A copy of the belief, after time has passed. */
export function drifted(ladder: Ladder, belief: Belief, design: Belief): Belief {
  const { size, groupOf } = ladder;
  const kept = groupOf.map((group) =>
    group in WANDER ? 1 : Math.sqrt(1 - FORGETTING[FIXTURE.includes(group) ? 'fixture' : 'filter'] ** 2),
  );
  const mean = belief.mean.map((value, index) => design.mean[index] + kept[index] * (value - design.mean[index]));
  const covariance = new Float64Array(size * size);
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at++) {
      const share = kept[row] * kept[column];
      covariance[at] = share * belief.covariance[at] + (1 - share) * design.covariance[at];
    }
  }
  const next = { mean, covariance };
  for (let index = 0; index < size; index++) loosen(next, index, WANDER[groupOf[index]] ?? 0);
  return next;
}

/** How far a kind of work can change a branch besides moving it: [ln C, ln Q, series resistance and pad over their priors]. */
const SIDE_EFFECTS: Record<Action | 'unlogged' | 'anything', [strength: number, logQ: number, parasitics: number]> = {
  cut: [0.006, 0.08, 0.1],
  'add-solder': [0.01, 0.08, 0.2],
  'remove-solder': [0.01, 0.08, 0.2],
  'add-capacitance': [0.15, 0.05, 0.4],
  'remove-capacitance': [0.15, 0.05, 0.4],
  'replace-capacitor': [0.3, 0.15, 1],
  touch: [0.05, 1, 1],
  unlogged: [0.005, 0.04, 0.05],
  anything: [0.15, 0.6, 1],
};

/** Frees a branch of the belief, in place. */
export function allow(
  ladder: Ladder,
  belief: Belief,
  design: Belief,
  branch: number,
  what: keyof typeof SIDE_EFFECTS,
): void {
  const { at, size, spec } = ladder;
  const [strength, logQ, parasitics] = SIDE_EFFECTS[what];
  // As far as a fresh filter is off: a few per cent, however many bandwidths that is.
  loosen(belief, branch, Math.min(Math.max((0.05 * spec.centerHz) / spec.bandwidthHz, 3), 50));
  loosen(belief, at.strength + branch, strength);
  loosen(belief, at.logQ + branch, logQ);
  for (const index of [at.esr + branch, at.pad + branch]) {
    loosen(belief, index, parasitics * Math.sqrt(design.covariance[index * (size + 1)]));
  }
}

/** Forgets, in place, all that lies outside the filter. */
export function reconnect(ladder: Ladder, belief: Belief, setting: Setting): void {
  const { size } = ladder;
  const design = designBelief(ladder, setting);
  for (const index of ladder.indices(...FIXTURE)) {
    belief.mean[index] = design.mean[index];
    for (let other = 0; other < size; other++) {
      belief.covariance[index * size + other] = design.covariance[index * size + other];
      belief.covariance[other * size + index] = design.covariance[index * size + other];
    }
  }
}

/** The same filter, turned round. */
export function mirrored(ladder: Ladder, { mean, covariance }: Belief): Belief {
  const { size, order, at, builtStrengths } = ladder;
  const source = ladder.mirrorIndices();
  const turned = {
    mean: mean.map((_, index) => mean[source[index]]),
    covariance: covariance.map(
      (_, entry) => covariance[source[Math.floor(entry / size)] * size + source[entry % size]],
    ),
  };
  for (let branch = 0; branch < order; branch++) {
    turned.mean[at.strength + branch] += Math.log(builtStrengths[order - 1 - branch] / builtStrengths[branch]);
  }
  return turned;
}

function rowsOf(matrix: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: size }, (_, row) => matrix.subarray(row * size, (row + 1) * size));
}

/** The earlier state as it looks after the later sweep (the Rauch–Tung–Striebel smoother). `prior` grew out of `before`. */
export function hindsight(before: Belief, prior: Prior, after: Belief): Belief {
  const size = before.mean.length;
  const precision = rowsOf(prior.precision, size);
  const gain = rowsOf(before.covariance, size).map((row) =>
    Float64Array.from(precision, (column) => dot(row, column, size)),
  );
  const moved = after.mean.map((value, index) => value - prior.mean[index]);
  const learnt = rowsOf(
    prior.covariance.map((value, entry) => value - after.covariance[entry]),
    size,
  );
  const half = gain.map((row) => Float64Array.from(learnt, (column) => dot(row, column, size)));
  return {
    mean: before.mean.map((value, index) => value + dot(gain[index], moved, size)),
    covariance: before.covariance.map(
      (value, entry) => value - dot(half[Math.floor(entry / size)], gain[entry % size], size),
    ),
  };
}
