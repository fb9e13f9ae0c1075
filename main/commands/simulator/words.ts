import { readChoice } from '../../../app/design/fields.ts';
import { FAULTS, type FaultKind } from '../../../drivers/simulator/faults.ts';
import type { Connection } from '../../../drivers/simulator/simulator.ts';
import { STANDARDS } from '../../../drivers/simulator/test-set.ts';

export function oneOf<Word extends string>(typed: string | undefined, words: readonly Word[], what: string): Word {
  return readChoice(typed, Object.fromEntries(words.map((word) => [word, word])), what);
}

export function parseConnection(typed: string | undefined): Connection {
  return oneOf(typed, ['filter', 'distinct', ...STANDARDS], 'The connection');
}

export function parseFault(typed: string | undefined): FaultKind {
  return oneOf(typed, FAULTS, 'The fault');
}
