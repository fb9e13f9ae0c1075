import { formatHz, formatQuantity } from '../rf/quantity.ts';
import { CALIPER_M } from './build-sheet.ts';
import type { Compensation } from './compensation.ts';
import { decibels, type Figures } from './figures.ts';
import type { Filter } from './filter.ts';
import { describeLimit } from './limits.ts';
import type { LimitVerdict } from './mask.ts';
import { resonatingLengthM } from './resonator.ts';
import type { Spec } from './spec.ts';
import { builtFilter, designFilter } from './synthesis.ts';

export interface Warning {
  kind:
    | 'blank'
    | 'compensation'
    | 'limits'
    | 'stock'
    | 'length'
    | 'parts'
    | 'depth'
    | 'narrow-band'
    | 'band-edge'
    | 'upper-dip'
    | 'order';
  /** `problem`: as specified, the filter cannot be built or will not do what is asked. */
  level: 'problem' | 'note';
  text: string;
}

const SMALLEST_CAPACITOR_F = 0.2e-12;
const STUB_OHM = { least: 15, most: 150 };
const STOCK_TOLERANCE = 0.05;
const SHALLOW_DB = 30;

const percent = (share: number): string => `${formatQuantity(100 * share, '', 2)}%`;
const problem = (kind: Warning['kind'], text: string): Warning => ({ kind, level: 'problem', text });
const note = (kind: Warning['kind'], text: string): Warning => ({ kind, level: 'note', text });

function partWarnings(spec: Spec, design: Filter): Warning[] {
  const { branches } = builtFilter(spec);
  const warnings: Warning[] = [];
  const longestM = Math.max(...branches.map((branch) => branch.lengthM));
  if (longestM > spec.resonator.blankLengthM) {
    const [needed, blank] = [longestM, spec.resonator.blankLengthM].map((lengthM) => formatQuantity(lengthM, 'm'));
    warnings.push(
      problem('blank', `A resonator needs ${needed}, and the blanks are ${blank}. Use longer blanks or a higher εr.`),
    );
  }
  if (spec.branchKind === 'stub') {
    const awkward = branches.find(({ impedanceOhm }) => impedanceOhm < STUB_OHM.least || impedanceOhm > STUB_OHM.most);
    if (!awkward) return warnings;
    const needed = formatQuantity(awkward.impedanceOhm, 'Ω', 3);
    return [
      ...warnings,
      problem('parts', `A stub needs ${needed}; printed lines reach about ${STUB_OHM.least} to ${STUB_OHM.most} Ω.`),
    ];
  }
  const smallestF = Math.min(...design.branches.map((branch) => branch.capacitanceF as number));
  if (smallestF < SMALLEST_CAPACITOR_F) {
    warnings.push(
      note(
        'parts',
        `A capacitor of ${formatQuantity(smallestF, 'F', 2)} is no larger than the stray capacitance around it.`,
      ),
    );
  }
  return warnings;
}

/** Of the parts as fitted, against the design's. */
function builtWarnings(spec: Spec, design: Filter): Warning[] {
  if (!spec.built) return [];
  const offValue: string[] = [];
  const offLength: string[] = [];
  builtFilter(spec).branches.forEach(({ capacitanceF, lengthM }, index) => {
    const wanted = design.branches[index];
    const share = (capacitanceF as number) / (wanted.capacitanceF as number) - 1;
    if (Math.abs(share) > STOCK_TOLERANCE)
      offValue.push(`${index + 1} is ${percent(Math.abs(share))} ${share > 0 ? 'over' : 'under'}`);
    const spareM = lengthM - resonatingLengthM(spec.resonator, capacitanceF as number, wanted.resonanceHz);
    const by = formatQuantity(Math.abs(spareM), 'm', 2);
    if (spareM < -CALIPER_M) offLength.push(`${index + 1} is ${by} short, which no cut mends`);
    if (spareM > spec.resonator.cutBudgetM + CALIPER_M)
      offLength.push(`${index + 1} is ${by} long, more than the cut budget`);
  });
  const warnings: Warning[] = [];
  if (offValue.length > 0) {
    const why = "A branch's width goes with the square of its capacitor, and no length corrects that.";
    warnings.push(problem('stock', `Capacitor ${offValue.join(', ')} the design value. ${why}`));
  }
  if (offLength.length > 0) warnings.push(problem('length', `Resonator ${offLength.join('; ')}.`));
  return warnings;
}

