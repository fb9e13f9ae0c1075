import { BenchError } from '../errors.ts';
import type { Trace } from '../sweep.ts';
import { printable } from '../text.ts';

export const MAX_FILE_BYTES = 256 * 2 ** 20;
export const MAX_POINTS = 500_001;
export const MAX_PORTS = 64;
/** Bounds the memory that many ports take: a four-port of `MAX_POINTS` fits. */
export const MAX_NUMBERS = 20_000_000;

export type ParameterKind = 'S' | 'Z' | 'Y' | 'H' | 'G';
export type NumberFormat = 'RI' | 'MA' | 'DB';

/** What a Touchstone file holds, as S-parameters at its own reference, fillers included. */
export interface Network {
  ports: number;
  /** Strictly rising. */
  hz: Float64Array;
  /** One for each port. */
  z0Ohm: number[];
  /** The matrix row by row: S11, S12, … S1n, S21, … */
  s: Trace[];
  /** How the file was written. */
  written: { version: string; kind: ParameterKind; format: NumberFormat; noisePoints: number };
  comments: string[];
  warnings: string[];
}

export function lineError(line: number, cause: string): BenchError {
  return new BenchError(`line ${line}: ${printable(cause)}`);
}

export function requireReadableSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES)
    throw new BenchError(`the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
}
