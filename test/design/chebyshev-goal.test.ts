import { expect, test } from 'vitest';
import { passbandSpan } from '../../app/design/chebyshev.ts';
import { limitsOf } from '../../app/design/limits.ts';
import { judge } from '../../app/design/mask.ts';
import { BUILT_IN_SPECS, parseSpec } from '../../app/design/parse-spec.ts';
import { idealResponse } from '../../app/design/response.ts';
import { reviewDesign } from '../../app/design/review.ts';
import { designFilter } from '../../app/design/synthesis.ts';
import { linearAxis } from '../../app/rf/sweep.ts';

const paper800 = BUILT_IN_SPECS['paper-800'];

test("the paper's parts are retuned to the least-squares optimum that SciPy finds", () => {
  const spec = parseSpec({ ...paper800, goal: 'chebyshev' });
  const { branches } = designFilter(spec);
  expect(branches.map(({ resonanceHz }) => (resonanceHz / 1e6).toFixed(1)).join(' ')).toBe(
    '801.2 802.7 800.2 802.7 801.2',
  );
  expect(branches.map((branch) => branch.capacitanceF)).toEqual(
    designFilter(paper800).branches.map((b) => b.capacitanceF),
  );
  expect(reviewDesign(spec).figures.chebyshevDistance).toBeCloseTo(0.045, 3);
  expect(reviewDesign(paper800).figures.chebyshevDistance).toBeGreaterThan(0.1);
});

test.each([
  { centerHz: 800e6, bandwidthHz: 20e6, order: 5 },
  { centerHz: 800e6, bandwidthHz: 20e6, order: 5, compensated: true },
  { centerHz: 1.5e9, bandwidthHz: 60e6, order: 8, rippleDb: 0.5 },
  { centerHz: 2e9, bandwidthHz: 100e6, order: 1 },
  { centerHz: 3e9, bandwidthHz: 900e6, order: 3, branchKind: 'stub' },
  { centerHz: 446e6, bandwidthHz: 4e6, order: 2, branchKind: 'lumped', resonator: { unloadedQ: 2500 } },
])('the derived mask admits both the curve and the design: %j', (typed) => {
  const spec = parseSpec({ ...typed, goal: 'chebyshev' });
  const { fromHz, toHz } = passbandSpan(spec);
  const curve = idealResponse(spec, linearAxis(0.99 * fromHz, 1.01 * toHz, 4001), 'lossy');
  expect(judge(curve, limitsOf(spec), spec).verdict).toBe('pass');
  expect(reviewDesign(spec).limits.filter(({ verdict }) => verdict !== 'pass')).toEqual([]);
});

test('a guard band leaves the limits alone, and is noted where the design has less margin', () => {
  const guarded = parseSpec({ ...paper800, guardDb: 3 });
  expect(limitsOf(guarded)).toEqual(limitsOf(paper800));
  expect(reviewDesign(guarded).warnings.find(({ kind }) => kind === 'guard')?.text).toMatch(
    /under the guard band of 3 dB/,
  );
  expect(reviewDesign({ ...guarded, guardDb: 0.3 }).warnings.map(({ kind }) => kind)).not.toContain('guard');
});
