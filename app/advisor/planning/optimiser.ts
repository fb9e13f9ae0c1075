// Design centring: the tuning with the most room. The least room is smoothed by log-sum-exp,
//   −s ln Σ exp(−room / s),
// and climbed by damped Newton steps, with s made smaller as the goal comes near.
import { type DampedProblem, levenbergMarquardt, type SolverOptions } from '../../numeric/least-squares.ts';
import { dot } from '../../numeric/linear.ts';
import type { Unknowns } from '../model/ladder.ts';
import { type Constraints, smallest } from './constraints.ts';
import { OPTIMISER } from './options.ts';

/** Unknowns that are tuned as one, between bounds on the first of them. */
export interface Knob {
  indices: number[];
  least: number;
  most: number;
}

export interface Tuning {
  unknowns: Unknowns;
  /** How far, in bandwidths, the resonances may stray before the goal is missed. Negative where it is. */
  room: number;
}

const PINNED_CURVATURE = 1e9;

function solverFor(softness: number): SolverOptions {
  return {
    damping: { scaling: 'levenberg', initial: 0.5, easing: 0.4, goodShare: 0, stiffening: 5, least: 0, attempts: 6 },
    iterations: softness > OPTIMISER.softness ? 4 : 20,
    tolerance: softness / 30,
    relativeTolerance: 0,
    leastProgress: 0,
  };
}

/** Writes each value's share in the smooth minimum, and returns that minimum. */
function softMinimum(values: Float64Array, softness: number, shares: Float64Array): number {
  const least = smallest(values);
  let total = 0;
  for (let k = 0; k < values.length; k++) {
    const above = (values[k] - least) / softness;
    shares[k] = above < 20 ? Math.exp(-above) : 0;
    total += shares[k];
  }
  for (let k = 0; k < values.length; k++) shares[k] /= total;
  return least - softness * Math.log(total);
}

/** Turns the knobs by a step, shortened to what is near linear, and no further than their bounds. */
export function turned(from: Unknowns, knobs: Knob[], step: Float64Array): Unknowns {
  const scale = Math.min(1, OPTIMISER.longestStep / Math.max(...step.map(Math.abs)));
  const unknowns = from.slice();
  for (const [k, { indices, least, most }] of knobs.entries()) {
    const value = Math.min(Math.max(from[indices[0]] + scale * step[k], least), most);
    for (const index of indices) unknowns[index] = value + (from[index] - from[indices[0]]);
  }
  return unknowns;
}

/** Holds the knobs that the next step would push against their bounds. */
export function pinAtBounds(unknowns: Unknowns, knobs: Knob[], curvature: Float64Array, downhill: Float64Array): void {
  for (const [k, { indices, least, most }] of knobs.entries()) {
    const pinned = downhill[k] > 0 ? unknowns[indices[0]] >= most : unknowns[indices[0]] <= least;
    if (pinned) curvature[k * (knobs.length + 1)] += PINNED_CURVATURE;
  }
}

function centring(constraints: Constraints, knobs: Knob[], origin: Unknowns, softness: number): DampedProblem {
  const { reluctance } = OPTIMISER;
  const size = knobs.length;
  const shares = new Float64Array(constraints.groups.length);
  const away = (unknowns: Unknowns, { indices: [first] }: Knob): number => unknowns[first] - origin[first];
  return {
    size,
    cost: (unknowns) =>
      reluctance * knobs.reduce((sum, knob) => sum + away(unknowns, knob) ** 2, 0) -
      softMinimum(constraints.rooms(unknowns), softness, shares),
    // The curvature is that of one constraint taking over from another: their slopes' covariance over the softness.
    linearise(unknowns, curvature, downhill) {
      const slopes = knobs.map(({ indices }) => constraints.slopes(indices));
      for (const [row, slope] of slopes.entries()) downhill[row] = dot(slope, shares, shares.length);
      curvature.fill(0);
      for (let k = 0; k < shares.length; k++) {
        if (shares[k] < 1e-7) continue;
        for (let row = 0; row < size; row++) {
          const scaled = (shares[k] * (slopes[row][k] - downhill[row])) / softness;
          for (let column = 0; column <= row; column++)
            curvature[row * size + column] += scaled * (slopes[column][k] - downhill[column]);
        }
      }
      for (const [row, knob] of knobs.entries()) {
        downhill[row] -= 2 * reluctance * away(unknowns, knob);
        curvature[row * (size + 1)] += 2 * reluctance;
      }
      pinAtBounds(unknowns, knobs, curvature, downhill);
    },
    move: (unknowns, step) => turned(unknowns, knobs, step),
  };
}

export function mostRoom(constraints: Constraints, start: Unknowns, knobs: Knob[]): Tuning {
  let unknowns = turned(start, knobs, new Float64Array(knobs.length));
  let room = constraints.room(unknowns);
  for (let stage = 0; stage < OPTIMISER.mostStages && knobs.length > 0; stage++) {
    const softness = Math.max(OPTIMISER.softness, -room * OPTIMISER.softnessPerShortfall);
    const problem = centring(constraints, knobs, start, softness);
    const { values, termination } = levenbergMarquardt(problem, unknowns, solverFor(softness));
    [unknowns, room] = [values, constraints.room(values)];
    const sharpEnough = softness <= Math.max(OPTIMISER.softness, -1.5 * room * OPTIMISER.softnessPerShortfall);
    if (sharpEnough && termination !== 'iteration-limit') break;
  }
  return { unknowns, room };
}
