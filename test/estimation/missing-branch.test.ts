import { expect, test } from 'vitest';
import { Tracker } from '../../app/advisor/tracking/tracker.ts';
import { SimulatedFilter } from '../../drivers/simulator/filter/simulated-filter.ts';
import { fitSweep, specWith, Workbench, worstError } from '../advisor/workbench.ts';

const spec = specWith();
const MISSING = /fewer than the spec's \d resonances/;

/** With its joint open, a branch no longer resonates anywhere near the notch. */
function withOpenJoint(branch, options) {
  const bench = new Workbench(spec, options);
  bench.filter.setResonance(branch, 1.6 * spec.centerHz);
  return bench;
}

test.each([
  [3, 5, 2],
  [3, 5, 3],
  [5, 7, 2],
])('a filter of order %d is not taken for one of order %d (seed %d)', (built, specified, seed) => {
  const filter = new SimulatedFilter(specWith({ order: built }), { seed });
  const fit = fitSweep(specWith({ order: specified }), filter.measure(filter.sweepAxis()));
  expect(fit).toMatchObject({ status: 'ambiguous', reason: expect.stringMatching(MISSING) });
});

test('an open joint gets probes and then a stop, never a cut', () => {
  const tunings = [1, 2, 3, 4, 5].map((branch) => withOpenJoint(branch, { seed: branch, unkind: 'wired' }).tune());
  for (const { steps, advice } of tunings) {
    expect(steps.filter(({ purpose }) => purpose !== 'probe')).toEqual([]);
    expect(advice).toMatchObject({ next: null, reason: expect.stringMatching(/joint/) });
  }
  expect(tunings.some(({ advice }) => MISSING.test(advice.reason!))).toBe(true);
});

test('a pole that noise hid is believed once a quieter sweep shows it', () => {
  const narrow = specWith({ centerHz: 2e9 });
  const build = (seed, noiseDb) => new SimulatedFilter(narrow, { seed, noiseDb, offset: 0, scatter: 0.02 });
  const doubted = [1, 2, 3, 4].flatMap((seed) => {
    const tracker = new Tracker(narrow);
    const noisy = build(seed, -50);
    const { reason } = tracker.next(noisy.measure(noisy.sweepAxis(), ['S11', 'S21']));
    return MISSING.test(reason ?? '') ? { tracker, quiet: build(seed, -90) } : [];
  });
  expect(doubted).not.toEqual([]);
  for (const { tracker, quiet } of doubted) {
    const fit = tracker.next(quiet.measure(quiet.sweepAxis(), ['S11', 'S21']));
    expect(fit.status).toBe('ok');
    expect(worstError(narrow, fit, quiet)).toBeLessThan(0.12);
  }
});
