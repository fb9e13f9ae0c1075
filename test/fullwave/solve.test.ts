import { describe, expect, test } from 'vitest';
import { LIGHT_M_PER_S } from '../../app/branches/line.ts';
import { refitBranch } from '../../app/design/filter.ts';
import { BUILT_IN_SPECS, parseSpec } from '../../app/design/parse-spec.ts';
import { circuitResponse } from '../../app/design/response.ts';
import type { Spec } from '../../app/design/spec.ts';
import { designFilter } from '../../app/design/synthesis.ts';
import { enforcePassivity } from '../../app/fullwave/assembly.ts';
import { boardModel } from '../../app/fullwave/board-model.ts';
import type { FieldSolver } from '../../app/fullwave/field-solver.ts';
import { readLayout } from '../../app/fullwave/layout.ts';
import { linesThrough, meshImpedanceOhm } from '../../app/fullwave/mesh.ts';
import { solveFields } from '../../app/fullwave/solve.ts';

const PAPER = BUILT_IN_SPECS['paper-800'];
const task = (spec: Spec, more = {}) =>
  ({
    spec,
    layout: readLayout(),
    mesh: 'coarse',
    signal: new AbortController().signal,
    onProgress() {},
    ...more,
  }) as const;

/** A board without strays, whose signals follow from a bounce diagram: two ports in series with a shorted line. */
function idealBoard(spec: Spec, lengthsM: number[], excitedPorts: number[] = []): FieldSolver {
  const { order, resonator } = spec;
  return {
    jobs: 2,
    identify: async () => 'a bounce diagram',
    async run({ ports, portOhm, topHz, durationS }, excited) {
      excitedPorts.push(excited);
      const pulse = (s: number) => Math.exp(-((s * topHz * 1.5 - 5) ** 2));
      const roundTripS = (2 * lengthsM[excited % order] * Math.sqrt(resonator.epsR)) / LIGHT_M_PER_S;
      const loopOhm = 2 * portOhm + resonator.impedanceOhm;
      const gamma = (2 * portOhm - resonator.impedanceOhm) / loopOhm;
      const amperesAt = (s: number) => {
        let sum = pulse(s);
        for (let trip = 1; trip * roundTripS < s; trip++)
          sum += (1 - gamma) * (-gamma) ** (trip - 1) * pulse(s - trip * roundTripS);
        return sum / loopOhm;
      };
      const stepS = 1 / (6 * topHz);
      const record = (startS: number, at: (s: number) => number) => {
        const values = Float64Array.from({ length: durationS / stepS }, (_, step) => at(startS + step * stepS));
        return { startS, stepS, values };
      };
      return ports.map((_, port) => {
        const amperes = (s: number) => (port % order === excited % order ? amperesAt(s) : 0);
        const volts = (s: number) => (port === excited ? pulse(s) : 0) - portOhm * amperes(s);
        // As on a Yee grid, the current is known half a step later.
        return { volts: record(0, volts), amperes: record(stepS / 2, amperes) };
      });
    },
  };
}

test.each([
  { order: 1, runs: 2 },
  { order: 4, runs: 4 },
  { order: 5, runs: 6, compensated: true },
])('a board without strays gives the circuit’s response and shifts: %j', async ({ runs, ...given }) => {
  const spec = parseSpec({ centerHz: 800e6, bandwidthHz: 20e6, ...given });
  const design = designFilter(spec);
  const branches = design.branches.map((branch) =>
    refitBranch(spec, branch, branch.capacitanceF!, 1.02 * branch.lengthM),
  );
  const [excited, progress]: number[][] = [[], []];
  const board = idealBoard(
    spec,
    branches.map((branch) => branch.lengthM),
    excited,
  );
  const solution = await solveFields(board, task(spec, { onProgress: (done: number) => progress.push(done) }));

  expect([excited.length, progress.at(-1)]).toEqual([runs, 1]);
  solution.branches.forEach(({ shiftHz }, index) => {
    expect(Math.abs(shiftHz - (branches[index].resonanceHz - design.branches[index].resonanceHz))).toBeLessThan(5e3);
  });
  const circuit = circuitResponse(spec, { ...design, branches }, solution.sweep.hz, 'lossless');
  for (const parameter of ['S11', 'S21', 'S12', 'S22'] as const) {
    const errors = solution.sweep.traces[parameter]!.map((part, at) => Math.abs(part - circuit.traces[parameter]![at]));
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  }
});

test('a run that fails stops the others, and is the cause that is told', async () => {
  let runs = 0;
  const failing: FieldSolver = {
    ...idealBoard(PAPER, []),
    run: (_model, _port, signal) =>
      new Promise((_, reject) => {
        if (++runs === 2) reject(new Error('the disk is full'));
        signal.onabort ??= () => reject(new Error('killed'));
      }),
  };
  await expect(solveFields(failing, task(PAPER))).rejects.toThrow('the disk is full');
  expect(runs).toBe(2);
});

test('gain is taken out even where no single port shows it', () => {
  // Each port gives back 98% of its power, but both driven in phase give 1.4 times the wave.
  const trace = () => Float64Array.of(0.7, 0, 0.4, 0);
  const sweep = {
    hz: Float64Array.of(1, 2),
    z0Ohm: 50,
    traces: { S11: trace(), S21: trace(), S12: trace(), S22: trace() },
  };
  expect(enforcePassivity(sweep)).toBeCloseTo(20 * Math.log10(1.4), 9);
  expect([...sweep.traces.S12]).toEqual([expect.closeTo(0.5, 9), 0, 0.4, 0]);
});

test('a square coaxial line of ratio 2 has the 36.8 Ω that conformal mapping gives', () => {
  const lines = linesThrough([0, 1, 3, 4], 0.1);
  const square = (from: number, to: number) => ({ from: [from, 0, from], to: [to, 0, to] }) as any;
  expect(meshImpedanceOhm([lines, [], lines], square(0, 4), square(1, 3)) / 36.81).toBeCloseTo(1, 1.7);
});

describe('a layout', () => {
  const model = (typed: object, spec = PAPER) => boardModel(spec, designFilter(spec), readLayout(typed), 'coarse');

  test.each([{}, { pitchM: '6' }, { pitchM: '6.3', rimM: '1.2' }, { padWidthM: '6,4', lidM: '2 mm' }])(
    'of %j is meshed in mirror symmetry, on which the runs rely',
    (typed) => {
      const [xs] = model(typed).linesM;
      expect(Math.max(...xs.map((x, at) => Math.abs(x + xs[xs.length - 1 - at])))).toBeLessThan(1e-12);
    },
  );

  test.each([
    [{ pitchM: '5' }, 'at least the side'],
    [{ padWidthM: '7' }, 'clear of the next pad'],
    [{ boardM: '3' }, 'room under the ferrule'],
    [{ rimM: '2' }, 'clear of the shield'],
    [{ lidM: 'low' }, 'lidM'],
  ])('of %j is refused', (typed, reason) => {
    expect(() => model(typed)).toThrow(reason);
  });

  test('is refused for stubs, and where it would take hours', () => {
    expect(() => model({}, parseSpec({ ...PAPER, branchKind: 'stub', resonator: {} }))).toThrow('ceramic');
    expect(() => model({}, parseSpec({ centerHz: 10e6, bandwidthHz: 1e5, order: 5 }))).toThrow('hours');
  });
});
