import { expect, test } from 'vitest';
import { limitsOf } from '../../app/design/limits.ts';
import { judge } from '../../app/design/mask.ts';
import type { Limit } from '../../app/design/spec.ts';
import { Random } from '../../app/numeric/random.ts';
import { linearAxis, type Sweep } from '../../app/rf/sweep.ts';
import { writeTouchstone } from '../../app/rf/touchstone/write.ts';
import { objectionTo, trustOf } from '../../app/rf/trust.ts';
import { capture, fieldFoxBlock, nominal, only, pnaDb, rows, SPEC, scaled } from '../captures/layouts.ts';

const GOOD = only(nominal(), 'S11', 'S21');

function verdictOf(file: Sweep | string, limits = limitsOf(SPEC)) {
  const reading = capture(typeof file === 'string' ? file : writeTouchstone(file));
  return judge(reading.sweep, limits, SPEC, reading);
}

const withheld = (reason: RegExp) => ({ verdict: 'incomplete', reason: expect.stringMatching(reason) });

function filledFrom(point: number, filler: number[]): Sweep {
  const fill = (trace: Float64Array) => trace.map((value, at) => (at < 2 * point ? value : filler[at % 2]));
  return { ...GOOD, traces: { S11: fill(GOOD.traces.S11!), S21: fill(GOOD.traces.S21!) } };
}

test('a good capture passes without a word, with a little calibration error or without its phase too', () => {
  const { marginDb } = verdictOf(GOOD);
  expect(trustOf(GOOD).doubts).toEqual([]);
  expect(verdictOf(scaled(GOOD, 'S21', 0.2))).toMatchObject({ verdict: 'pass', reason: null });
  expect(verdictOf(pnaDb(GOOD))).toMatchObject({
    verdict: 'pass',
    reason: null,
    marginDb: expect.closeTo(marginDb!, 5),
  });
});

test('points that were never swept meet no limit', () => {
  const upper = { parameter: 'S21', fromHz: 850e6, toHz: 890e6 } as const;
  expect(verdictOf(filledFrom(250, [0, 0]), [{ ...upper, maxDb: -30 }])).toMatchObject(
    withheld(/151 points from 825 MHz/),
  );
  expect(verdictOf(filledFrom(250, [1, 0]), [{ ...upper, minDb: -1 }])).toMatchObject(withheld(/not measured/));
  expect(verdictOf(pnaDb(filledFrom(250, [1, 0])), [{ ...upper, minDb: -1 }])).toMatchObject(withheld(/not measured/));
});

test('more power out than in gives no verdict, and a little more no pass by less than that', () => {
  expect(verdictOf(scaled(GOOD, 'S21', 1.5))).toMatchObject(withheld(/more power comes out/));
  const high = scaled(GOOD, 'S21', 0.45);
  const floor: Limit = { parameter: 'S21', fromHz: 740e6, toHz: 770e6, minDb: -3 };
  const tight = { ...floor, minDb: -3.02 + verdictOf(high, [floor]).marginDb! };
  expect(verdictOf(high, [tight])).toMatchObject(withheld(/reads at least 0\.\d+ dB high/));
});

test.each([
  [
    'Copper Mountain',
    writeTouchstone(GOOD, ['Data: Format [Calibration Info]', 'Freq S11: Re/Im F1 S21: Re/Im S12: Re/Im']),
  ],
  ['a FieldFox', fieldFoxBlock(GOOD, 'S11.db', 'dB') + fieldFoxBlock(GOOD, 'S21.db', 'dB', 'OFF')],
])('correction that %s says is off gives no verdict', (_, text) => {
  expect(verdictOf(text)).toMatchObject(withheld(/uncorrected/));
});

test('segments may overlap, and the worse of two readings counts', () => {
  const file = (second: Sweep) =>
    `# Hz S RI\n${[GOOD, second].map((sweep) => rows(sweep, 'Hz S11.re S11.im S21.re S21.im 0 0 0 0', ' ')).join('')}`;
  const inner = nominal(linearAxis(750e6, 760e6, 41));
  expect(capture(file(inner)).sweep.hz.length).toBe(421);
  expect(verdictOf(file(inner)).verdict).toBe('pass');
  expect(verdictOf(file(scaled(inner, 'S21', -1.5)))).toMatchObject(withheld(/two readings of S21 .* disagree/));

  const at750: Limit = { parameter: 'S21', fromHz: 750e6, toHz: 750e6, minDb: -3 };
  const drifted = verdictOf(file(scaled(nominal(Float64Array.of(750e6)), 'S21', -0.2)), [at750]);
  expect(drifted.marginDb).toBeCloseTo(verdictOf(GOOD, [at750]).marginDb! - 0.2, 6);
});

test('smoothing withholds a pass only where it may hide a peak', () => {
  const random = new Random(1);
  const fine = only(nominal(linearAxis(700e6, 900e6, 1601)), 'S11', 'S21');
  const smoothed = (points: number): Sweep => {
    const traces = Object.entries(fine.traces).map(([parameter, exact]) => {
      const noisy = exact.map((value) => value + random.normal(0, 1e-3));
      const around = (at: number) =>
        Array.from({ length: points }, (_, k) => noisy[at + 2 * k - points + 1] ?? noisy[at]);
      return [parameter, noisy.map((_, at) => around(at).reduce((sum, value) => sum + value) / points)];
    });
    return { ...fine, traces: Object.fromEntries(traces) };
  };
  expect(trustOf(smoothed(5)).smoothedPoints()).toBeGreaterThan(1);
  expect(verdictOf(smoothed(5)).verdict).toBe('pass');
  expect(verdictOf(smoothed(25))).toMatchObject(withheld(/smoothed over/));
});

test('S21 alone gets a verdict, but no orientation', () => {
  const trust = trustOf(only(GOOD, 'S21'));
  expect([objectionTo(trust, 'pass'), objectionTo(trust, 'orientation')]).toEqual([
    null,
    expect.stringContaining('mirror'),
  ]);
});

test('an estimated spec gives neither pass nor fail', () => {
  expect(judge(scaled(GOOD, 'S21', -9), limitsOf(SPEC), { ...SPEC, estimated: true })).toMatchObject(
    withheld(/estimated/),
  );
  expect(judge(GOOD, limitsOf(SPEC), { ...SPEC, estimated: true })).toMatchObject(withheld(/estimated/));
});
