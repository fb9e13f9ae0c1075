import {
  LIGHT_M_PER_S,
  phiForSlope,
  radiansPerM,
  resonanceHzOf,
  resonatingCapacitanceF,
  slopeOhmAt,
} from './resonator.ts';
import type { Spec } from './spec.ts';

export interface Branch {
  /** The lowpass prototype's element value. */
  g: number;
  /** Where the reactance vanishes. */
  resonanceHz: number;
  /** The reactance slope parameter, at the resonance. */
  slopeOhm: number;
  /** The resonator's electrical length, at the resonance. */
  phiDeg: number;
  /** Null for an open stub, which has no capacitor. */
  capacitanceF: number | null;
  lengthM: number;
  /** Of the ceramic line, or of the stub. */
  impedanceOhm: number;
}

/** A line of the ports' impedance between two branches. */
export interface Line {
  /** At the spec's centre. */
  degrees: number;
  lengthM: number;
}

/** The parts of a filter, from port 1. */
export interface Filter {
  branches: Branch[];
  lines: Line[];
}

const DEGREES_PER_RADIAN = 180 / Math.PI;

/** The parts that give a branch this slope at this resonance. */
export function realiseBranch(spec: Spec, g: number, slopeOhm: number, resonanceHz: number): Branch {
  const stub = spec.branchKind === 'stub';
  // An open quarter-wave stub has the slope πZ/4.
  const impedanceOhm = stub ? (4 * slopeOhm) / Math.PI : spec.resonator.impedanceOhm;
  const phi = stub ? Math.PI / 2 : phiForSlope(impedanceOhm, slopeOhm);
  return {
    g,
    resonanceHz,
    slopeOhm,
    phiDeg: phi * DEGREES_PER_RADIAN,
    capacitanceF: stub ? null : resonatingCapacitanceF(impedanceOhm, phi, resonanceHz),
    lengthM: phi / radiansPerM(spec.resonator.epsR, resonanceHz),
    impedanceOhm,
  };
}

/** What a ceramic branch becomes with other parts. */
export function refitBranch(spec: Spec, branch: Branch, capacitanceF: number, lengthM: number): Branch {
  const resonanceHz = resonanceHzOf(spec.resonator, capacitanceF, lengthM);
  const phi = radiansPerM(spec.resonator.epsR, resonanceHz) * lengthM;
  const slopeOhm = slopeOhmAt(branch.impedanceOhm, phi);
  return { ...branch, resonanceHz, slopeOhm, phiDeg: phi * DEGREES_PER_RADIAN, capacitanceF, lengthM };
}

export function realiseLine(spec: Spec, degrees: number): Line {
  return { degrees, lengthM: ((degrees / 360) * spec.velocityFactor * LIGHT_M_PER_S) / spec.centerHz };
}
