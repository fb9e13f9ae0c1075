/** Sums of ever higher powers tend to the largest term, and each optimum is a good start for the next. */
const POWERS = [2, 4, 10, 30, 100];
const STEPS_PER_POWER = 25;
const NUDGE = 1e-6;

/** Gaussian elimination, in place. The matrix is positive definite, so it needs no pivoting. */
function solve(matrix: number[][], right: number[]): number[] {
  const size = right.length;
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = pivot + 1; row < size; row++) {
      const factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (let column = pivot; column < size; column++) matrix[row][column] -= factor * matrix[pivot][column];
      right[row] -= factor * right[pivot];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let column = row + 1; column < size; column++) right[row] -= matrix[row][column] * right[column];
    right[row] /= matrix[row][row];
  }
  return right;
}

function largest(errors: Float64Array): number {
  let most = 0;
  for (const error of errors) most = Math.max(most, Math.abs(error));
  return most;
}

function norm(errors: Float64Array, power: number): number {
  const most = largest(errors);
  let sum = 0;
  for (const error of errors) sum += Math.abs(error / most) ** power;
  return most * sum ** (1 / power);
}

export interface MinimaxProblem {
  errorsAt(values: number[]): Float64Array;
  /** The cost is the largest error, plus `pull` times the squared distance of the values from `home`. */
  home: number[];
  pull: number;
}

/** Newton's equations for the cost, with each error taken as linear in the values. */
function newtonEquations(
  { errorsAt, home, pull }: MinimaxProblem,
  values: number[],
  errors: Float64Array,
  power: number,
): { curvature: number[][]; downhill: number[] } {
  const size = norm(errors, power);
  const weights = errors.map((error) => Math.abs(error / size) ** (power - 2) / size);
  const slopes = values.map((value, index) =>
    errorsAt(values.with(index, value + NUDGE)).map((error, term) => (error - errors[term]) / NUDGE),
  );
  const product = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let term = 0; term < a.length; term++) sum += weights[term] * a[term] * b[term];
    return sum;
  };
  return {
    curvature: slopes.map((row) =>
      slopes.map((column) => (power - 1) * product(row, column) + (row === column ? 2 * pull : 0)),
    ),
    downhill: slopes.map((row, index) => -product(row, errors) - 2 * pull * (values[index] - home[index])),
  };
}

/** Makes the largest error small, by damped Newton steps from `start`. The values should all be of the order of 1. */
export function minimax(problem: MinimaxProblem, start: number[]): { values: number[]; worst: number } {
  let values = start;
  let errors = problem.errorsAt(values);
  for (const power of POWERS) {
    const costOf = (at: number[], errorsThere: Float64Array): number =>
      norm(errorsThere, power) +
      problem.pull * at.reduce((sum, value, index) => sum + (value - problem.home[index]) ** 2, 0);
    let damping = 1;
    let cost = costOf(values, errors);
    for (let count = 0; count < STEPS_PER_POWER; count++) {
      const { curvature, downhill } = newtonEquations(problem, values, errors, power);
      const costBefore = cost;
      while (cost === costBefore && damping < 1e9) {
        const damped = curvature.map((row, index) => row.with(index, row[index] + damping));
        const step = solve(damped, [...downhill]);
        const trial = values.map((value, index) => value + step[index]);
        const trialErrors = problem.errorsAt(trial);
        const trialCost = costOf(trial, trialErrors);
        if (trialCost < cost) [values, errors, cost] = [trial, trialErrors, trialCost];
        damping *= trialCost < costBefore ? 0.2 : 4;
      }
      if (!(cost < costBefore * (1 - 1e-4))) break;
    }
  }
  return { values, worst: largest(errors) };
}
