import { linearAxis, type Trace, traceDb } from '../rf/sweep.ts';
import { bandEdges } from './chebyshev.ts';
import type { Filter } from './filter.ts';
import { circuitResponse } from './response.ts';
import type { Spec } from './spec.ts';

/** Losses in dB, computed from the circuit model. */
export interface Figures {
  /** The worse of the two specified band edges. */
  edgeLosslessDb: number;
  edgeLossyDb: number;
  /** At the centre, with loss. */
  depthDb: number;
  /** The worst loss around twice the centre, where each resonator is half a wave long. Null for stubs, which have none. */
  upperDip: { hz: number; db: number } | null;
}

export function figuresOf(spec: Spec, filter: Filter): Figures {
  const lossesAt = (hz: Float64Array, loss: 'lossless' | 'lossy'): Float64Array =>
    traceDb(circuitResponse(spec, filter, hz, loss).traces.S21 as Trace).map((db) => -db);
  const edges = Float64Array.from(Object.values(bandEdges(spec)));
  const upperHz = linearAxis(1.4 * spec.centerHz, 2.2 * spec.centerHz, 401);
  const upper = lossesAt(upperHz, 'lossy');
  const dipDb = Math.max(...upper);
  return {
    edgeLosslessDb: Math.max(...lossesAt(edges, 'lossless')),
    edgeLossyDb: Math.max(...lossesAt(edges, 'lossy')),
    depthDb: lossesAt(Float64Array.of(spec.centerHz), 'lossy')[0],
    upperDip: spec.branchKind === 'stub' ? null : { hz: upperHz[upper.indexOf(dipDb)], db: dipDb },
  };
}

export function decibels(db: number): string {
  // So deep, leakage decides and not the circuit.
  if (db > 140) return 'over 140 dB';
  return `${db.toFixed(db < 1 ? 2 : 1)} dB`;
}
