import { describe, expect, test } from 'vitest';
import { Random } from '../../app/numeric/random.ts';
import { linearAxis } from '../../app/rf/sweep.ts';
import { SimulatedFilter } from '../../drivers/simulator/filter/simulated-filter.ts';
import { fitSweep, specWith, worstError } from './workbench.ts';

function expectHonest(spec, fit, filter, mostError) {
  expect(fit.status).toBe('ok');
  expect(worstError(spec, fit, filter)).toBeLessThan(mostError);
  for (const [index, hz] of filter.resonancesHz().entries()) {
    expect(Math.abs(fit.branches[index].hz - hz)).toBeLessThan(4 * fit.branches[index].sigmaHz);
  }
}

function delayed(sweep, frontS, backS) {
  const delays = { S11: 2 * frontS, S21: frontS + backS, S12: frontS + backS, S22: 2 * backS };
  const turn = (trace, delayS) =>
    trace.map((_, k) => {
      const [angle, re, im] = [-2 * Math.PI * sweep.hz[k >> 1] * delayS, trace[k & ~1], trace[k | 1]];
      return k % 2 ? re * Math.sin(angle) + im * Math.cos(angle) : re * Math.cos(angle) - im * Math.sin(angle);
    });
  const traces = Object.entries(sweep.traces).map(([name, trace]) => [name, turn(trace, delays[name])]);
  return { ...sweep, traces: Object.fromEntries(traces) };
}

describe('one sweep, no guess', () => {
  test.each([1, 3, 5, 7, 9, 11])('order %d', (order) => {
    const spec = specWith({ order });
    const filter = new SimulatedFilter(spec, { seed: order, rough: true });
    expectHonest(spec, fitSweep(spec, filter.measure(filter.sweepAxis())), filter, 0.08);
  });

  test.each([
    ['several bandwidths off', { centerHz: 2e9 }, { offset: -0.055 }],
    ['too high', {}, { offset: 0.03 }],
    ['scattered', { centerHz: 1.3e9 }, { scatter: 1.2, rough: true }],
    ['merged', {}, { offset: 0, scatter: 0.02 }],
    ['capacitors 15% off', {}, { capacitorError: [0.15, -0.15, 0, 0.15, -0.15] }],
    ['a noisy analyzer', {}, { noiseDb: -55 }],
    ['compensated', { compensated: true }, {}],
    ['built of other capacitors', { built: { capacitancesF: [1.5e-12, 1e-12, 2e-12, 1.2e-12, 1e-12] } }, {}],
    ['75 Ω and narrow', { centerHz: 433e6, bandwidthHz: 4e6, order: 3, z0: 75 }, {}],
    ['open stubs', { centerHz: 3e9, bandwidthHz: 1.5e9, branchKind: 'stub' }, {}],
  ])('%s', (_, fields, options) => {
    const spec = specWith(fields);
    for (const seed of [1, 2, 3]) {
      const filter = new SimulatedFilter(spec, { seed, ...options });
      expectHonest(spec, fitSweep(spec, filter.measure(filter.sweepAxis())), filter, 0.08);
    }
  });

  test.each([
    ['two distant resonances exchanged', 1.3e9, 1082],
    ['a resonance on the wrong side of its neighbour', 2e9, 1158],
  ])('is not taken in by %s', (_, centerHz, seed) => {
    const spec = specWith({ centerHz });
    const filter = new SimulatedFilter(spec, { seed, rough: true, scatter: 1 });
    expectHonest(spec, fitSweep(spec, filter.measure(filter.sweepAxis())), filter, 0.05);
  });

  test.each([
    ['needs bent lines', 2e9, 1332],
    ['is flattered by the priors adapted to it', 800e6, 31_222],
  ])('a wrong order that %s is not ok', (_, centerHz, seed) => {
    const spec = specWith({ centerHz });
    const filter = new SimulatedFilter(spec, { seed, rough: true, scatter: 1 });
    const fit = fitSweep(spec, filter.measure(filter.sweepAxis()));
    if (fit.status !== 'ambiguous') expectHonest(spec, fit, filter, 0.08);
  });

  const spec = specWith();
  const filter = new SimulatedFilter(spec, { seed: 4, rough: true });

  test('from S11 and S21 alone', () => {
    expectHonest(spec, fitSweep(spec, filter.measure(filter.sweepAxis(), ['S11', 'S21'])), filter, 0.06);
  });

  test.each([
    [0, 9e-9],
    [6e-9, 0],
    [12e-9, 7e-9],
    [-0.5e-9, 0],
  ])('through feed lines of %d and %d s', (frontS, backS) => {
    expectHonest(spec, fitSweep(spec, delayed(filter.measure(filter.sweepAxis()), frontS, backS)), filter, 0.06);
  });

  test.each([
    ['101 points', filter.sweepAxis(101)],
    ['20,001 points', filter.sweepAxis(20_001)],
    ['a span of many octaves', linearAxis(10e6, 3e9, 4001)],
  ])('from %s', (_, hz) => expectHonest(spec, fitSweep(spec, filter.measure(hz)), filter, 0.06));

  test('slopes and Q lie within their error bars', () => {
    const { branches } = fitSweep(spec, filter.measure(filter.sweepAxis()));
    for (const [index, { slopeOhm, sigmaSlopeOhm, q, sigmaQ }] of branches.entries()) {
      expect(Math.abs(slopeOhm - filter.slopesOhm()[index])).toBeLessThan(3 * sigmaSlopeOhm);
      expect(Math.abs(q - filter.circuit().branches[index].q)).toBeLessThan(3 * sigmaQ);
      expect(Math.max(sigmaSlopeOhm / slopeOhm, sigmaQ / q / 5)).toBeLessThan(0.05);
    }
  });

  test('S21 alone cannot tell the ends apart, and a probe is named', () => {
    const fit = fitSweep(spec, filter.measure(filter.sweepAxis(), ['S21']));
    expect(fit.status).toBe('ambiguous');
    expect(fit.probe?.instruction).toContain(`resonator ${fit.probe?.branch}`);
  });
});

