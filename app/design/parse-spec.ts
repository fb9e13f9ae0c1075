import { formatHz, formatQuantity } from '../rf/quantity.ts';
import { FieldError, type Range, readChoice, readFields, readNumber } from './fields.ts';
import { parseLimits } from './parse-limits.ts';
import { crossSectionImpedanceOhm, radiansPerM } from './resonator.ts';
import type { Parts, Spec } from './spec.ts';

const SPEC_KEYS = [
  'centerHz',
  'bandwidthHz',
  'order',
  'rippleDb',
  'z0',
  'branchKind',
  'resonator',
  'velocityFactor',
  'compensated',
  'built',
  'limits',
] as const;
const RESONATOR_KEYS = ['epsR', 'impedanceOhm', 'sideM', 'boreM', 'unloadedQ', 'blankLengthM', 'cutBudgetM'] as const;

const RANGES = {
  centerHz: { unit: 'Hz', least: 1e6, most: 1e11 },
  bandwidthHz: { unit: 'Hz', least: 1e3, most: 1e11 },
  order: { unit: '', least: 1, most: 11 },
  rippleDb: { unit: 'dB', least: 0.0001, most: 6 },
  z0: { unit: 'Ω', least: 1, most: 1000 },
  velocityFactor: { unit: '', least: 0.05, most: 1 },
  epsR: { unit: '', least: 1, most: 1000 },
  impedanceOhm: { unit: 'Ω', least: 0.5, most: 500 },
  sideM: { unit: 'm', least: 1e-4, most: 0.3 },
  boreM: { unit: 'm', least: 1e-5, most: 0.3 },
  unloadedQ: { unit: '', least: 5, most: 1e15 },
  blankLengthM: { unit: 'm', least: 1e-5, most: 100 },
  cutBudgetM: { unit: 'm', least: 0, most: 100 },
} satisfies Record<string, Range>;

const YES_OR_NO = { true: true, false: false, yes: true, no: false, 1: true, 0: false };
/** As a share of the centre. From here on, the stopband runs into the branches' next resonance. */
const TOO_WIDE = { ceramic: 1, stub: 1.5 };
const PAPER = { epsR: 37, impedanceOhm: 11.58, blankLengthM: 0.018 };
/** Microstrip on FR-4. */
const STUB = { epsR: 3.3, unloadedQ: 60 };
/** Of a quarter wave. The paper's 2 GHz prototype came out 5.5% low, and must be within reach. */
const CUT_BUDGET_SHARE = 0.12;

/** Reads the numbers of one object, each against its range. */
function numberReader<Key extends string>(
  fields: Partial<Record<Key, unknown>>,
  prefix: string,
): (key: Key & keyof typeof RANGES, fallback?: number) => number {
  return (key, fallback) =>
    fields[key] === undefined && fallback !== undefined ? fallback : readNumber(fields[key], RANGES[key], prefix + key);
}

function parseResonator(value: unknown, centerHz: number, stub: boolean): Spec['resonator'] {
  const fields = readFields(value ?? {}, RESONATOR_KEYS, 'resonator');
  const number = numberReader(fields, 'resonator.');
  const epsR = number('epsR', stub ? STUB.epsR : PAPER.epsR);
  let impedanceOhm = number('impedanceOhm', PAPER.impedanceOhm);
  if (fields.sideM !== undefined || fields.boreM !== undefined) {
    const [sideM, boreM] = [number('sideM'), number('boreM')];
    if (boreM >= sideM) throw new FieldError('resonator.boreM', 'must be smaller than the side');
    const computedOhm = crossSectionImpedanceOhm(epsR, sideM, boreM);
    if (fields.impedanceOhm === undefined)
      impedanceOhm = readNumber(computedOhm, RANGES.impedanceOhm, 'resonator.impedanceOhm');
    else if (Math.abs(impedanceOhm / computedOhm - 1) > 0.01) {
      const computed = formatQuantity(computedOhm, 'Ω');
      throw new FieldError('resonator.impedanceOhm', `the cross-section gives ${computed}; give one or the other`);
    }
  }
  const quarterWaveM = Math.PI / 2 / radiansPerM(epsR, centerHz);
  const rounded = (lengthM: number): number => Number(lengthM.toPrecision(2));
  const resonator = {
    epsR,
    impedanceOhm,
    // Conductor loss rules in a ceramic line, so that Q grows with the root of the frequency.
    unloadedQ: number('unloadedQ', stub ? STUB.unloadedQ : Math.round(475 * Math.sqrt(centerHz / 800e6))),
    blankLengthM: number('blankLengthM', stub ? rounded(1.2 * quarterWaveM) : PAPER.blankLengthM),
    cutBudgetM: number('cutBudgetM', rounded(CUT_BUDGET_SHARE * quarterWaveM)),
  };
  for (const key of ['blankLengthM', 'cutBudgetM'] as const) {
    const most = key === 'cutBudgetM' ? quarterWaveM : Math.max(1, 10 * quarterWaveM);
    if (resonator[key] > most) {
      throw new FieldError(
        `resonator.${key}`,
        `${formatQuantity(resonator[key], 'm')} is too long for such a resonator`,
      );
    }
  }
  return resonator;
}

