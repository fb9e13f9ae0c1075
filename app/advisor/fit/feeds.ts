import type { Unknowns } from '../model/ladder.ts';
import type { Fitter } from './fitter.ts';

/** Through twenty metres of cable. */
const LONGEST_DELAY_S = 100e-9;

/** The delay, in radians per bandwidth, that best turns one trace of the model onto the data. */
function bestDelay(fitter: Fitter, model: Float64Array, parameter: number): number {
  const { offset } = fitter.network.axis;
  const { data } = fitter.samples;
  const count = offset.length;
  const step = 0.4 / (offset[count - 1] - offset[0]);
  const longest = Math.min(2 * Math.PI * fitter.ladder.spec.bandwidthHz * LONGEST_DELAY_S, 3 * count * step);
  const negativeSteps = 4;
  const sums = new Float64Array(2 * (Math.ceil(longest / step) + 2 * negativeSteps));
  for (let point = 0, row = 2 * count * parameter; point < count; point++, row += 2) {
    const productRe = data[row] * model[row] + data[row + 1] * model[row + 1];
    const productIm = data[row + 1] * model[row] - data[row] * model[row + 1];
    const turn = step * offset[point];
    addTurning(sums, productRe, productIm, -negativeSteps * turn, turn);
  }
  let best = 0;
  for (let k = 0; k < sums.length; k += 2) {
    if (sums[k] ** 2 + sums[k + 1] ** 2 > sums[best] ** 2 + sums[best + 1] ** 2) best = k;
  }
  return (best / 2 - negativeSteps) * step;
}

function addTurning(sums: Float64Array, valueRe: number, valueIm: number, start: number, turn: number): void {
  const turnRe = Math.cos(turn);
  const turnIm = Math.sin(turn);
  let re = valueRe * Math.cos(start) - valueIm * Math.sin(start);
  let im = valueRe * Math.sin(start) + valueIm * Math.cos(start);
  for (let k = 0; k < sums.length; k += 2) {
    sums[k] += re;
    sums[k + 1] += im;
    const next = re * turnRe - im * turnIm;
    im = re * turnIm + im * turnRe;
    re = next;
  }
}

/**
 * The feeds' delays, from samples dense enough for long cables. Their sum shows plainly in the passband; its split
 * comes from S11, and is only as good as the model.
 */
export function feedDelays(fitter: Fitter, start: Unknowns): [number, number] {
  const { feedDelay } = fitter.ladder.at;
  const model = fitter.network.solve(start.slice().fill(0, feedDelay, feedDelay + 2)).all;
  const sum = bestDelay(fitter, model, 1);
  const first = fitter.samples.weights[0] > 0 ? bestDelay(fitter, model, 0) / 2 : sum / 2;
  return [first, sum - first];
}

const overlap = new Float64Array(2);

/** Σ weight² × data × conj(model) over one trace goes to `overlap`; returns Σ weight² (|data|² + |model|²). */
function correlate({ samples }: Fitter, model: Float64Array, parameter: number): number {
  const { data, weights } = samples;
  const length = data.length / 3;
  let [re, im, power] = [0, 0, 0];
  for (let row = parameter * length; row < (parameter + 1) * length; row += 2) {
    const weight = weights[row] * weights[row];
    re += weight * (data[row] * model[row] + data[row + 1] * model[row + 1]);
    im += weight * (data[row + 1] * model[row] - data[row] * model[row + 1]);
    power += weight * (data[row] ** 2 + data[row + 1] ** 2 + model[row] ** 2 + model[row + 1] ** 2);
  }
  overlap[0] = re;
  overlap[1] = im;
  return power;
}

/** Turns the feeds' angles, in place, so that the model lies on the data. Returns the sum of squares that is left. */
export function alignFeeds(fitter: Fitter, unknowns: Unknowns): number {
  const { feedAngle } = fitter.ladder.at;
  const model = fitter.network.solve(unknowns).all;
  let squares = correlate(fitter, model, 1);
  const sum = -Math.atan2(overlap[1], overlap[0]);
  squares -= 2 * Math.hypot(overlap[0], overlap[1]) - correlate(fitter, model, 0);
  const [frontRe, frontIm] = overlap;
  squares += correlate(fitter, model, 2);
  // With the sum of the angles fixed by S21, both reflections bear on the first.
  const re = frontRe + overlap[0] * Math.cos(2 * sum) - overlap[1] * Math.sin(2 * sum);
  const im = frontIm - overlap[1] * Math.cos(2 * sum) - overlap[0] * Math.sin(2 * sum);
  const first = -Math.atan2(im, re) / 2;
  unknowns[feedAngle] += first;
  unknowns[feedAngle + 1] += sum - first;
  return squares - 2 * Math.hypot(re, im);
}
