// Neighbouring resonators couple through a few femtofarads, or hardly at all. One sweep shows this only dimly, yet a wrong
// assumption moves the fitted resonances by megahertz. So each level is weighed by how well it explains the sweep.
import { dot, invert } from '../linear.ts';
import type { Ladder } from '../model/ladder.ts';
import { type Belief, type CouplingLevel, couplingSpread } from '../model/prior.ts';

/** In femtofarads, and equally likely beforehand. */
const LEVELS = [0.01, 0.03, 0.08, 0.2, 0.5, 1, 1.8, 3, 6];

interface Information {
  matrix: Float64Array;
  vector: Float64Array;
}

function times(matrix: Float64Array, vector: Float64Array): Float64Array {
  return vector.map((_, row) => dot(matrix.subarray(row * vector.length), vector, vector.length));
}

function couplingInformation(ladder: Ladder, { mean, covariance }: Belief): Information {
  const indices = ladder.indices('coupling');
  const block = Float64Array.from(
    indices.flatMap((row) => indices.map((column) => covariance[row * ladder.size + column])),
  );
  const matrix = invert(block, indices.length).inverse;
  return {
    matrix,
    vector: times(
      matrix,
      Float64Array.from(indices, (index) => mean[index]),
    ),
  };
}

/** From the beliefs before and after a sweep, in the linear approximation. */
export function couplingLevel(ladder: Ladder, before: Belief, after: Belief): CouplingLevel {
  const count = ladder.order - 1;
  const [prior, posterior] = [before, after].map((belief) => couplingInformation(ladder, belief));
  const surprises = LEVELS.map((level) => {
    const [mean, own] = couplingSpread(ladder, { meanFf: level, sigmaFf: 0 });
    const matrix = posterior.matrix.map(
      (value, entry) => value - prior.matrix[entry] + (entry % (count + 1) === 0 ? own ** -2 : 0),
    );
    const vector = posterior.vector.map((value, row) => value - prior.vector[row] + mean / own ** 2);
    const { inverse, logDeterminant } = invert(matrix, count);
    return (
      logDeterminant - dot(vector, times(inverse, vector), count) + count * ((mean / own) ** 2 + 2 * Math.log(own))
    );
  });
  const weights = surprises.map((surprise) => Math.exp((Math.min(...surprises) - surprise) / 2));
  const expected = (value: (level: number) => number): number =>
    weights.reduce((sum, weight, k) => sum + weight * value(LEVELS[k]), 0) /
    weights.reduce((sum, weight) => sum + weight);
  // The median, since the levels span decades.
  const meanFf = LEVELS.find((median) => expected((level) => Number(level <= median)) >= 0.5) ?? 0;
  return { meanFf, sigmaFf: Math.sqrt(expected((level) => (level - meanFf) ** 2)) };
}