function compensationWarnings(spec: Spec, compensation: Compensation | null): Warning[] {
  if (!compensation || compensation.met) return [];
  const { passbandDb, passbandTargetDb, stopbandDb, stopbandTargetDb, idealStopbandDb } = compensation;
  const misses = [
    passbandDb > passbandTargetDb && `${decibels(passbandDb)} of passband loss, not ${decibels(passbandTargetDb)}`,
    stopbandDb < stopbandTargetDb && `${decibels(stopbandDb)} of rejection, not ${stopbandTargetDb} dB`,
  ].filter(Boolean);
  const cause =
    idealStopbandDb < stopbandTargetDb
      ? `The ideal curve of order ${spec.order} has only ${decibels(idealStopbandDb)} there: raise the order or the ripple.`
      : 'The capacitors load the line too much: narrow the band, or allow more ripple.';
  return [
    problem('compensation', `The compensated design misses its targets, with ${misses.join(', and ')}. ${cause}`),
  ];
}

/** The restrictions of the paper's sections 6 and 9, where the circuit shows that they bite. */
function methodWarnings(spec: Spec, { edgeLosslessDb, depthDb, upperDip }: Figures): Warning[] {
  const warnings: Warning[] = [];
  const ceramic = spec.branchKind === 'ceramic';
  const relative = spec.bandwidthHz / spec.centerHz;
  if (depthDb < SHALLOW_DB) {
    warnings.push(
      problem(
        'depth',
        `With a Q of ${spec.resonator.unloadedQ} the notch is only ${decibels(depthDb)} deep. Widen the band, or raise the order or the Q.`,
      ),
    );
  }
  if (relative > (ceramic ? 0.05 : 0.2)) {
    warnings.push(
      note(
        'narrow-band',
        `The band is ${percent(relative)} of the centre. Slopes and quarter-wave lines stand in for the ideal parts only in a narrow band, so expect a distorted response.`,
      ),
    );
  }
  if (!spec.compensated && edgeLosslessDb > spec.rippleDb + 0.5) {
    const remedy = ceramic ? ', as the capacitors load the line. The compensated design corrects this' : '';
    warnings.push(
      note(
        'band-edge',
        `Even without loss a band edge has ${decibels(edgeLosslessDb)}, not ${spec.rippleDb} dB${remedy}.`,
      ),
    );
  }
  if (upperDip && (relative > 0.01 || upperDip.db > 3)) {
    warnings.push(
      note(
        'upper-dip',
        `The upper passband dips by ${decibels(upperDip.db)} near ${formatHz(upperDip.hz, 3)}. Count on it up to ${formatHz(1.5 * spec.centerHz, 3)} only; a narrower band dips less.`,
      ),
    );
  }
  if (ceramic && spec.order > 5) {
    warnings.push(note('order', 'The paper tried order 5 only, and expects its approximations to worsen above that.'));
  }
  return warnings;
}

function limitWarnings(limits: LimitVerdict[]): Warning[] {
  const [first, ...others] = limits.filter((limit) => limit.verdict === 'fail');
  if (!first) return [];
  const miss = `${describeLimit(first)} by ${decibels(-(first.marginDb as number))}`;
  return [
    problem(
      'limits',
      `The nominal lossy design misses ${miss}${others.length > 0 ? `, and ${others.length} more` : ''}.`,
    ),
  ];
}

/** Problems first. */
export function warningsFor(
  spec: Spec,
  figures: Figures,
  compensation: Compensation | null,
  limits: LimitVerdict[],
): Warning[] {
  const design = designFilter(spec);
  return [
    ...partWarnings(spec, design),
    ...builtWarnings(spec, design),
    ...compensationWarnings(spec, compensation),
    ...limitWarnings(limits),
    ...methodWarnings(spec, figures),
  ].sort((a, b) => Number(b.level === 'problem') - Number(a.level === 'problem'));
}
