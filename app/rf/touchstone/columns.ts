import { lineError, MAX_NUMBERS, MAX_POINTS, NOT_FINITE, type NumberFormat } from '../capture/network.ts';
import { polarToCartesian } from '../capture/polar.ts';
import type { Trace } from '../sweep.ts';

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

  /** Converts the pair's values where they are, so it is asked for once. */
  takeTrace(pair: number): Trace {
    const trace = this.#traces[pair].subarray(0, 2 * this.length);
    const format = this.#format;
    const bad = format === 'RI' ? -1 : polarToCartesian(trace, format === 'DB');
    if (bad < 0) return trace;
    const isNegative = format === 'MA' && trace[2 * bad] < 0;
    throw lineError(
      this.#lines[bad],
      isNegative ? `a magnitude cannot be ${trace[2 * bad]}: should the option line say DB or RI, not MA?` : NOT_FINITE,
    );
  }

  /** `point` is the frequency in Hz and then the pairs as written. */
  add(point: Float64Array, line: number, file: { bytesLeft: number }): void {
    if (this.length === this.#hz.length) this.#grow(line, file.bytesLeft);
    const at = this.length++;
    this.#hz[at] = point[0];
    this.#lines[at] = line;
    const traces = this.#traces;
    // Minus infinity is the only value that the scanner lets through and that is not finite.
    const least = this.#format === 'RI' ? -Number.MAX_VALUE : Number.NEGATIVE_INFINITY;
    for (let pair = 0; pair < traces.length; pair++) {
      const trace = traces[pair];
      const first = point[1 + 2 * pair];
      const second = point[2 + 2 * pair];
      if (first < least || second < least) throw lineError(line, NOT_FINITE);
      trace[2 * at] = first;
      trace[2 * at + 1] = second;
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
