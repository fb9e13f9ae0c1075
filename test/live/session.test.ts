import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { logStep } from '../../app/bench/history/log.ts';
import type { Work } from '../../app/bench/live/types.ts';
import { BUILT_IN_SPECS } from '../../app/design/parse-spec.ts';
import { type Sweep, traceDb } from '../../app/rf/sweep.ts';
import { writeTouchstone } from '../../app/rf/touchstone/write.ts';
import { openStore } from '../../db/store.ts';
import { type SimulatorOptions, startSimulator } from '../../drivers/simulator/simulator.ts';
import { startService } from '../../main/service/service.ts';
import { scratchFolder } from '../support/scratch.ts';

const spec = BUILT_IN_SPECS['paper-800'];
const PATIENTLY = { timeout: 60_000, interval: 20 };
const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** The service, with a prototype on an analyzer of its own whose filter the test can work on. */
async function benchWithAnalyzer(options: SimulatorOptions = {}) {
  const folder = scratchFolder();
  const db = join(folder, 'bench.sqlite');
  const analyzer = await startSimulator({ filter: { seed: 1 }, ...options });
  let service = await startService({ db });
  const store = openStore(db);
  cleanUps.push(
    () => store.close(),
    () => analyzer.close(),
    () => service.close(),
  );
  await service.calls.analyzer.connect.run({ resource: analyzer.resource });
  const id = await service.calls.design.addPrototype.run({ name: 'Unit 1', serial: '', spec });
  await service.calls.live.selectPrototype.run({ id });

  const phase = <Phase extends Work['phase']>(wanted: Phase) =>
    vi.waitFor(() => {
      const { work, advice } = service.calls.live.guidance.value ?? {};
      expect([work?.phase, advice?.waiting, service.calls.live.frame.value?.advised]).toEqual([wanted, false, true]);
      return work as Extract<Work, { phase: Phase }>;
    }, PATIENTLY);
  return {
    analyzer,
    store,
    id,
    phase,
    calls: () => service.calls,
    live: () => service.calls.live,
    truth: () => analyzer.filter.response(service.calls.live.frame.value!.reading.sweep.hz),
    kinds: () => store.effectiveLog(id).map(({ kind }) => kind),
    sweepAt: (index: number) => store.reading(store.effectiveLog(id).at(index)!.id).sweep,
    async advised() {
      const { branch, action, shiftHz } = (await phase('ready')).advised!;
      return { branch, action, shiftHz };
    },
    async sweeps(count: number) {
      const seen = new Set();
      await vi.waitUntil(() => seen.add(service.calls.live.frame.value?.arrivedAtMs).size > count, PATIENTLY);
    },
    /** Gives a function that saves a sweep into a watched folder, and waits until it is on the tuning screen. */
    async watchFolder() {
      const path = join(folder, 'saved');
      mkdirSync(path);
      await service.calls.replay.watchFolder.run({ path, feedsTuning: true });
      return async (name: string) => {
        const sweep = analyzer.filter.measure(analyzer.filter.sweepAxis(401));
        writeFileSync(join(path, name), writeTouchstone(sweep));
        await vi.waitUntil(() => service.calls.live.frame.value?.reading.instrument === name, PATIENTLY);
        return sweep;
      };
    },
    async takeUpAnother() {
      const id = await service.calls.design.addPrototype.run({ name: 'Unit 2', serial: '', spec });
      await service.calls.live.selectPrototype.run({ id });
    },
    async restart(whileStopped: () => unknown) {
      await service.close();
      whileStopped();
      service = await startService({ db });
    },
  };
}

/** Equal but for the analyzer's noise. */
function expectSweepOf(sweep: Sweep, truth: Sweep) {
  const worst = Math.max(...sweep.traces.S11!.map((value, index) => Math.abs(value - truth.traces.S11![index])));
  expect(worst).toBeLessThan(0.005);
}

