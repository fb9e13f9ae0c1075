import { dot, factorise, solveFactored } from '../linear.ts';
import type { Unknowns } from '../model/ladder.ts';
import type { Margins } from './margins.ts';

/** Unknowns that are tuned as one, between bounds on the first of them. */
export interface Knob {
  indices: number[];
  least: number;
  most: number;
}

export interface Tuning {
  unknowns: Unknowns;
  /** How far, in bandwidths, the resonances may stray before a limit is broken. Negative where one is. */
  room: number;
}

/** In decibels per bandwidth. It keeps a margin that tuning hardly affects from counting as endless room. */
const LEAST_SLOPE = 5;
/** In bandwidths: how closely the smooth minimum follows the true one. */
const SOFTNESS = 0.0015;
/** Of equal tunings, the one nearest the start wins. */
const RELUCTANCE = 0.05;
const MOST_STEPS = 25;
const LONGEST_STEP = 0.15;

function smallest(values: Float64Array): number {
  let least = Number.POSITIVE_INFINITY;
  for (let k = 0; k < values.length; k++) if (values[k] < least) least = values[k];
  return least;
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

/**
 * Finds the tuning with the most room. Margins are divided by their slopes first: a decibel on a 40 dB skirt is a tenth
 * of the distance that it is at a 3 dB edge, and it is distance that a hand misses by.
 */
export class Optimiser {
  readonly margins: Margins;
  readonly #scales: Float64Array;
  readonly #shares: Float64Array;

  /** The slopes are those at `typical`. */
  constructor(margins: Margins, typical: Unknowns) {
    this.margins = margins;
    const squares = margins.at(typical).fill(0);
    for (let branch = 0; branch < margins.ladder.order; branch++) {
      for (const [k, slope] of margins.slopes([branch]).entries()) squares[k] += slope * slope;
    }
    this.#scales = squares.map((square) => 1 / (Math.sqrt(square) + LEAST_SLOPE));
    this.#shares = new Float64Array(squares.length);
  }

  best(start: Unknowns, knobs: Knob[]): Tuning {
    const origin = knobs.map(({ indices }) => start[indices[0]]);
    const reluctance = (at: Unknowns): number =>
      RELUCTANCE * knobs.reduce((sum, { indices }, k) => sum + (at[indices[0]] - origin[k]) ** 2, 0);
    let unknowns = this.#turned(start, knobs, new Float64Array(knobs.length));
    let rooms = this.#scaled(this.margins.at(unknowns));
    let damping = 0.5;
    for (let step = 0; step < MOST_STEPS && knobs.length > 0; step++) {
      const softness = Math.max(SOFTNESS, -smallest(rooms) / 8);
      const value = softMinimum(rooms, softness, this.#shares) - reluctance(unknowns);
      const away = knobs.map(({ indices }, k) => unknowns[indices[0]] - origin[k]);
      const { gradient, curvature } = this.#expand(unknowns, knobs, softness, away);
      let gained = 0;
      for (let attempt = 0; attempt < 6 && gained <= 0; attempt++) {
        const trial = this.#turned(unknowns, knobs, newtonStep(gradient, curvature, damping));
        const trialRooms = this.#scaled(this.margins.at(trial));
        gained = softMinimum(trialRooms, softness, this.#shares) - reluctance(trial) - value;
        damping *= gained > 0 ? 0.4 : 5;
        if (gained > 0) [unknowns, rooms] = [trial, trialRooms];
      }
      if (gained < softness / 100) break;
    }
    return { unknowns, room: smallest(rooms) };
  }

  #scaled(values: Float64Array): Float64Array {
    const scales = this.#scales;
    for (let k = 0; k < values.length; k++) values[k] *= scales[k];
    return values;
  }

  /** The objective's gradient, and the curvature that comes from one margin taking over from another. */
  #expand(
    unknowns: Unknowns,
    knobs: Knob[],
    softness: number,
    away: number[],
  ): { gradient: Float64Array; curvature: Float64Array } {
    const shares = this.#shares;
    const count = knobs.length;
    const slopes = knobs.map(({ indices }) => this.#scaled(this.margins.slopes(indices)));
    const gradient = Float64Array.from(slopes, (slope) => dot(slope, shares, shares.length));
    const curvature = new Float64Array(count * count);
    for (let k = 0; k < shares.length; k++) {
      if (shares[k] < 1e-7) continue;
      for (let row = 0; row < count; row++) {
        const scaled = (shares[k] * (slopes[row][k] - gradient[row])) / softness;
        for (let column = 0; column <= row; column++)
          curvature[row * count + column] += scaled * (slopes[column][k] - gradient[column]);
      }
    }
    for (const [k, { indices, least, most }] of knobs.entries()) {
      gradient[k] -= 2 * RELUCTANCE * away[k];
      const pinned = gradient[k] > 0 ? unknowns[indices[0]] >= most : unknowns[indices[0]] <= least;
      curvature[k * (count + 1)] += pinned ? 1e9 : 2 * RELUCTANCE;
    }
    return { gradient, curvature };
  }

  #turned(from: Unknowns, knobs: Knob[], step: Float64Array): Unknowns {
    const unknowns = from.slice();
    for (const [k, { indices, least, most }] of knobs.entries()) {
      const value = Math.min(Math.max(from[indices[0]] + step[k], least), most);
      for (const index of indices) unknowns[index] = value + (from[index] - from[indices[0]]);
    }
    return unknowns;
  }
}

function newtonStep(gradient: Float64Array, curvature: Float64Array, damping: number): Float64Array {
  const count = gradient.length;
  const factor = curvature.slice();
  for (let k = 0; k < count; k++) factor[k * (count + 1)] += damping;
  const step = gradient.slice();
  if (!factorise(factor, count)) return step.fill(0);
  solveFactored(factor, count, step);
  const scale = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
  return step.map((value) => value * scale);
}
