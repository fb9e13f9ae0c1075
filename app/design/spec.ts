import type { Parameter } from '../rf/sweep.ts';

/** At least one of `maxDb` and `minDb` is set. */
export interface Limit {
  parameter: Parameter;
  fromHz: number;
  toHz: number;
  maxDb?: number;
  minDb?: number;
}

/** The parts as fitted, from port 1. */
export interface Parts {
  capacitancesF: number[];
  lengthsM?: number[];
}

/** A checked spec, with every default filled in. */
export interface Spec {
  /** The geometric mean of the band edges. */
  centerHz: number;
  bandwidthHz: number;
  order: number;
  rippleDb: number;
  z0: number;
  branchKind: 'ceramic' | 'stub';
  resonator: {
    epsR: number;
    impedanceOhm: number;
    unloadedQ: number;
    blankLengthM: number;
    /** The most effective length that tuning cuts may take off one resonator. */
    cutBudgetM: number;
  };
  /** Of the cable between the branches. */
  velocityFactor: number;
  /** Built to the compensated design, not by the paper's method. */
  compensated: boolean;
  /** Absent: as designed. */
  built?: Parts;
  /** Absent: derived from the design. */
  limits?: Limit[];
}
