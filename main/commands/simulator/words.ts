import { FAULTS, type FaultKind } from '../../../drivers/simulator/faults.ts';
import type { Connection } from '../../../drivers/simulator/simulator.ts';
import { STANDARDS } from '../../../drivers/simulator/test-set.ts';
import { oneOf } from '../arguments.ts';

export function parseConnection(typed: string | undefined): Connection {
  return oneOf(typed, ['filter', 'distinct', ...STANDARDS], 'The connection');
}

export function parseFault(typed: string | undefined): FaultKind {
  return oneOf(typed, FAULTS, 'The fault');
}
