// The ladder's parts at every frequency of an axis. Complex arrays are interleaved, and `ratio` is f / f0.

/** Within this distance of a quarter wave, short series are good to 1e-10 and much faster than Math.sin and Math.cos. */
const SERIES_REACH_RADIANS = 0.35;

/** A lossy transmission line. Its admittance matrix is `admittance` × [coth, −csch; −csch, coth] of (α + jθ) f/f0. */
export class Line {
  readonly coth: Float64Array;
  readonly csch: Float64Array;
  admittance = 1;
  nepers = Number.NaN;
  radians = Number.NaN;
  readonly #ratio: Float64Array;

  constructor(ratio: Float64Array) {
    this.#ratio = ratio;
    this.coth = new Float64Array(2 * ratio.length);
    this.csch = new Float64Array(2 * ratio.length);
  }

  set(admittance: number, nepers: number, radians: number): void {
    this.admittance = admittance;
    if (nepers === this.nepers && radians === this.radians) return;
    this.nepers = nepers;
    this.radians = radians;
    this.#evaluate();
  }

  #evaluate(): void {
    const { coth, csch, nepers, radians } = this;
    const ratio = this.#ratio;
    for (let point = 0; point < ratio.length; point++) {
      const past = radians * ratio[point] - Math.PI / 2;
      const p2 = past * past;
      let sin: number;
      let cos: number;
      if (p2 < SERIES_REACH_RADIANS * SERIES_REACH_RADIANS) {
        sin = 1 + p2 * (-1 / 2 + p2 * (1 / 24 + p2 * (-1 / 720 + p2 * (1 / 40320))));
        cos = -past * (1 + p2 * (-1 / 6 + p2 * (1 / 120 + p2 * (-1 / 5040 + p2 * (1 / 362880)))));
      } else {
        sin = Math.cos(past);
        cos = -Math.sin(past);
      }
      const loss = nepers * ratio[point];
      const sinh = loss * (1 + loss * loss * (1 / 6));
      const cosh = 1 + loss * loss * (1 / 2 + loss * loss * (1 / 24));
      const scale = 1 / (sinh * sinh * cos * cos + cosh * cosh * sin * sin);
      const re = sinh * cos * scale;
      const im = -cosh * sin * scale;
      csch[2 * point] = re;
      csch[2 * point + 1] = im;
      coth[2 * point] = cosh * cos * re - sinh * sin * im;
      coth[2 * point + 1] = cosh * cos * im + sinh * sin * re;
    }
  }
}

/** A capacitor with its series resistance. */
export class Capacitor {
  readonly admittance: Float64Array;
  susceptance = Number.NaN;
  resistance = Number.NaN;
  readonly #ratio: Float64Array;

  constructor(ratio: Float64Array) {
    this.#ratio = ratio;
    this.admittance = new Float64Array(2 * ratio.length);
  }

  set(susceptance: number, resistance: number): void {
    if (susceptance === this.susceptance && resistance === this.resistance) return;
    this.susceptance = susceptance;
    this.resistance = resistance;
    const { admittance } = this;
    const ratio = this.#ratio;
    for (let point = 0; point < ratio.length; point++) {
      const b = susceptance * ratio[point];
      const scale = b / (1 + b * b * resistance * resistance);
      admittance[2 * point] = scale * b * resistance;
      admittance[2 * point + 1] = scale;
    }
  }
}

/** out += scale × values */
export function addScaled(out: Float64Array, values: Float64Array, scale: number): void {
  for (let k = 0; k < out.length; k++) out[k] += scale * values[k];
}

/** out += j × scale × values, of real values */
export function addImaginary(out: Float64Array, values: Float64Array, scale: number): void {
  for (let point = 0; point < values.length; point++) out[2 * point + 1] += scale * values[point];
}

/** out = left × right; `out` may be either. */
export function multiply(out: Float64Array, left: Float64Array, right: Float64Array): Float64Array {
  for (let k = 0; k < out.length; k += 2) {
    const re = left[k] * right[k] - left[k + 1] * right[k + 1];
    out[k + 1] = left[k] * right[k + 1] + left[k + 1] * right[k];
    out[k] = re;
  }
  return out;
}

/** out += (re + j im) × values */
export function addRotated(out: Float64Array, values: Float64Array, re: number, im: number): void {
  for (let k = 0; k < out.length; k += 2) {
    out[k] += re * values[k] - im * values[k + 1];
    out[k + 1] += re * values[k + 1] + im * values[k];
  }
}

/** out *= (re + j im) × factors, of real factors */
export function rotate(out: Float64Array, factors: Float64Array, re: number, im: number): Float64Array {
  for (let point = 0; point < factors.length; point++) {
    const x = out[2 * point] * factors[point];
    const y = out[2 * point + 1] * factors[point];
    out[2 * point] = re * x - im * y;
    out[2 * point + 1] = re * y + im * x;
  }
  return out;
}
