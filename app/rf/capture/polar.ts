import type { Trace } from '../sweep.ts';

const RADIANS_PER_DEGREE = Math.PI / 180;
const COSINES = new Float64Array(360).map((_, degrees) => Math.cos(degrees * RADIANS_PER_DEGREE));
const SINES = new Float64Array(360).map((_, degrees) => Math.sin(degrees * RADIANS_PER_DEGREE));
const NEPERS_PER_DB = Math.LN10 / 20;

/** Beyond this a double no longer holds whole degrees. */
const MOST_DEGREES = 2 ** 52;

/**
 * Turns pairs of magnitude and degrees into real and imaginary parts, in place. Stops at a point that has no such value,
 * and gives its index; -1 where all have.
 */
export function polarToCartesian(trace: Trace, inDb: boolean): number {
  for (let at = 0; at < trace.length; at += 2) {
    const magnitude = inDb ? Math.exp(trace[at] * NEPERS_PER_DB) : trace[at];
    const degrees = trace[at + 1];
    if (!(magnitude >= 0 && magnitude <= Number.MAX_VALUE && Math.abs(degrees) <= MOST_DEGREES)) return at >> 1;
    // Whole degrees from a table and the rest by its series: as precise as Math.cos and Math.sin, and far quicker.
    const whole = Math.floor(degrees + 0.5);
    const entry = (whole - 360 * Math.floor(whole / 360)) | 0;
    const rest = (degrees - whole) * RADIANS_PER_DEGREE;
    const square = rest * rest;
    const cos = magnitude * (1 - square * (1 / 2 - square * (1 / 24 - square / 720)));
    const sin = magnitude * rest * (1 - square * (1 / 6 - square / 120));
    trace[at] = cos * COSINES[entry] - sin * SINES[entry];
    trace[at + 1] = sin * COSINES[entry] + cos * SINES[entry];
  }
  return -1;
}
