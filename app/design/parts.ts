// The lengths to cut to, for the capacitors at hand and for what is known of how such a build comes out.
import { kindOf } from '../branches/index.ts';
import { type Branch, refitBranch, tunedLengthM } from './filter.ts';
import type { Parts, Spec } from './spec.ts';
import { designFilter } from './synthesis.ts';

/**
 * What could leave a branch too high, where no cut can help: a capacitor that is smaller than it measured, and a
 * ceramic whose εr is 1% under its data sheet's. Parasitics only ever lower a branch.
 */
const CAPACITOR_DOUBT = 0.02;
const LENGTH_DOUBT = 0.005;
export const CALIPER_M = 1e-5;

export interface Allowances {
  /** Of a capacitor that was not measured. */
  toleranceF?: number;
  /** How far the branch will lie from where its circuit has it. */
  shiftHz?: number;
}

/** Just so long that tuning needs only cuts. */
export function lengthToCutM(
  spec: Spec,
  branch: Branch,
  capacitanceF: number | undefined,
  { toleranceF = 0, shiftHz = 0 }: Allowances = {},
): number {
  const leastF =
    capacitanceF &&
    Math.min(capacitanceF * (1 - CAPACITOR_DOUBT), Math.max(capacitanceF - toleranceF, capacitanceF / 2));
  const longestM = tunedLengthM(spec, branch, leastF, branch.resonanceHz - shiftHz);
  return Number((Math.ceil((longestM * (1 + LENGTH_DOUBT)) / CALIPER_M) * CALIPER_M).toFixed(5));
}

/** As recorded, else as designed. */
export function capacitorsOf(spec: Spec): Parts['capacitancesF'] {
  if (!kindOf(spec).parts.includes('capacitanceF')) return [];
  return spec.built?.capacitancesF ?? designFilter(spec).branches.map((branch) => branch.capacitanceF as number);
}

/** The spec of a build whose branches lie this far from their circuit's resonances, cut so that it still starts just low. */
export function withShifts(spec: Spec, shiftsHz: number[]): Spec {
  const capacitancesF = capacitorsOf(spec);
  const lengthsM = designFilter(spec).branches.map((branch, index) =>
    lengthToCutM(spec, branch, capacitancesF[index], { shiftHz: shiftsHz[index] }),
  );
  return { ...spec, built: { capacitancesF, lengthsM, shiftsHz: shiftsHz.map(Math.round) } };
}

/** The spec of a build that is cut to these lengths, and is known to start at these resonances then. */
export function withLengths(spec: Spec, lengthsM: number[], startHz: number[]): Spec {
  const capacitancesF = capacitorsOf(spec);
  const shiftsHz = designFilter(spec).branches.map((branch, index) =>
    Math.round(startHz[index] - refitBranch(spec, branch, capacitancesF[index], lengthsM[index]).resonanceHz),
  );
  return { ...spec, built: { capacitancesF, lengthsM, shiftsHz } };
}