describe('no fit, with the cause', () => {
  const spec = specWith();
  const hz = linearAxis(700e6, 900e6, 401);
  const noise = new Random(2);
  const lossless = (transmission) => {
    const trace = (level) =>
      Float64Array.from({ length: 2 * hz.length }, (_, k) => (k % 2 ? 0 : level(hz[k >> 1])) + noise.normal(0, 1e-4));
    return {
      hz,
      z0Ohm: 50,
      traces: { S21: trace(transmission), S11: trace((at) => Math.sqrt(1 - transmission(at) ** 2)) },
    };
  };
  const measured = (fields, axis = hz) => new SimulatedFilter(specWith(fields), { seed: 2 }).measure(axis);
  const broken = measured({});
  broken.traces.S11![100] = Number.NaN;

  test.each([
    ['a bandpass', lossless((at) => 1 / Math.hypot(1, ((at - 800e6) / 15e6) ** 3)), /bandpass/],
    ['a lowpass', lossless((at) => 1 / Math.hypot(1, (at / 780e6) ** 25)), /lowpass/],
    ['a highpass', lossless((at) => 1 / Math.hypot(1, (820e6 / at) ** 25)), /highpass/],
    ['a thru', lossless(() => 0.99), /thru/],
    ['an open cable', lossless(() => 0), /cable is open/],
    ['a notch outside the sweep', measured({}, linearAxis(850e6, 950e6, 401)), /outside the sweep/],
    ['a notch cut off', measured({}, linearAxis(780e6, 900e6, 401)), /span reaching lower/],
    ['too few points', measured({}, linearAxis(700e6, 900e6, 15)), /15 points/],
    ['a filter of another order', measured({ order: 1 }), /spec/],
    ['a filter of another width', measured({ bandwidthHz: 2e6 }), /spec/],
    [
      'a filter at another frequency',
      measured({ centerHz: 2e9 }, linearAxis(100e6, 3e9, 4001)),
      /too far from the spec/,
    ],
    ['no S21', { ...measured({}), traces: { S11: measured({}).traces.S11 } }, /S21 was not measured/],
    ['a value that is no number', broken, /not numbers/],
  ])('%s', (_, sweep, cause) => {
    expect(fitSweep(spec, sweep)).toMatchObject({
      status: 'no-fit',
      reason: expect.stringMatching(cause),
      branches: [],
    });
  });

  test.each([3, 7])('a filter of order %d is never an ok fit of order 5', (order) => {
    expect(fitSweep(spec, measured({ order })).status).not.toBe('ok');
  });

  test('noise is never an ok fit, nor an exception', () => {
    for (let seed = 0; seed < 4; seed++) {
      const random = new Random(seed);
      const trace = () => Float64Array.from({ length: 2 * hz.length }, () => random.normal(0, 0.3));
      expect(fitSweep(spec, { hz, z0Ohm: 50, traces: { S11: trace(), S21: trace() } }).status).toBe('no-fit');
    }
  });
});

test.each([220, 224])('with one reflection, a rival that fits as well is not overlooked (seed %d)', (seed) => {
  const spec = specWith({ centerHz: [800e6, 1300e6, 2000e6][seed % 3] });
  const filter = new SimulatedFilter(spec, { seed, rough: true, scatter: 0.6 });
  const fit = fitSweep(spec, filter.measure(filter.sweepAxis(), ['S11', 'S21']));
  expect(fit.status === 'ambiguous' || worstError(spec, fit, filter) < 0.12).toBe(true);
});
