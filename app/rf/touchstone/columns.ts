import type { Trace } from '../sweep.ts';
import { lineError, MAX_NUMBERS, MAX_POINTS, type NumberFormat } from './network.ts';

const RADIANS_PER_DEGREE = Math.PI / 180;
const COSINES = new Float64Array(360).map((_, degrees) => Math.cos(degrees * RADIANS_PER_DEGREE));
const SINES = new Float64Array(360).map((_, degrees) => Math.sin(degrees * RADIANS_PER_DEGREE));
const NEPERS_PER_DB = Math.LN10 / 20;
/** Points to take before the file's length is used to guess how many follow, and room to spare on that guess. */
const FIRST_CAPACITY = 8;
const SPARE = 1.1;

function copied<Numbers extends Float64Array | Int32Array>(from: Numbers, to: Numbers): Numbers {
  to.set(from);
  return to;
}

/**
 * A file's points as they are read: the frequencies, and a complex trace for each number pair. Each value is stored
 * once, where it stays, since touching fresh memory can take as long as parsing.
 */
export class Columns {
  length = 0;
  #hz = new Float64Array(FIRST_CAPACITY);
  #lines = new Int32Array(FIRST_CAPACITY);
  #traces: Trace[];
  readonly #format: NumberFormat;
  readonly #dataBytes: number;
  readonly #maxPoints: number;

  constructor(numbersInPoint: number, format: NumberFormat, dataBytes: number) {
    this.#traces = Array.from({ length: (numbersInPoint - 1) / 2 }, () => new Float64Array(2 * FIRST_CAPACITY));
    this.#format = format;
    this.#dataBytes = dataBytes;
    this.#maxPoints = Math.min(MAX_POINTS, Math.floor(MAX_NUMBERS / numbersInPoint));
  }

  get hz(): Float64Array {
    return this.#hz.subarray(0, this.length);
  }

  /** The line on which each point starts. */
  get lines(): Int32Array {
    return this.#lines.subarray(0, this.length);
  }

  trace(pair: number): Trace {
    return this.#traces[pair].subarray(0, 2 * this.length);
  }

  /** `point` is the frequency in Hz and then the pairs as written. */
  add(point: Float64Array, line: number, bytesLeft: number): void {
    if (this.length === this.#hz.length) this.#grow(line, bytesLeft);
    const at = this.length++;
    this.#hz[at] = point[0];
    this.#lines[at] = line;
    const format = this.#format;
    for (let pair = 0; pair < this.#traces.length; pair++) {
      let re = point[1 + 2 * pair];
      let im = point[2 + 2 * pair];
      if (format !== 'RI') {
        const magnitude = format === 'DB' ? Math.exp(re * NEPERS_PER_DB) : re;
        if (magnitude < 0)
          throw lineError(line, `a magnitude cannot be ${magnitude}: should the option line say DB or RI, not MA?`);
        // Whole degrees from a table and the rest by its series: as precise as Math.cos and Math.sin, and far quicker.
        const whole = Math.floor(im + 0.5);
        const entry = (whole - 360 * Math.floor(whole / 360)) | 0;
        const rest = (im - whole) * RADIANS_PER_DEGREE;
        const square = rest * rest;
        const cos = magnitude * (1 - square * (1 / 2 - square * (1 / 24 - square / 720)));
        const sin = magnitude * rest * (1 - square * (1 / 6 - square / 120));
        re = cos * COSINES[entry] - sin * SINES[entry];
        im = sin * COSINES[entry] + cos * SINES[entry];
      }
      if (!Number.isFinite(re) || !Number.isFinite(im)) throw lineError(line, 'this point has no finite value');
      this.#traces[pair][2 * at] = re;
      this.#traces[pair][2 * at + 1] = im;
    }
  }

  #grow(line: number, bytesLeft: number): void {
    if (this.length === this.#maxPoints)
      throw lineError(line, `the file has more points than the limit of ${this.#maxPoints}`);
    const points = this.length + 1;
    const expected = (points * bytesLeft) / Math.max(this.#dataBytes - bytesLeft, 1);
    const capacity = Math.min(this.#maxPoints, Math.ceil(SPARE * (points + expected)));
    this.#hz = copied(this.#hz, new Float64Array(capacity));
    this.#lines = copied(this.#lines, new Int32Array(capacity));
    this.#traces = this.#traces.map((trace) => copied(trace, new Float64Array(2 * capacity)));
  }
}
