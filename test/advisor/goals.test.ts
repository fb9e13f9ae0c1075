import { expect, test } from 'vitest';
import { limitsOf } from '../../app/design/limits.ts';
import { judge } from '../../app/design/mask.ts';
import { idealResponse } from '../../app/design/response.ts';
import { Random } from '../../app/numeric/random.ts';
import { linearAxis } from '../../app/rf/sweep.ts';
import { nearlyTuned, specWith, Workbench } from './workbench.ts';

const exact = { handScatter: 0 };

function distanceFromChebyshev({ spec, filter }: Workbench) {
  const hz = linearAxis(770e6, 830e6, 121);
  const [real, ideal] = [filter.response(hz), idealResponse(spec, hz, 'lossy')].map(({ traces }) =>
    [traces.S11!, traces.S21!, traces.S22!].flatMap((trace) =>
      Array.from(hz, (_, point) => Math.hypot(trace[2 * point], trace[2 * point + 1])),
    ),
  );
  return Math.hypot(...real.map((size, term) => size - ideal[term])) / Math.sqrt(real.length);
}

test('the goal chebyshev ends where no resonance can bring the curve much nearer', () => {
  const bench = nearlyTuned(specWith({ order: 3, goal: 'chebyshev' }), { scatter: 0.15, rough: true });
  expect(bench.tune().advice).toMatchObject({ verdict: { verdict: 'pass' }, next: null, reason: null });
  const reached = distanceFromChebyshev(bench);
  let least = reached;
  for (const stepHz of [1e6, 0.3e6, 0.3e6, 0.1e6]) {
    for (const [index, hz] of bench.filter.resonancesHz().entries()) {
      const tries = [hz, hz - stepHz, hz + stepHz].map((triedHz) => {
        bench.filter.setResonance(index + 1, triedHz);
        return { triedHz, distance: distanceFromChebyshev(bench) };
      });
      const [best] = tries.sort((left, right) => left.distance - right.distance);
      bench.filter.setResonance(index + 1, best.triedHz);
      least = best.distance;
    }
  }
  expect(reached - least).toBeLessThan(0.01);
});

test('a pass goes on towards the curve, but not out of its own mask', () => {
  const bench = nearlyTuned(specWith(), exact);
  bench.spec = specWith({ goal: 'chebyshev', limits: limitsOf(bench.spec) });
  const before = distanceFromChebyshev(bench);
  expect(bench.capture().advice).toMatchObject({ verdict: { verdict: 'pass' }, next: { purpose: 'frequency' } });
  expect(bench.tune().advice).toMatchObject({ verdict: { verdict: 'pass' }, next: null });
  expect(distanceFromChebyshev(bench)).toBeLessThan(before - 0.01);
});

function thinPass(fields = {}) {
  const bench = nearlyTuned(specWith(fields), exact);
  for (let hz = 800e6; bench.trueMarginDb() > 0.3; hz -= 100e3) bench.filter.setResonance(3, hz);
  return bench;
}

test('a thin pass is offered more margin, and gets it', () => {
  const bench = thinPass();
  const { verdict, next, marginOffer } = bench.capture().advice;
  expect([verdict.verdict, next]).toEqual(['pass', null]);
  expect(marginOffer!.guardDb).toBeGreaterThan(verdict.marginDb! + 0.2);
  bench.planning = { guardDb: marginOffer!.guardDb };
  const { advice, steps } = bench.tune();
  expect(advice).toMatchObject({ next: null, reason: null, marginOffer: null });
  expect(advice.verdict.marginDb).toBeGreaterThanOrEqual(marginOffer!.guardDb);
  expect(steps.length).toBeLessThanOrEqual(marginOffer!.steps + 1);
});

test('a guard band is tuned for, and leaves the verdict alone', () => {
  const bench = thinPass({ guardDb: 0.8 });
  expect(bench.capture().advice).toMatchObject({ verdict: { verdict: 'pass' }, next: { purpose: 'frequency' } });
  expect(bench.tune().advice.verdict.marginDb).toBeGreaterThanOrEqual(0.8);
});

test('a guard band out of reach is approached, and then said to be', () => {
  const { advice, steps } = thinPass({ guardDb: 6 }).tune();
  expect(advice).toMatchObject({ verdict: { verdict: 'pass' }, reason: expect.stringMatching(/6 dB is out of reach/) });
  expect(advice.verdict.marginDb).toBeGreaterThan(0.8);
  expect(steps.length).toBeLessThan(8);
});

