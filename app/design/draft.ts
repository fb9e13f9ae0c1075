// A spec while it is being typed: text in the units of the form's labels, blank where a default applies.
import type { Parameter } from '../rf/sweep.ts';
import { withMeasuredCapacitors } from './build-sheet.ts';
import { FieldError } from './fields.ts';
import { parseLimits } from './parse-limits.ts';
import { parseSpec } from './parse-spec.ts';
import type { Limit, Spec } from './spec.ts';
import { designFilter } from './synthesis.ts';

const SCALES = { MHz: 1e6, mm: 1e-3, pF: 1e-12, dB: 1, Ω: 1, '': 1 };
type LabelUnit = keyof typeof SCALES;

/** By the path that a FieldError names. */
export const DRAFT_UNITS = {
  centerHz: 'MHz',
  bandwidthHz: 'MHz',
  order: '',
  rippleDb: 'dB',
  z0: 'Ω',
  velocityFactor: '',
  'resonator.epsR': '',
  'resonator.impedanceOhm': 'Ω',
  'resonator.sideM': 'mm',
  'resonator.boreM': 'mm',
  'resonator.unloadedQ': '',
  'resonator.blankLengthM': 'mm',
  'resonator.cutBudgetM': 'mm',
} as const satisfies Record<string, LabelUnit>;
export type DraftPath = keyof typeof DRAFT_UNITS;
const PATHS = Object.keys(DRAFT_UNITS) as DraftPath[];

export type LimitDraft = { parameter: Parameter } & Record<'fromHz' | 'toHz' | 'maxDb' | 'minDb', string>;

export interface Draft {
  fields: Partial<Record<DraftPath, string>>;
  branchKind: Spec['branchKind'];
  compensated: boolean;
  /** As measured, from port 1. A blank among others is the design's value. */
  capacitors: string[];
  /** As cut. A blank is the length on the build sheet. */
  lengths: string[];
  /** Null: derived from the design. */
  limits: LimitDraft[] | null;
}

export const BLANK_LIMIT: LimitDraft = { parameter: 'S21', fromHz: '', toHz: '', maxDb: '', minDb: '' };

/** A plain number takes the label's unit. One with a unit or an exponent, such as 8e8, speaks for itself. */
function withUnit(text: string | undefined, unit: LabelUnit): string {
  const trimmed = text?.trim() ?? '';
  return /^[^a-z]*\d[.,]?$/i.test(trimmed) && SCALES[unit] !== 1 ? `${trimmed} ${unit}` : trimmed;
}

export function inUnit(value: number | undefined, unit: LabelUnit, digits = 15): string {
  return value === undefined ? '' : String(Number((value / SCALES[unit]).toPrecision(digits)));
}

export function valueAt(spec: Spec, path: DraftPath): number | undefined {
  const [outer, inner] = path.split('.');
  return (inner ? spec.resonator[inner as keyof Spec['resonator']] : spec[outer as keyof Spec]) as number | undefined;
}

export function draftOfLimits(limits: Limit[]): LimitDraft[] {
  return limits.map(({ parameter, fromHz, toHz, maxDb, minDb }) => ({
    parameter,
    fromHz: inUnit(fromHz, 'MHz'),
    toHz: inUnit(toHz, 'MHz'),
    maxDb: inUnit(maxDb, 'dB'),
    minDb: inUnit(minDb, 'dB'),
  }));
}

function limitsOfDraft(rows: LimitDraft[]): Limit[] {
  return parseLimits(
    rows.map((row) => ({ ...row, fromHz: withUnit(row.fromHz, 'MHz'), toHz: withUnit(row.toHz, 'MHz') })),
  );
}

export function draftOf(spec: Spec): Draft {
  const { centerHz, bandwidthHz, order, branchKind, compensated, built, limits } = spec;
  const required = { centerHz, bandwidthHz, order };
  const defaults = parseSpec({ ...required, branchKind });
  const given = PATHS.filter((path) => path in required || valueAt(spec, path) !== valueAt(defaults, path));
  const sheetLengthsM = built && withMeasuredCapacitors(spec, built.capacitancesF).built.lengthsM;
  return {
    fields: Object.fromEntries(given.map((path) => [path, inUnit(valueAt(spec, path), DRAFT_UNITS[path])])),
    branchKind,
    compensated,
    capacitors: built?.capacitancesF.map((farads) => inUnit(farads, 'pF')) ?? [],
    lengths:
      built?.lengthsM?.map((lengthM, index) => (lengthM === sheetLengthsM?.[index] ? '' : inUnit(lengthM, 'mm'))) ?? [],
    limits: limits ? draftOfLimits(limits) : null,
  };
}

/** The design alone, without the draft's limits and parts. */
function designOfDraft({ fields, branchKind, compensated }: Draft): Spec {
  const resonator: Record<string, string> = {};
  const typed: Record<string, unknown> = {
    branchKind,
    compensated: compensated && branchKind === 'ceramic',
    resonator,
  };
  for (const path of PATHS) {
    const [outer, inner] = path.split('.');
    (inner ? resonator : typed)[inner ?? outer] = withUnit(fields[path], DRAFT_UNITS[path]);
  }
  return parseSpec(typed);
}

/** The spec with the parts that were typed, in pF and mm. Where none was, it stays as it is. */
export function withTypedParts(spec: Spec, capacitors: string[], lengths: string[]): Spec {
  const [typedCapacitors, typedLengths] = [capacitors, lengths].map((texts, place) =>
    Array.from({ length: spec.order }, (_, index) => withUnit(texts[index], place === 0 ? 'pF' : 'mm')),
  );
  if (![...typedCapacitors, ...typedLengths].some(Boolean)) return spec;
  const capacitancesF = designFilter(spec).branches.map(
    (branch, index) => typedCapacitors[index] || branch.capacitanceF,
  );
  const measured = parseSpec({ ...spec, built: { capacitancesF } }).built?.capacitancesF as number[];
  const lengthsM = withMeasuredCapacitors(spec, measured).built.lengthsM.map(
    (lengthM, index) => typedLengths[index] || lengthM,
  );
  return parseSpec({ ...spec, built: { capacitancesF, lengthsM } });
}

/** All of a draft that can be read, so that a slip in one limit does not hide the design. With errors, it is only to look at. */
export function readDraft(draft: Draft): { spec: Spec | null; errors: FieldError[] } {
  const { capacitors, lengths, limits } = draft;
  const errors: FieldError[] = [];
  const checked = <Value>(read: () => Value): Value | null => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      errors.push(error);
      return null;
    }
  };
  const design = checked(() => designOfDraft(draft));
  if (!design) return { spec: null, errors };
  const built = design.branchKind === 'ceramic' ? checked(() => withTypedParts(design, capacitors, lengths)) : null;
  const own = limits && checked(() => limitsOfDraft(limits));
  return { spec: { ...(built ?? design), ...(own && { limits: own }) }, errors };
}
