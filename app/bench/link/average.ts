import { sameAxis } from '../../rf/calibration/resample.ts';
import { BenchError } from '../../rf/errors.ts';
import { measuredParameters, type Sweep } from '../../rf/sweep.ts';

const MAX_AVERAGES = 64;
/** Bounds the sweeps held to 64 MB. */
const MAX_POINTS_HELD = 1e6;
/** A change has to exceed both to count as the filter's, not the noise's. */
const LEAST_MOVE_RMS = 0.005;
const LEAST_MOVE_TO_NOISE_POWER = 3;

export function isAverages(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= MAX_AVERAGES;
}

export function checkAverages(averages: number): void {
  if (!isAverages(averages)) throw new BenchError(`The bench averages from 1 to ${MAX_AVERAGES} sweeps.`);
}

export function meanOf(sweeps: Sweep[]): Sweep {
  if (sweeps.length === 1) return sweeps[0];
  const traces: Sweep['traces'] = {};
  for (const parameter of measuredParameters(sweeps[0])) {
    const mean = new Float64Array(2 * sweeps[0].hz.length);
    for (const trace of sweeps.map((sweep) => sweep.traces[parameter] ?? []))
      for (let index = 0; index < mean.length; index++) mean[index] += trace[index] / sweeps.length;
    traces[parameter] = mean;
  }
  return { ...sweeps[0], traces };
}

export function sameShape(a: Sweep, b: Sweep): boolean {
  return sameAxis(a.hz, b.hz) && measuredParameters(a).join() === measuredParameters(b).join();
}

/** Noise differs from one point to the next, while a change in the filter is smooth. */
function hasMoved(before: Sweep, after: Sweep): boolean {
  return measuredParameters(after).some((parameter) => {
    const [from = [], to = []] = [before.traces[parameter], after.traces[parameter]];
    let power = 0;
    let noisePower = 0;
    for (let index = 2; index < to.length; index++) {
      const change = to[index] - from[index];
      power += change ** 2;
      noisePower += (change - (to[index - 2] - from[index - 2])) ** 2 / 2;
    }
    return power > LEAST_MOVE_TO_NOISE_POWER * noisePower && power > after.hz.length * LEAST_MOVE_RMS ** 2;
  });
}

/** The complex mean of the last few sweeps. It starts afresh when the response moves, so it never blurs a step. */
export class MovingAverage {
  #held: { sweep: Sweep; startedAtMs: number }[] = [];
  #mean: Sweep | null = null;

  restart(): void {
    this.#held = [];
    this.#mean = null;
  }

  /** `startedAtMs` in the answer is the oldest sweep's. */
  add(sweep: Sweep, startedAtMs: number, wanted: number): { sweep: Sweep; startedAtMs: number; count: number } {
    if (wanted === 1 || (this.#mean && (!sameShape(this.#mean, sweep) || hasMoved(this.#mean, sweep)))) this.restart();
    const count = Math.min(wanted, Math.ceil(MAX_POINTS_HELD / sweep.hz.length));
    this.#held = [...this.#held, { sweep, startedAtMs }].slice(-count);
    this.#mean = meanOf(this.#held.map((held) => held.sweep));
    return { sweep: this.#mean, startedAtMs: this.#held[0].startedAtMs, count: this.#held.length };
  }
}
