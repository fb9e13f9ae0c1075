// What a time-domain field solver is given, and what it answers. The row runs along x, the resonators along y, and z is up.

export type Point = [x: number, y: number, z: number];

/** In metres, on mesh lines. It may be flat. */
export interface Box {
  from: Point;
  to: Point;
}

export interface Dielectric {
  box: Box;
  epsR: number;
  muR: number;
  siemensPerM: number;
}

/** Stands on a metal floor, and is open at the sides. */
export interface FieldModel {
  linesM: [x: number[], y: number[], z: number[]];
  /** Whether the top is metal too. */
  lid: boolean;
  metals: Box[];
  dielectrics: Dielectric[];
  /** Upright sheets of `portOhm`, each with its positive end on top. */
  ports: Box[];
  portOhm: number;
  /** The pulse reaches from 0 Hz to here. */
  topHz: number;
  durationS: number;
}

/** Evenly spaced in time. */
export interface Signal {
  startS: number;
  stepS: number;
  values: Float64Array;
}

/** The current flows into the board. */
export interface PortSignals {
  volts: Signal;
  amperes: Signal;
}

export interface FieldSolver {
  /** How many runs may go on at once. */
  jobs: number;
  /** Its name and version. Throws, with how to get it, where it is not installed. */
  identify(): Promise<string>;
  /** Sends a pulse into one port, and records all. It rejects once `signal` has stopped it. */
  run(
    model: FieldModel,
    excited: number,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<PortSignals[]>;
}
