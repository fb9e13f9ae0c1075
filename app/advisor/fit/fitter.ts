import { dot, factorise, gram, invert, solveFactored } from '../linear.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { Network } from '../model/network.ts';
import type { Belief, Prior } from '../model/prior.ts';
import { Sensitivity } from '../model/sensitivity.ts';
import type { Samples } from './samples.ts';

export interface Solution {
  unknowns: Unknowns;
  /** −2 ln of the posterior, up to a constant. */
  cost: number;
  /** The root mean square of the weighted residuals. */
  misfit: number;
}

export interface Problem {
  prior: Prior;
  /** The unknowns that may move. */
  free: number[];
  /** The standard deviation of one weighted residual. */
  sigma: number;
  iterations: number;
  /** A step that promises to gain less cost than this is not taken. */
  tolerance: number;
}

/** In bandwidths. Beyond it the linearisation means nothing, and a branch would be flung out of the sweep. */
const LONGEST_OFFSET_STEP = 0.6;

function weigh(column: Float64Array, weights: Float64Array, rows: number): void {
  for (let row = 0; row < rows; row++) column[row] *= weights[row];
}

function residualsOf(out: Float64Array, model: Float64Array, { data, weights, rows }: Samples): number {
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    const residual = (data[row] - model[row]) * weights[row];
    out[row] = residual;
    sum += residual * residual;
  }
  return sum;
}

/** Writes precision × (unknowns − mean), and returns the prior's cost. */
function pullOf(out: Float64Array, { mean, precision }: Prior, unknowns: Unknowns): number {
  const size = mean.length;
  out.fill(0);
  for (let row = 0; row < size; row++) {
    const away = unknowns[row] - mean[row];
    if (away !== 0) for (let k = 0; k < size; k++) out[k] += away * precision[row * size + k];
  }
  let cost = 0;
  for (let row = 0; row < size; row++) cost += out[row] * (unknowns[row] - mean[row]);
  return cost;
}

/** Levenberg–Marquardt on one set of samples, with a Gaussian prior. */
export class Fitter {
  readonly ladder: Ladder;
  readonly network: Network;
  /** May be replaced by others at the same frequencies. */
  samples: Samples;
  readonly residuals: Float64Array;
  readonly #sensitivity: Sensitivity;
  readonly #columns: Float64Array[] = [];
  readonly #pull: Float64Array;
  readonly #hessian: Float64Array;
  readonly #factor: Float64Array;
  readonly #gradient: Float64Array;
  readonly #step: Float64Array;

  constructor(ladder: Ladder, samples: Samples) {
    this.ladder = ladder;
    this.samples = samples;
    this.network = new Network(ladder, samples.hz);
    this.residuals = new Float64Array(samples.data.length);
    this.#sensitivity = new Sensitivity(this.network);
    this.#pull = new Float64Array(ladder.size);
    this.#hessian = new Float64Array(ladder.size ** 2);
    this.#factor = new Float64Array(ladder.size ** 2);
    this.#gradient = new Float64Array(ladder.size);
    this.#step = new Float64Array(ladder.size);
  }

  misfit(unknowns: Unknowns): number {
    return Math.sqrt(residualsOf(this.residuals, this.network.solve(unknowns).all, this.samples) / this.samples.rows);
  }

  assess(unknowns: Unknowns, { prior, sigma }: Pick<Problem, 'prior' | 'sigma'>): Solution {
    const misfit = this.misfit(unknowns);
    const cost = this.samples.rows * (misfit / sigma) ** 2 + pullOf(this.#pull, prior, unknowns);
    return { unknowns, misfit, cost: Number.isFinite(cost) ? cost : Number.POSITIVE_INFINITY };
  }

  /** The part of a solution's cost that is the prior's. */
  priorCost({ cost, misfit }: Solution, sigma: number): number {
    return cost - this.samples.rows * (misfit / sigma) ** 2;
  }

  refine(start: Unknowns, problem: Problem): Solution {
    let best = this.assess(start, problem);
    let damping = 1e-4;
    for (let iteration = 0; iteration < problem.iterations && Number.isFinite(best.cost); iteration++) {
      this.#linearise(problem);
      for (let attempt = 0; ; attempt++) {
        const promised = this.#solveStep(problem.free.length, damping);
        if (attempt === 8 || promised < problem.tolerance / 10) return best;
        const trial = this.assess(this.#stepped(best.unknowns, problem.free), problem);
        if (trial.cost < best.cost) {
          const gained = best.cost - trial.cost;
          best = trial;
          if (promised < problem.tolerance + 1e-3 * best.cost && attempt === 0) return best;
          damping *= gained > 0.5 * promised ? 0.05 : 1;
          break;
        }
        damping = Math.max(damping * 8, 1e-7);
      }
    }
    return best;
  }

  /** The belief after these samples, and −2 ln of how well the prior foresaw them, by Laplace's approximation. */
  posterior(unknowns: Unknowns, prior: Prior, sigma: number): { belief: Belief; surprise: number } {
    const { size, everyIndex } = this.ladder;
    const problem = { prior, sigma, free: everyIndex };
    const { cost } = this.assess(unknowns, problem);
    this.#linearise(problem);
    const { inverse, logDeterminant } = invert(this.#hessian, size);
    return { belief: { mean: unknowns, covariance: inverse }, surprise: cost + logDeterminant + prior.logDeterminant };
  }

  /** At the unknowns last assessed. */
  #linearise({ prior, free, sigma }: Pick<Problem, 'prior' | 'free' | 'sigma'>): void {
    const { weights, rows, data } = this.samples;
    const columns = this.#columns;
    const hessian = this.#hessian;
    const count = free.length;
    const scale = 1 / (sigma * sigma);
    while (columns.length < count) columns.push(new Float64Array(data.length));
    for (let k = 0; k < count; k++) {
      this.#sensitivity.derive(free[k], columns[k]);
      weigh(columns[k], weights, rows);
      this.#gradient[k] = scale * dot(columns[k], this.residuals, rows) - this.#pull[free[k]];
    }
    gram(columns, count, rows, hessian);
    addPrecision(hessian, scale, prior, free);
  }

  /** Returns the gain in cost that the step promises. */
  #solveStep(count: number, damping: number): number {
    const factor = this.#factor;
    factor.set(this.#hessian.subarray(0, count * count));
    for (let k = 0; k < count; k++) factor[k * (count + 1)] *= 1 + damping;
    this.#step.set(this.#gradient);
    if (!factorise(factor, count)) return 0;
    solveFactored(factor, count, this.#step);
    return dot(this.#step, this.#gradient, count);
  }

  #stepped(from: Unknowns, free: number[]): Unknowns {
    const step = this.#step;
    let longest = LONGEST_OFFSET_STEP;
    for (let k = 0; k < free.length && free[k] < this.ladder.order; k++) longest = Math.max(longest, Math.abs(step[k]));
    const unknowns = from.slice();
    for (let k = 0; k < free.length; k++) unknowns[free[k]] += (step[k] * LONGEST_OFFSET_STEP) / longest;
    return unknowns;
  }
}

function addPrecision(hessian: Float64Array, scale: number, { mean, precision }: Prior, free: number[]): void {
  const count = free.length;
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < count; k++) {
      hessian[row * count + k] = scale * hessian[row * count + k] + precision[free[row] * mean.length + free[k]];
    }
  }
}
