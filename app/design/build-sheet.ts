import type { Branch } from './filter.ts';
import { resonatingLengthM } from './resonator.ts';
import type { Parts, Spec } from './spec.ts';
import { builtFilter, designFilter } from './synthesis.ts';

/**
 * What could leave a branch too high, where no cut can help: a capacitor that is smaller than it measured, and a
 * ceramic whose εr is 1% under its data sheet's. Parasitics only ever lower a branch.
 */
const CAPACITOR_DOUBT = 0.02;
const LENGTH_DOUBT = 0.005;
export const CALIPER_M = 1e-5;

/** The spec of a filter built with these capacitors, each resonator left just so long that tuning needs only cuts. */
export function withMeasuredCapacitors(spec: Spec, capacitancesF: number[]): Spec & { built: Required<Parts> } {
  const lengthsM = designFilter(spec).branches.map(({ resonanceHz }, index) => {
    const longestM = resonatingLengthM(spec.resonator, capacitancesF[index] * (1 - CAPACITOR_DOUBT), resonanceHz);
    return Number((Math.ceil((longestM * (1 + LENGTH_DOUBT)) / CALIPER_M) * CALIPER_M).toFixed(5));
  });
  return { ...spec, built: { capacitancesF, lengthsM } };
}

export interface SheetRow {
  design: Branch;
  /** As it goes onto the board. */
  built: Branch;
  /** What 0.01 mm off the resonator raises the branch by. */
  hzPerHundredthMm: number;
}

/** From Z tan φ = 1/(ωC) with φ = ωl/v: dω/ω = −(dl/l) / (1 + sin 2φ / 2φ). It holds for a stub too, where φ = π/2. */
function hzPerMetre({ resonanceHz, lengthM, phiDeg }: Branch): number {
  const twoPhi = (phiDeg * Math.PI) / 90;
  return resonanceHz / lengthM / (1 + Math.sin(twoPhi) / twoPhi);
}

export function sheetRows(spec: Spec): SheetRow[] {
  const design = designFilter(spec);
  return builtFilter(spec).branches.map((built, index) => ({
    design: design.branches[index],
    built,
    hzPerHundredthMm: hzPerMetre(built) * CALIPER_M,
  }));
}

export interface SheetColumn {
  title: string;
  /** What is picked from stock or cut, as against what is there to check by. */
  toMake: boolean;
  cell(row: SheetRow): string;
}

/** The columns that apply to a spec, for the page and the terminal alike. */
export function sheetColumns(spec: Spec): SheetColumn[] {
  const column = (
    title: string,
    decimals: number,
    valueIn: (row: SheetRow) => number,
    toMake = false,
  ): SheetColumn => ({
    title,
    toMake,
    cell: (row) => valueIn(row).toFixed(decimals),
  });
  const picofarads = (branch: Branch): number => (branch.capacitanceF ?? 0) * 1e12;
  const parts =
    spec.branchKind === 'stub'
      ? [column('Stub (Ω)', 1, (row) => row.design.impedanceOhm, true)]
      : [
          column('φ (°)', 3, (row) => row.design.phiDeg),
          column('Capacitor (pF)', 3, (row) => picofarads(row.design), !spec.built),
        ];
  const asBuilt = [
    column('As built (pF)', 3, (row) => picofarads(row.built), true),
    column('Cut to (mm)', 2, (row) => row.built.lengthM * 1e3, true),
    column('Starts at (MHz)', 1, (row) => row.built.resonanceHz / 1e6),
  ];
  return [
    column('g', 4, (row) => row.design.g),
    column('Slope (Ω)', 1, (row) => row.design.slopeOhm),
    ...parts,
    column('Length (mm)', 3, (row) => row.design.lengthM * 1e3, !spec.built),
    ...(spec.built ? asBuilt : []),
    column('Tune to (MHz)', 2, (row) => row.design.resonanceHz / 1e6),
    column('MHz per 0.01\u00a0mm', 2, (row) => row.hzPerHundredthMm / 1e6),
  ];
}

export function describeMethod(spec: Spec): string {
  return `${spec.compensated ? 'Compensated design' : "The paper's method"}, ${spec.rippleDb} dB ripple, ${spec.z0} Ω ports`;
}