test('a sloped limit is tuned for at its own levels', () => {
  const sloped = { parameter: 'S21', fromHz: 800e6, toHz: 807e6, maxDb: -10, maxDbAtEnd: -36 };
  const bench = nearlyTuned(specWith({ limits: [sloped] }), exact);
  const { verdict, plannedMarginDb } = bench.capture().advice;
  expect([verdict.verdict, plannedMarginDb! > 0]).toEqual(['fail', true]);
  expect(bench.tune().advice.verdict.verdict).toBe('pass');
});

test('a mask with one side only is not tuned for further than a hand needs', () => {
  const limits = [{ parameter: 'S21', fromHz: 740e6, toHz: 770e6, minDb: -1 }];
  const { targets } = new Workbench(specWith({ order: 3, limits }), { seed: 4 }).capture().advice;
  expect(Math.max(...targets.map(({ hz }) => hz))).toBeLessThan(803e6);
});

test('where the mask cannot be met, the closest tuning has the margin that it promises', () => {
  const stubs = { centerHz: 3e9, bandwidthHz: 1.5e9, order: 3, branchKind: 'stub' };
  const limits = limitsOf(specWith(stubs)).map((limit) => ('minDb' in limit ? { ...limit, minDb: -0.05 } : limit));
  const bench = new Workbench(specWith({ ...stubs, limits }), { seed: 2, offset: -0.08, ...exact });
  const { verdict, next, closest, targets } = bench.capture().advice;
  expect(next).toBeNull();
  expect(closest!.marginDb).toSatisfy((marginDb) => marginDb < 0 && marginDb > verdict.marginDb! + 1);
  expect(targets.map(({ fromHz, toHz }) => toHz - fromHz)).toEqual([0, 0, 0]);
  for (const step of closest!.plan) bench.filter.apply(step);
  expect(bench.trueMarginDb()).toBeCloseTo(closest!.marginDb, 0);
});

/** A ripple in S21 that no ladder explains, and that costs the passband's edge its margin. */
function rippled({ filter, hz }: Workbench, depth: number, widthHz: number, atHz: number) {
  const sweep = filter.measure(hz);
  const S21 = sweep.traces.S21!.map(
    (part, k) => part * (1 - depth * Math.exp(-(((hz[k >> 1] - atHz) / widthHz) ** 2))),
  );
  return { ...sweep, traces: { ...sweep.traces, S21, S12: S21 } };
}

test('it finishes where the sweep breaks a limit that the fitted model meets', () => {
  const bench = thinPass();
  const edge = bench.capture().advice.verdict.limits.find((limit) => 'minDb' in limit && limit.toHz < 800e6)!;
  const other = thinPass();
  const measure = () => rippled(other, 1 - 10 ** (-(edge.marginDb! + 0.3) / 20), 1e6, edge.worstHz!);
  let { advice } = other.capture(measure());
  expect(advice.verdict.verdict).toBe('fail');
  expect(judge(advice.fitted!, limitsOf(other.spec), other.spec).marginDb).toBeGreaterThan(0);
  for (let steps = 0; advice.next && steps < 5; steps++) {
    other.filter.apply(advice.next);
    other.log({ ...advice.next, amount: null });
    ({ advice } = other.capture(measure()));
  }
  expect(advice.verdict.verdict).toBe('pass');
});

test('a stray resonance in the passband is named, and not chased', () => {
  const bench = nearlyTuned();
  expect(bench.capture(rippled(bench, 0.4, 0.3e6, 850e6)).advice).toMatchObject({
    next: null,
    reason: expect.stringMatching(/S21 departs from the fitted circuit near 8(49|50)/),
  });
});

test.each([1, 2, 3])('with every resonance anywhere in its zone, the mask is met (seed %d)', (seed) => {
  const bench = nearlyTuned(specWith(), { seed, offset: -0.006, scatter: 0.15, ...exact });
  const { verdict, fit, targets } = bench.capture().advice;
  const inZone = fit.branches.map(({ hz }, index) => hz > targets[index].fromHz && hz < targets[index].toHz);
  expect([verdict.verdict, inZone.includes(false)]).toEqual(['fail', true]);
  const errorsHz = bench.filter.resonancesHz().map((hz, index) => hz - fit.branches[index].hz);
  const random = new Random(seed);
  for (let corner = 0; corner < 8; corner++) {
    for (const [index, { fromHz, toHz }] of targets.entries())
      bench.filter.setResonance(index + 1, errorsHz[index] + (random.uniform() < 0.5 ? fromHz : toHz));
    expect(bench.trueMarginDb()).toBeGreaterThan(0);
  }
});
