/** One shunt branch: a capacitor and a shorted ceramic line, or an open stub alone. */
export interface Branch {
  kind: 'ceramic' | 'stub';
  lengthM: number;
  impedanceOhm: number;
  velocityMPerS: number;
  q: number;
  /** At the resonator's open end; solder adds to it. */
  ferruleF: number;
  /** The loss of whatever rests on the resonator. */
  leakSiemens: number;
  /** The series capacitor; unused in a stub. */
  capacitanceF: number;
  eslH: number;
  esrOhm: number;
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
  feeds: Feed[];
  /** From port to port, past the ladder. */
  leakage: { magnitude: number; radians: number };
}