describe('a step has its sweeps from before and after the work', () => {
  test('when the work comes first, and the key logs what was advised before it', async () => {
    const bench = await benchWithAnalyzer();
    const step = await bench.advised();
    const before = bench.truth();
    const { achievedShiftHz } = bench.analyzer.filter.apply(step);
    const changed = await bench.phase('changed');
    expect(changed).toMatchObject({
      asAdvised: true,
      advised: { branch: step.branch },
      moves: [{ branch: step.branch }],
    });
    expect(bench.kinds()).toEqual([]);

    await bench.live().logAdvised.run(step);
    await bench.phase('ready');
    expect(bench.kinds()).toEqual(['capture', 'step', 'capture']);
    expectSweepOf(bench.sweepAt(0), before);
    expectSweepOf(bench.sweepAt(2), bench.truth());
    const [logged] = bench.live().log.value.steps;
    expect(logged).toMatchObject({ ...step, amount: null });
    expect(Math.abs(logged.achievedShiftHz! - achievedShiftHz)).toBeLessThan(0.5e6);
  });

  test('when the key comes first, with a hand and an unplugged filter in between', async () => {
    const bench = await benchWithAnalyzer();
    const step = await bench.advised();
    const before = bench.truth();
    expect(await bench.live().logAdvised.run(step)).toBe(true);
    expect(() => bench.live().logAdvised.run(step)).toThrow('not logged');
    bench.analyzer.filter.disturb('hand', step.branch, 10);
    await bench.sweeps(15);
    bench.analyzer.connect('open');
    await bench.sweeps(40);
    expect(bench.kinds()).toEqual(['capture', 'step']);

    bench.analyzer.filter.apply(step);
    bench.analyzer.connect('filter');
    await bench.phase('ready');
    expect(bench.kinds()).toEqual(['capture', 'step', 'capture']);
    expectSweepOf(bench.sweepAt(0), before);
    expectSweepOf(bench.sweepAt(2), bench.truth());
  });

  test('when the key is pressed while the solder is still hot', async () => {
    const bench = await benchWithAnalyzer();
    const step = await bench.advised();
    const before = bench.truth();
    bench.analyzer.filter.apply(step);
    bench.analyzer.filter.disturb('hot-solder', step.branch, 30);
    await vi.waitUntil(() => bench.live().guidance.value?.advice?.waiting, PATIENTLY);
    expect(await bench.live().logAdvised.run(step)).toBe(false);
    await vi.waitFor(() => expect(bench.kinds()).toEqual(['capture', 'step', 'capture']), PATIENTLY);
    expectSweepOf(bench.sweepAt(0), before);
    expectSweepOf(bench.sweepAt(2), bench.truth());
  });

  test('when the sweeps are files that an analyzer saves into a folder', async () => {
    const bench = await benchWithAnalyzer();
    const { filter } = bench.analyzer;
    const save = await bench.watchFolder();
    const before = await save('1.s2p');
    const step = await bench.advised();
    filter.apply(step);
    const after = await save('2.s2p');
    await bench.phase('changed');
    await bench.live().logAdvised.run(step);
    await bench.phase('ready');
    expect(bench.store.effectiveLog(bench.id)).toMatchObject([{ source: 'file' }, step, { source: 'file' }]);
    expectSweepOf(bench.sweepAt(0), before);
    expectSweepOf(bench.sweepAt(2), after);
    expect(bench.live().frame.value!.staleAtMs).toBeNull();
  });

  test('when the bench is restarted in between, or another process logs the step', async () => {
    const bench = await benchWithAnalyzer();
    const step = await bench.advised();
    await bench.live().logAdvised.run(step);
    await bench.restart(() => bench.analyzer.filter.apply(step));
    const next = await bench.advised();
    expectSweepOf(bench.sweepAt(2), bench.truth());

    logStep(bench.store, bench.id, next, 'bench 2');
    await bench.phase('logged');
    bench.analyzer.filter.apply(next);
    await bench.phase('ready');
    expect(bench.kinds()).toEqual(['capture', 'step', 'capture', 'step', 'capture']);
    expectSweepOf(bench.sweepAt(4), bench.truth());
  });
});

describe('a sweep that is not of the filter as the step left it is never its sweep after', () => {
  test('under a hand, or with the filter unplugged', async () => {
    const bench = await benchWithAnalyzer();
    const step = await bench.advised();
    await bench.live().logAdvised.run(step);
    bench.analyzer.filter.disturb('hand', step.branch, 1000);
    await bench.sweeps(3);
    await vi.waitUntil(() => bench.live().guidance.value?.advice?.waiting, PATIENTLY);
    expect(() => bench.live().keepSweep.run()).toThrow('settled');
    bench.analyzer.connect('open');
    await bench.sweeps(3);
    expect(() => bench.live().keepSweep.run()).toThrow('Nothing gets through');
    expect(bench.kinds()).toEqual(['capture', 'step']);
  });

  test('unplugged, where there is no fit to lose', async () => {
    const bench = await benchWithAnalyzer({ corrected: false });
    await bench.phase('ready');
    const step = { branch: 2, action: 'cut', shiftHz: 5e6 } as const;
    await bench.live().logSteps.run([step]);
    bench.analyzer.connect('open');
    await bench.sweeps(3);
    await bench.phase('logged');
    bench.analyzer.filter.apply(step);
    bench.analyzer.connect('filter');
    await bench.phase('ready');
    expect(bench.kinds()).toEqual(['capture', 'step', 'capture']);
    expect(Math.max(...traceDb(bench.sweepAt(2).traces.S21!))).toBeGreaterThan(-10);
  });

  test('the file from before the step', async () => {
    const bench = await benchWithAnalyzer();
    const save = await bench.watchFolder();
    await save('1.s2p');
    await bench.live().logAdvised.run(await bench.advised());
    await bench.phase('logged');
    expect(() => bench.live().keepSweep.run()).toThrow('from before the step');
    await save('2.s2p');
    await bench.live().keepSweep.run();
    expect(bench.store.effectiveLog(bench.id).at(-1)).toMatchObject({ instrument: '2.s2p' });
  });
});

