import type { Belief, Setting } from '../model/prior.ts';
import type { Fitter } from './fitter.ts';
import { type Noise, noiseOf } from './noise.ts';
import { distance, SAME_OFFSET } from './pool.ts';

/** One order of the branches that the data allows. */
export interface Rival {
  belief: Belief;
  /** −2 ln of its probability over the best rival's. */
  surprise: number;
}

/** All that the sweeps so far say about a filter. */
export interface Estimate {
  /** Best first. */
  rivals: Rival[];
  setting: Setting;
  /** A known branch has been moved, and the best rival foresaw the result. */
  confirmed: boolean;
  /** Of the last sweep, like the rest. */
  noise: Noise;
  /** The distance between model and data, in linear S. */
  rms: number;
  /** The offsets at which the fitted stretch of the sweep starts and ends. */
  span: [number, number];
}

/** A rival this much less likely is forgotten. */
export const HOPELESS = 40;
const MOST_RIVALS = 4;

export function rmsOf(fitter: Fitter): number {
  const { weights } = fitter.samples;
  const { residuals } = fitter;
  let [squares, count] = [0, 0];
  for (let row = 0; row < fitter.samples.rows; row++) {
    if (weights[row] === 0) continue;
    squares += (residuals[row] / weights[row]) ** 2;
    count++;
  }
  return Math.sqrt((2 * squares) / count);
}

export function estimateFrom(fitter: Fitter, candidates: Rival[], setting: Setting, confirmed = false): Estimate {
  const { order } = fitter.ladder;
  const sorted = candidates.toSorted((left, right) => left.surprise - right.surprise);
  const rivals: Rival[] = [];
  for (const { belief, surprise } of sorted) {
    const twin = rivals.some((rival) => distance(rival.belief.mean, belief.mean, order) < SAME_OFFSET / 2);
    const behind = surprise - sorted[0].surprise;
    if (!twin && behind < HOPELESS && rivals.length < MOST_RIVALS) rivals.push({ belief, surprise: behind });
  }
  const noise = noiseOf(fitter, rivals[0].belief.mean);
  const { offset } = fitter.network.axis;
  return { rivals, setting, confirmed, noise, rms: rmsOf(fitter), span: [offset[0], offset[offset.length - 1]] };
}
