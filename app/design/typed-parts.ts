import { kindOf } from '../branches/index.ts';
import { parseSpec } from './parse-spec.ts';
import { capacitorsOf, lengthToCutM } from './parts.ts';
import type { Parts, Spec } from './spec.ts';
import { type Stock, stockChoices } from './stock.ts';
import { designFilter } from './synthesis.ts';
import { withUnit } from './typed.ts';

/** Each from port 1, and blank where nothing was typed. */
export interface TypedParts {
  /** As measured, in pF. */
  capacitors?: string[];
  /** As cut, in mm. */
  lengths?: string[];
  /** Where given, each capacitor that was not measured is the nearest in it. */
  stock?: Stock;
}

/**
 * The spec with the parts that were typed. Other capacitors are those that it records, or else the design's. Other
 * lengths are worked out, unless they came with shifts and still have the capacitor that they were meant for.
 */
export function withTypedParts(spec: Spec, { capacitors = [], lengths = [], stock }: TypedParts): Spec {
  const { parts } = kindOf(spec);
  const { branches } = designFilter(spec);
  const measured = branches.map((_, index) =>
    parts.includes('capacitanceF') ? withUnit(capacitors[index], 'pF') : '',
  );
  const cut = branches.map((_, index) => (parts.includes('lengthM') ? withUnit(lengths[index], 'mm') : ''));
  const nearest = stock ? stockChoices(spec, stock).map(([choice]) => choice) : [];
  if (![...measured, ...cut, ...nearest].some(Boolean)) return spec;

  const recorded = spec.built;
  const typedF = capacitorsOf(spec).map((farads, index) => measured[index] || (nearest[index]?.capacitanceF ?? farads));
  const { capacitancesF } = parseSpec({ ...spec, built: { capacitancesF: typedF } }).built as Parts;
  const lengthsM = branches.map((branch, index) => {
    const planned = recorded?.shiftsHz && recorded.capacitancesF[index] === capacitancesF[index];
    const kept = planned ? recorded.lengthsM?.[index] : undefined;
    const allowances = { toleranceF: measured[index] ? 0 : stock?.toleranceF, shiftHz: recorded?.shiftsHz?.[index] };
    return cut[index] || (kept ?? lengthToCutM(spec, branch, capacitancesF[index], allowances));
  });
  return parseSpec({ ...spec, built: { ...recorded, capacitancesF, lengthsM } });
}
