// What the columns of a table are, by the words of their names.
import type { Label } from '../capture/network.ts';
import { cellsOf, FREQUENCY_EXPONENTS, SEPARATORS, type Separator, startsAsNumber } from './cells.ts';

/** `magnitude` may be in dB or linear, and `unstated` anything. */
export type Quantity =
  'real' | 'imaginary' | 'db' | 'linear' | 'magnitude' | 'swr' | 'degrees' | 'radians' | 'unstated';

export interface TraceColumn {
  role: 'trace';
  /** Null where the name has no parameter. */
  ports: Pick<Label, 'to' | 'from'> | null;
  quantity: Quantity;
  /** Named as a loss, which most write as a positive number. */
  isLoss: boolean;
}

export type Column = { name: string } & (
  | TraceColumn
  | { role: 'frequency'; exponent: number | null }
  /** `unused` names a parameter in a form that cannot be judged, or is a memory trace. */
  | { role: 'unused' | 'other' | 'blank' }
);

const MAX_NAME_LENGTH = 120;
const MAX_COLUMNS = 256;

/** Of a name's words, in lower case. */
const FREQUENCY =
  /^(?:(?:data|sweep|rf) )?(?:f|freq|frequency|frequencies|frequenz|fréquence|stimulus|(?=[kmgt]?hz$))(?: ?\d+)?(?: in)? ?([kmgt]?hz)?$/;
/** S21, S_21, S(2,1), S[2,1] and S2,1. */
const PARAMETER = /S[\s_]?[([]?([1-9])[,;_]?\s?([1-9])(?!\d)[)\]]?/i;
/** A memory, or the trace after arithmetic with one or with its neighbouring points. */
const NOT_AS_MEASURED = /mem(ory|\d|\b)|S\d\d ?[-/*+] ?M\b|smooth/i;
const TRACE_NUMBER = /(trc|trace|tr|ch)\s?\d+/gi;

/** The first that matches counts. */
const QUANTITIES: [RegExp, Quantity | null][] = [
  [
    /\b(delay|gd|group|ohms?|[zy]|impedance|admittance|resistance|reactance|capacitance|inductance|dbm|limit|max|min)\b/,
    null,
  ],
  [/\b(rad|radians?)\b/, 'radians'],
  [/\b(deg|degrees?|u?phase?|ph|ang|angle|arg)\b|[°\ufffd]/, 'degrees'],
  [/\b(d ?b|log|logm|logmag|mlog|loss)\b/, 'db'],
  [/\bv?swr\b/, 'swr'],
  [/\b(re|real)\b|^ *r$/, 'real'],
  [/\b(im|imag|imaginary)\b|^ *i$/, 'imaginary'],
  [/\b(lin|linear|linmag|mlin)\b|\(u\)/, 'linear'],
  [/\b(mag|magnitude|abs|amp|amplitude|level)\b|\|/, 'magnitude'],
  [/^\W*(formatted data|data|value)?\W*$/, 'unstated'],
];

export function portsNamedIn(name: string): TraceColumn['ports'] {
  const match = PARAMETER.exec(name);
  return match && { to: Number(match[1]), from: Number(match[2]) };
}

export function columnOf(written: string): Column {
  const name = written.normalize('NFKC').replace(/^[!#%]\s*/, '');
  if (name === '') return { name, role: 'blank' };
  if (name.length > MAX_NAME_LENGTH) return { name, role: 'other' };
  const frequency = FREQUENCY.exec(
    name
      .toLowerCase()
      .replaceAll(/[^\p{L}\d]+/gu, ' ')
      .trim(),
  );
  if (frequency) return { name, role: 'frequency', exponent: FREQUENCY_EXPONENTS[frequency[1]] ?? null };
  const ports = portsNamedIn(name) ?? (/^insertion loss/i.test(name) ? { to: 2, from: 1 } : null);
  if (NOT_AS_MEASURED.test(name)) return { name, role: 'unused' };
  const words = name.replace(PARAMETER, ' ').replaceAll(TRACE_NUMBER, ' ').replaceAll('_', ' ').toLowerCase();
  const quantity = QUANTITIES.find(([pattern]) => pattern.test(words))?.[1];
  // Mixed-mode and other parameters, such as Sdd21 and Z11, and text that is only punctuation.
  const isForeign = !ports && (/[a-z]\d\d\b|^[ri]$/.test(words) || !/[a-z]/i.test(name));
  if (!quantity || isForeign) return { name, role: ports ? 'unused' : 'other' };
  return { name, role: 'trace', ports, quantity, isLoss: /\bloss\b/.test(words) };
}

/** A spreadsheet's #N/A, #DIV/0! and ##### are values that went wrong, not comments. */
export const COMMENT_MARK = /^([\s,;]*(?:"\s*)?)(?!#(?:N\/A|NV|[A-Z/0]+[!?]|#{3,})"?[\t,;][-+"\d])(?:[!#%]+|\/\/)\s*/;

/** A comma inside S(2,1) parts nothing, and neither does the blank before a unit. */
function namesOf(text: string, separator: Separator): string[] {
  const line = text.replaceAll(/(S[([]\d)[,;](\d)/gi, '$1$2');
  if (separator !== ' ' || line.includes('"')) return cellsOf(line, separator);
  return line.trim().split(/\S {2,}\S/.test(line) ? / {2,}/ : /\s+(?![\s([])/);
}

/** The columns, if the line is a header: one that names frequency and at least one trace. */
export function findHeading(line: string): Column[] | null {
  if (!/f|hz|stimulus/i.test(line)) return null;
  const text = line.replace(COMMENT_MARK, '$1');
  for (const separator of SEPARATORS) {
    if (!text.includes(separator)) continue;
    const names = namesOf(text, separator);
    if (names.length > MAX_COLUMNS || names.some(startsAsNumber)) continue;
    const columns = names.map(columnOf);
    const has = (...roles: Column['role'][]): boolean => columns.some(({ role }) => roles.includes(role));
    // Prose has such words too, so blanks part only a line in which nothing else stands.
    if (has('frequency') && has('trace', 'unused') && !(separator === ' ' && has('other'))) return columns;
  }
  return null;
}

const UNIT_CELL = /^[([]?([kmgt]?hz|db|deg|degrees|°|rad|re|im|real|imag|lin|mag|phase|u|)[)\]]?$/i;

/** The columns with the units that a second header row gives them, or null if the line is no such row. */
export function withUnitRow(columns: Column[], line: string): Column[] | null {
  for (const separator of SEPARATORS) {
    const units = cellsOf(line.replace(COMMENT_MARK, '$1'), separator).map((unit) => unit.replace(/^-$/, ''));
    if (units.length < 2 || units.length > MAX_COLUMNS || !units.every((unit) => UNIT_CELL.test(unit))) continue;
    // A name may span the two cells of a pair.
    const nameAt = (at: number): string => columns[at]?.name || (units[at] ? (columns[at - 1]?.name ?? '') : '');
    return Array.from({ length: Math.max(columns.length, units.length) }, (_, at) =>
      columnOf(`${nameAt(at)} ${units[at] ?? ''}`.trim()),
    );
  }
  return null;
}
