import { LIGHT_M_PER_S } from '../../../app/design/resonator.ts';
import type { Spec } from '../../../app/design/spec.ts';
import { builtFilter } from '../../../app/design/synthesis.ts';
import { Random } from '../../../app/rf/random.ts';
import type { Branch, Circuit, Feed } from './circuit.ts';
import { type Knob, resonanceHz, settingFor } from './resonance.ts';

export interface BuildOptions {
  /** How far off all branches are, as a fraction of the centre: 1.1 bandwidths low, and at most 5%. */
  offset?: number;
  /** The standard deviation of each branch's own error, in bandwidths: 0.3. */
  scatter?: number;
  /** The capacitors' relative standard deviation: 0.03. */
  capacitorScatter?: number;
  /** A relative error on top of that, for all capacitors or for each: 0.15 is 15% too large. */
  capacitorError?: number | number[];
  /** Adds coupling between neighbours, connector mismatch, ten times the leakage and an imperfect calibration. */
  rough?: boolean;
  /** The spec's own parts and Q and nothing else: no parasitics, and no offset or scatter unless they are given. */
  ideal?: boolean;
}

/** What calibration leaves of a port's directivity. */
export interface Residue {
  magnitude: number;
  radians: number;
  delayS: number;
}

/** One physical filter, and all that must be kept to go on working on it. */
export interface Unit {
  seed: number;
  steps: number;
  bandwidthHz: number;
  circuit: Circuit;
  asBuilt: Record<Knob, number>[];
  /** The analyzer's, so they stay where they are when the filter is turned round. */
  residues: Residue[];
}

const PICO = 1e-12;
const NANO = 1e-9;

function nominalCircuit(spec: Spec): Circuit {
  const { branches, lines } = builtFilter(spec);
  const feed = (): Feed => ({ delayS: 0, lossDb: 0, connectorF: 0 });
  return {
    centerHz: spec.centerHz,
    z0Ohm: spec.z0,
    branches: branches.map(({ lengthM, impedanceOhm, capacitanceF }) => ({
      kind: spec.branchKind,
      lengthM,
      impedanceOhm,
      velocityMPerS: LIGHT_M_PER_S / Math.sqrt(spec.resonator.epsR),
      q: spec.resonator.unloadedQ,
      ferruleF: 0,
      leakSiemens: 0,
      capacitanceF: capacitanceF ?? 0,
      eslH: 0,
      esrOhm: 0,
      padF: 0,
    })),
    spans: lines.map(({ degrees }) => ({ degrees, lossDb: 0, impedanceOhm: spec.z0, couplingF: 0 })),
    feeds: [feed(), feed()],
    leakage: { magnitude: 0, radians: 0 },
  };
}

function addBranchParasitics(branch: Branch, partSize: number, random: Random): void {
  const between = (least: number, most: number): number => partSize * random.uniform(least, most);
  branch.q *= random.uniform(0.8, 1.2);
  if (branch.kind === 'stub') {
    branch.eslH = between(0.02, 0.1) * NANO;
    branch.esrOhm = random.uniform(0.02, 0.1);
    branch.padF = between(0.01, 0.04) * PICO;
    branch.ferruleF = between(0.02, 0.06) * PICO;
    return;
  }
  // A larger capacitor than 2 pF is chosen with less inductance, or it would resonate by itself near the notch.
  branch.eslH = between(0.3, 0.8) * NANO * Math.min(1, (2 * PICO) / branch.capacitanceF) ** 0.5;
  branch.esrOhm = random.uniform(0.2, 0.9);
  branch.padF = between(0.03, 0.12) * PICO;
  branch.ferruleF = between(0.15, 0.3) * PICO;
}

function addParasitics(circuit: Circuit, rough: boolean, random: Random): void {
  // Above 2 GHz, builders use smaller parts.
  const partSize = Math.min(1, 2e9 / circuit.centerHz);
  // Drawn either way, so that a seed gives the same filter with and without its roughness.
  const ifRough = (least: number, most: number): number => Number(rough) * partSize * random.uniform(least, most);
  for (const branch of circuit.branches) addBranchParasitics(branch, partSize, random);
  for (const span of circuit.spans) {
    span.degrees += random.normal(1.5, 1.5);
    span.impedanceOhm *= random.normal(1, 0.014);
    span.lossDb = random.uniform(0.02, 0.04);
    span.couplingF = ifRough(0.0005, 0.003) * PICO;
  }
  for (const feed of circuit.feeds) {
    feed.delayS = random.uniform(40, 400) * PICO;
    feed.lossDb = random.uniform(0.01, 0.08);
    feed.connectorF = ifRough(0.01, 0.05) * PICO;
  }
  const isolationDb = random.uniform(75, 90) - (rough ? 20 : 0);
  circuit.leakage = { magnitude: 10 ** (-isolationDb / 20), radians: random.uniform(-Math.PI, Math.PI) };
}

export function buildUnit(spec: Spec, seed: number, options: BuildOptions): Unit {
  const { ideal = false, rough = false, capacitorError = 0 } = options;
  const {
    offset = ideal ? 0 : -Math.min((1.1 * spec.bandwidthHz) / spec.centerHz, 0.05),
    // A very wide filter is not built any less exactly for being wide.
    scatter = ideal ? 0 : Math.min(0.3, (0.03 * spec.centerHz) / spec.bandwidthHz),
    capacitorScatter = ideal ? 0 : 0.03,
  } = options;
  const random = new Random(seed);
  const circuit = nominalCircuit(spec);
  const intendedHz = circuit.branches.map((_, index) => resonanceHz(circuit, index));
  if (!ideal) addParasitics(circuit, rough, random);
  circuit.branches.forEach((branch, index) => {
    const error = typeof capacitorError === 'number' ? capacitorError : (capacitorError[index] ?? 0);
    branch.capacitanceF *= (1 + error) * random.normal(1, capacitorScatter);
    const hz = intendedHz[index] + offset * spec.centerHz + random.normal(0, scatter * spec.bandwidthHz);
    branch.lengthM = settingFor(circuit, index, 'lengthM', Math.max(hz, spec.centerHz / 4));
  });
  const residues = circuit.feeds.map(() => ({
    magnitude: Number(rough && !ideal) * 10 ** (-random.uniform(46, 54) / 20),
    radians: random.uniform(-Math.PI, Math.PI),
    delayS: random.uniform(0.5, 3) * NANO,
  }));
  const asBuilt = circuit.branches.map(({ lengthM, ferruleF, capacitanceF }) => ({ lengthM, ferruleF, capacitanceF }));
  return { seed, steps: 0, bandwidthHz: spec.bandwidthHz, circuit, asBuilt, residues };
}