describe("one unit's sweep is not taken for the next one's", () => {
  test('its file leaves the bench with it', async () => {
    const bench = await benchWithAnalyzer();
    const save = await bench.watchFolder();
    await save('1.s2p');
    await bench.takeUpAnother();
    expect(bench.live().frame.value).toBeNull();
    await save('2.s2p');
    expect(bench.live().state.value).toMatchObject({ source: 'file', prototype: { name: 'Unit 2' } });
  });

  test('its filter gets no advice and is not stored, and the next one starts afresh', async () => {
    const bench = await leftOver();
    expect(bench.live().guidance.value).toMatchObject({ advice: null, work: { from: 'Unit 1' } });
    expect(() => bench.live().keepSweep.run()).toThrow();
    bench.analyzer.connect('open');
    await bench.phase('ready');
    bench.analyzer.connect('filter');
    await vi.waitUntil(() => bench.live().guidance.value?.work.phase === 'left-over', PATIENTLY);
    bench.analyzer.connect('open');
    await bench.sweeps(3);
    bench.analyzer.practice.mount(spec, 2);
    bench.analyzer.connect('filter');
    await vi.waitFor(async () => expect((await bench.phase('ready')).advised).not.toBeNull(), PATIENTLY);
  });

  test('unless the technician says that it is the same filter', async () => {
    const bench = await leftOver();
    await bench.live().claimFilter.run();
    expect((await bench.phase('ready')).advised).not.toBeNull();
  });

  async function leftOver() {
    const bench = await benchWithAnalyzer();
    await bench.phase('ready');
    await bench.live().keepSweep.run();
    await bench.takeUpAnother();
    await vi.waitUntil(() => bench.live().guidance.value?.work.phase === 'left-over', PATIENTLY);
    return bench;
  }
});

test('the step from the log is not offered until a sweep shows the filter that it is for', async () => {
  const bench = await benchWithAnalyzer();
  await bench.phase('ready');
  await bench.live().keepSweep.run();
  const step = await bench.advised();
  await bench.restart(() => bench.analyzer.connect('open'));
  expect((await bench.phase('ready')).advised).toBeNull();
  bench.analyzer.connect('filter');
  await vi.waitFor(async () => expect((await bench.advised()).branch).toBe(step.branch), PATIENTLY);
  bench.analyzer.connect('open');
  await vi.waitUntil(() => bench.live().guidance.value?.advice?.fit.status === 'no-fit', PATIENTLY);
  expect((await bench.advised()).branch).toBe(step.branch);
});

test('a filter that comes back from the grinder the other way round is not logged as four steps', async () => {
  const bench = await benchWithAnalyzer();
  const step = await bench.advised();
  bench.analyzer.filter.apply(step);
  bench.analyzer.filter.reverse();
  await bench.phase('turned');
  expect(() => bench.live().logAdvised.run(step)).toThrow('not logged');
  expect(() => bench.live().logSteps.run([step])).toThrow('other way round');
  bench.analyzer.filter.reverse();
  expect(await bench.phase('changed')).toMatchObject({ asAdvised: true, moves: [{ branch: step.branch }] });
});

test('work on another branch is not logged as the advised step, and a wrong entry can be undone', async () => {
  const bench = await benchWithAnalyzer();
  const step = await bench.advised();
  const before = bench.truth();
  const other = { branch: (step.branch % 5) + 1, action: 'cut', shiftHz: 2e6 } as const;
  bench.analyzer.filter.apply(other);
  expect(await bench.phase('changed')).toMatchObject({ asAdvised: false, moves: [{ branch: other.branch }] });
  expect(() => bench.live().logAdvised.run(step)).toThrow('not logged');

  await bench.live().logSteps.run([step]);
  await bench.phase('ready');
  expect(await bench.live().undo.run()).toMatchObject([step]);
  expect(() => bench.live().undo.run()).toThrow('no step to undo');
  await bench.phase('changed');
  await bench.live().logSteps.run([other]);
  await bench.phase('ready');
  expect(bench.store.effectiveLog(bench.id)).toMatchObject([{ kind: 'capture' }, other, { kind: 'capture' }]);
  expectSweepOf(bench.sweepAt(0), before);
  expectSweepOf(bench.sweepAt(2), bench.truth());
});

