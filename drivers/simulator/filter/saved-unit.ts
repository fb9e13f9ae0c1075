import * as z from 'zod/mini';
import { BenchError } from '../../../app/rf/errors.ts';
import type { Unit } from './build.ts';

const VERSION = 1;

const positive = z.number().check(z.positive());
const amount = z.number().check(z.nonnegative());
const knobs = { lengthM: positive, ferruleF: amount, capacitanceF: amount };
const phasor = { magnitude: amount, radians: z.number() };

const savedUnit = z.object({
  version: z.literal(VERSION),
  seed: z.number(),
  steps: amount,
  bandwidthHz: positive,
  asBuilt: z.array(z.object(knobs)),
  residues: z.array(z.object({ ...phasor, delayS: amount })).check(z.length(2)),
  circuit: z.object({
    centerHz: positive,
    z0Ohm: positive,
    branches: z.array(
      z.object({
        ...knobs,
        kind: z.enum(['ceramic', 'stub']),
        impedanceOhm: positive,
        velocityMPerS: positive,
        q: positive,
        leakSiemens: amount,
        eslH: amount,
        esrOhm: amount,
        padF: amount,
      }),
    ),
    spans: z.array(z.object({ degrees: positive, lossDb: amount, impedanceOhm: positive, couplingF: amount })),
    feeds: z.array(z.object({ delayS: amount, lossDb: amount, connectorF: amount })).check(z.length(2)),
    leakage: z.object(phasor),
  }),
});

export function writeSavedUnit(unit: Unit): string {
  return JSON.stringify({ version: VERSION, ...unit });
}

export function readSavedUnit(saved: string): Unit {
  try {
    const { version: _, ...unit } = savedUnit.parse(JSON.parse(saved));
    const order = unit.circuit.branches.length;
    if (unit.asBuilt.length === order && unit.circuit.spans.length === order - 1) return unit;
  } catch {
    // Reported below, as every other kind of damage is.
  }
  throw new BenchError('The saved practice filter is damaged, or comes from a newer Notchbench.');
}
