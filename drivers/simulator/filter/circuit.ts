/** How a branch's line ends: shorted behind a capacitor, open with no capacitor, or absent behind a coil and a trimmer. */
export const BRANCH_KINDS = ['ceramic', 'stub', 'lumped'] as const;

export const PICO = 1e-12;
export const NANO = 1e-9;
/** Stands for a short, and keeps the admittance matrix well scaled. */
export const LEAST_OHM = 1e-6;

/** What a technician can change. More of any of them lowers the resonance. */
export type Knob = 'lengthM' | 'tapeM' | 'ferruleF' | 'capacitanceF';

/** One shunt branch: a series arm from its tap on the main line, and then a length of line. */
export interface Branch {
  kind: (typeof BRANCH_KINDS)[number];
  /** Zero in a lumped branch. */
  lengthM: number;
  /** Copper tape beyond a stub's end. */
  tapeM: number;
  impedanceOhm: number;
  velocityMPerS: number;
  q: number;
  /** At the resonator's open end; solder adds to it. */
  ferruleF: number;
  /** The loss of whatever rests on the resonator. */
  leakSiemens: number;
  /** The series capacitor or trimmer; unused in a stub. */
  capacitanceF: number;
  /** The capacitor's own inductance, or a lumped branch's coil. */
  eslH: number;
  esrOhm: number;
  /** Across the whole series arm: the gap that the capacitor bridges. */
  gapF: number;
  /** From the main line to ground. */
  padF: number;
}

/** What lies between two neighbouring branches. */
export interface Span {
  /** Length and loss at the centre frequency. */
  degrees: number;
  lossDb: number;
  impedanceOhm: number;
  /** Stray capacitance between the two resonators. */
  couplingF: number;
  /** The bare wire at each end of the line. */
  leadH: number;
}

/** A branch's two nodes: its resonator's open end, and its tap on the main line. */
export interface Terminal {
  branch: number;
  at: 'end' | 'tap';
}

/** A field that reaches from one node to another. Where it is both electric and magnetic, it changes sign with frequency. */
export interface Stray {
  from: Terminal;
  to: Terminal;
  capacitanceF: number;
  /** The mutual reluctance, 1 / H. */
  perHenry: number;
}

/** A resonance of the enclosure, which every resonator's open end couples to. */
export interface HousingMode {
  hz: number;
  q: number;
  capacitanceF: number;
  couplingsF: number[];
}

export interface Feed {
  delayS: number;
  lossDb: number;
  connectorF: number;
}

/** A physical filter, from analyzer port 1. Plain data, so that it can be saved and copied. */
export interface Circuit {
  centerHz: number;
  z0Ohm: number;
  branches: Branch[];
  spans: Span[];
  strays: Stray[];
  housing: HousingMode | null;
  feeds: Feed[];
  /** From port to port, past the ladder. */
  leakage: { magnitude: number; radians: number };
}