test('a touch is measured while it is held, and the log ends with the filter let go', async () => {
  const bench = await benchWithAnalyzer();
  await bench.phase('ready');
  const untouched = bench.truth();
  await bench.live().logSteps.run([{ branch: 2, action: 'touch' }]);
  bench.analyzer.filter.apply({ branch: 2, action: 'touch' });
  await vi.waitUntil(() => bench.live().guidance.value?.work.phase === 'release', PATIENTLY);
  expectSweepOf(bench.sweepAt(2), bench.analyzer.lastSweep!);
  bench.analyzer.filter.release();
  await bench.phase('ready');
  expect(bench.kinds()).toEqual(['capture', 'step', 'capture', 'capture']);
  expectSweepOf(bench.sweepAt(3), untouched);
});

test('with the cable pulled the sweep is stale, and nothing is logged by it', async () => {
  const bench = await benchWithAnalyzer();
  const step = await bench.advised();
  bench.analyzer.pullCable(60_000);
  await vi.waitUntil(() => bench.live().frame.value!.staleAtMs! <= Date.now(), PATIENTLY);
  expect(() => bench.live().logAdvised.run(step)).toThrow('stale');
  expect(() => bench.live().keepSweep.run()).toThrow('no fresh sweep');
  expect(bench.kinds()).toEqual([]);
});

test('an uncorrected sweep gets no advice and no pass, on the screen or in the log', async () => {
  const bench = await benchWithAnalyzer({ corrected: false });
  const limits = [{ parameter: 'S21', fromHz: 790e6, toHz: 810e6, maxDb: 0 }];
  await bench.calls().design.changeLimits.run({ prototypeId: bench.id, limits, reason: '' });
  await bench.sweeps(2);
  const { verdict, reading } = bench.live().frame.value!;
  expect(Math.max(...traceDb(reading.sweep.traces.S21!))).toBeLessThan(0);
  expect(verdict).toMatchObject({ verdict: 'incomplete', reason: expect.stringContaining('uncorrected') });
  expect((await bench.phase('ready')).advised).toBeNull();
  expect(bench.live().guidance.value!.advice!.fit).toMatchObject({ status: 'no-fit', branches: [] });
  await bench.live().keepSweep.run();
  expect(bench.store.prototype(bench.id).state).toBe('incomplete');
});

test('a sweep that passes under a hand cannot be stored as a pass', async () => {
  const bench = await benchWithAnalyzer();
  const limits = [{ parameter: 'S21', fromHz: 790e6, toHz: 810e6, maxDb: 0 }];
  await bench.calls().design.changeLimits.run({ prototypeId: bench.id, limits, reason: '' });
  await bench.phase('ready');
  bench.analyzer.filter.disturb('hand', 3, 20);
  await vi.waitUntil(() => bench.live().guidance.value?.advice?.waiting, PATIENTLY);
  expect(() => bench.live().keepSweep.run()).toThrow('settled');
  await bench.phase('ready');
  await bench.live().keepSweep.run();
  expect(bench.store.prototype(bench.id).state).toBe('pass');
});

test('the practice filter and a real prototype never meet, and simulated sweeps are labelled', async () => {
  const bench = await benchWithAnalyzer();
  await bench.phase('ready');
  await bench.live().keepSweep.run();
  expect(bench.store.prototype(bench.id)).toMatchObject({ practice: false, simulated: true });
  expect(() => bench.calls().practice.release.run()).toThrow('No practice filter');

  await bench.live().usePractice.run();
  expect(bench.live().state.value).toMatchObject({ source: 'practice', prototype: { practice: true } });
  const practiceResource = bench.calls().analyzer.status.value.resource!;
  await bench.calls().analyzer.connect.run({ resource: bench.analyzer.resource });
  expect(bench.live().state.value).toMatchObject({ source: 'analyzer', prototype: null });

  await bench.live().usePractice.run();
  await bench.live().selectPrototype.run({ id: bench.id });
  await bench.sweeps(2);
  expect(bench.live().state.value).toMatchObject({ source: 'analyzer', prototype: { id: bench.id } });
  await bench.calls().analyzer.connect.run({ resource: practiceResource });
  expect(bench.live().state.value.prototype).toBeNull();
});