function parseBuilt(value: unknown, spec: Spec): Parts {
  if (spec.branchKind === 'stub') throw new FieldError('built', 'open stubs have no capacitors to record');
  const fields = readFields(value, ['capacitancesF', 'lengthsM'], 'built');
  const list = (key: keyof typeof fields, range: Range): number[] => {
    const entries = fields[key];
    if (!Array.isArray(entries) || entries.length !== spec.order) {
      throw new FieldError(`built.${key}`, `must list ${spec.order} values, one for each resonator from port 1`);
    }
    return entries.map((entry, index) => readNumber(entry, range, `built.${key}[${index + 1}]`));
  };
  // No design has a capacitor whose reactance is a tenth of the lines' impedance.
  const mostF = 10 / (2 * Math.PI * spec.centerHz * Math.min(spec.z0, spec.resonator.impedanceOhm));
  const capacitancesF = list('capacitancesF', { unit: 'F', least: mostF / 1e6, most: mostF });
  if (fields.lengthsM === undefined) return { capacitancesF };
  const halfWaveM = Math.PI / radiansPerM(spec.resonator.epsR, spec.centerHz);
  return { capacitancesF, lengthsM: list('lengthsM', { unit: 'm', least: halfWaveM / 100, most: halfWaveM }) };
}

/** Checks a spec as it came from a file, a form or the database, and fills in the defaults. Its result parses to itself. */
export function parseSpec(value: unknown): Spec {
  const fields = readFields(value, SPEC_KEYS, 'spec');
  const number = numberReader(fields, '');
  const [centerHz, bandwidthHz, order] = [number('centerHz'), number('bandwidthHz'), number('order')];
  if (!Number.isInteger(order)) throw new FieldError('order', `must be a whole number, not ${order}`);
  if (order % 2 === 0) {
    throw new FieldError(
      'order',
      `must be odd, since an even Chebyshev order needs unequal port impedances; use ${order - 1} or ${order + 1}`,
    );
  }
  const branchKind = readChoice(
    fields.branchKind ?? 'ceramic',
    { ceramic: 'ceramic', stub: 'stub' } as const,
    'branchKind',
  );
  if (bandwidthHz >= TOO_WIDE[branchKind] * centerHz) {
    const widest = formatHz(TOO_WIDE[branchKind] * centerHz);
    throw new FieldError(
      'bandwidthHz',
      `${formatHz(bandwidthHz)} leaves no upper passband; it must be under ${widest}`,
    );
  }
  const spec: Spec = {
    centerHz,
    bandwidthHz,
    order,
    rippleDb: number('rippleDb', 0.1),
    z0: number('z0', 50),
    branchKind,
    resonator: parseResonator(fields.resonator, centerHz, branchKind === 'stub'),
    // Solid PTFE, as in semi-rigid cable.
    velocityFactor: number('velocityFactor', 0.695),
    compensated: readChoice(fields.compensated ?? false, YES_OR_NO, 'compensated'),
  };
  if (spec.compensated && branchKind === 'stub') {
    throw new FieldError(
      'compensated',
      'applies to ceramic branches only: stubs have no capacitors that load the line',
    );
  }
  if (fields.built !== undefined) spec.built = parseBuilt(fields.built, spec);
  if (fields.limits !== undefined) spec.limits = parseLimits(fields.limits);
  return spec;
}

/** The paper's three prototypes. It names no ripple; they have the default. */
export const BUILT_IN_SPECS = {
  'paper-800': parseSpec({ centerHz: 800e6, bandwidthHz: 20e6, order: 5 }),
  'paper-1300': parseSpec({ centerHz: 1300e6, bandwidthHz: 20e6, order: 5 }),
  'paper-2000': parseSpec({ centerHz: 2000e6, bandwidthHz: 20e6, order: 5 }),
};

/** The built-in spec of that name, in any letter case. */
export function builtInSpec(name: string): Spec | undefined {
  return Object.entries(BUILT_IN_SPECS).find(([known]) => known === name.trim().toLowerCase())?.[1];
}
