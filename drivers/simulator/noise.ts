import type { Random } from '../../app/numeric/random.ts';
import type { Trace } from '../../app/rf/sweep.ts';

export interface NoiseLevel {
  /** The receiver's noise floor, as a complex amplitude. */
  floor: number;
  /** Trace noise in each of the real and imaginary parts, relative to the signal. */
  relative: number;
}

export function withNoise(trace: Trace, level: NoiseLevel, random: Random): Trace {
  const noisy = new Float64Array(trace.length);
  const floorPower = level.floor ** 2;
  const relativePower = 2 * level.relative ** 2;
  for (let at = 0; at < trace.length; at += 2) {
    // Both kinds are circular and Gaussian, so one Box-Muller draw serves their sum.
    const power = floorPower + relativePower * (trace[at] ** 2 + trace[at + 1] ** 2);
    const radius = Math.sqrt(-power * Math.log(1 - random.uniform()));
    const radians = random.uniform(-Math.PI, Math.PI);
    noisy[at] = trace[at] + radius * Math.cos(radians);
    noisy[at + 1] = trace[at + 1] + radius * Math.sin(radians);
  }
  return noisy;
}
