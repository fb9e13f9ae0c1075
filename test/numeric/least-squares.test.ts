import { expect, test } from 'vitest';
import { levenbergMarquardt } from '../../app/numeric/least-squares.ts';

const OPTIONS = {
  damping: {
    scaling: 'marquardt',
    initial: 1e-3,
    easing: 0.1,
    goodShare: 0.5,
    stiffening: 8,
    least: 1e-7,
    attempts: 12,
  },
  iterations: 200,
  tolerance: 1e-18,
  relativeTolerance: 0,
  leastProgress: 0,
} as const;

/** Rosenbrock's valley, as the residuals 10 (y − x²) and 1 − x. Its minimum is at (1, 1). */
const valley = {
  size: 2,
  cost: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  linearise([x, y], curvature, downhill) {
    curvature.set([400 * x * x + 1, -200 * x, -200 * x, 100]);
    downhill.set([200 * x * (y - x * x) + 1 - x, -100 * (y - x * x)]);
  },
  move: (values, step) => values.map((value, k) => value + step[k]),
};
const solve = (problem, options = {}) =>
  levenbergMarquardt(problem, Float64Array.of(-1.2, 1), { ...OPTIONS, ...options });

test('it follows Rosenbrock’s valley to the minimum', () => {
  const { values, termination } = solve(valley);
  expect(termination).toBe('converged');
  for (const value of values) expect(value).toBeCloseTo(1, 7);
});

test.each([
  ['iteration-limit', valley, { iterations: 2 }],
  ['singular', { ...valley, linearise: (_, curvature) => curvature.fill(0) }, {}],
  ['no-descent', { ...valley, move: (values) => values }, {}],
  ['not-finite', { ...valley, cost: () => Number.NaN }, {}],
])('a solve that ends by %s says so', (termination, problem, options) => {
  expect(solve(problem, options).termination).toBe(termination);
});
