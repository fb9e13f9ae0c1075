import type { Branch, Circuit } from './circuit.ts';
import { seriesReactanceOhm } from './nodal.ts';

/** What a technician can change. More of any of them lowers the resonance. */
export type Knob = 'lengthM' | 'ferruleF' | 'capacitanceF';

/** Stray capacitance to the neighbours counts as a branch's own. */
function strayF(circuit: Circuit, index: number): number {
  return (circuit.spans[index - 1]?.couplingF ?? 0) + (circuit.spans[index]?.couplingF ?? 0);
}

/** The branch's reactance without its losses; +∞ from its first pole on, so that there is only one zero to find. */
function reactanceOhm(branch: Branch, strayCapacitanceF: number, hz: number): number {
  const omega = 2 * Math.PI * hz;
  const radians = (omega * branch.lengthM) / branch.velocityMPerS;
  const openEnd = omega * (branch.ferruleF + strayCapacitanceF) * branch.impedanceOhm;
  const series = seriesReactanceOhm(branch, omega);
  if (branch.kind === 'stub') {
    const loadedRadians = radians + Math.atan(openEnd);
    return loadedRadians < Math.PI ? series - branch.impedanceOhm / Math.tan(loadedRadians) : Infinity;
  }
  const inductive = 1 / Math.tan(radians) - openEnd;
  return radians < Math.PI / 2 && inductive > 0 ? series + branch.impedanceOhm / inductive : Infinity;
}

/** Where a rising function passes through zero, or the end of the range that is nearest to it. */
function bisect(rising: (value: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

export function resonanceHz(circuit: Circuit, index: number): number {
  const branch = circuit.branches[index];
  const halfWaveHz = branch.velocityMPerS / (2 * branch.lengthM);
  return bisect((hz) => reactanceOhm(branch, strayF(circuit, index), hz), 0, halfWaveHz);
}

/** The reactance slope parameter, (f / 2) dX/df at resonance. */
export function slopeOhm(circuit: Circuit, index: number): number {
  const hz = resonanceHz(circuit, index);
  const step = 1e-6;
  const at = (ratio: number): number => reactanceOhm(circuit.branches[index], strayF(circuit, index), hz * ratio);
  return (at(1 + step) - at(1 - step)) / (4 * step);
}

/** The setting of one knob, no less than `least`, that brings a branch nearest to resonating at `hz`. */
export function settingFor(circuit: Circuit, index: number, knob: Knob, hz: number, least = 0): number {
  const trial = { ...circuit.branches[index] };
  const most = knob === 'lengthM' ? trial.velocityMPerS / (2 * hz) : trial[knob] + 10 / (hz * trial.impedanceOhm);
  const reactanceWith = (setting: number): number => {
    trial[knob] = setting;
    return reactanceOhm(trial, strayF(circuit, index), hz);
  };
  return bisect(reactanceWith, least, Math.max(most, least));
}
