// What a design will really do, and what its builder should know beforehand.
import { formatHz, formatQuantity } from '../rf/quantity.ts';
import { linearAxis, type Trace, traceDb } from '../rf/sweep.ts';
import { bandEdges, passbandSpan } from './chebyshev.ts';
import { assessCompensation, type Compensation } from './compensation.ts';
import type { Filter } from './filter.ts';
import { describeLimit, limitsOf } from './limits.ts';
import { judge, type LimitVerdict } from './mask.ts';
import { circuitResponse } from './response.ts';
import type { Limit, Spec } from './spec.ts';
import { builtFilter, designFilter } from './synthesis.ts';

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

export interface Warning {
  kind:
    | 'blank'
    | 'compensation'
    | 'limits'
    | 'stock'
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

export interface Review {
  figures: Figures;
  /** Null for the paper's method. */
  compensation: Compensation | null;
  /** How the nominal lossy design stands against each limit. */
  limits: LimitVerdict[];
  /** Problems first. */
  warnings: Warning[];
}

const SMALLEST_CAPACITOR_F = 0.2e-12;
const STUB_OHM = { least: 15, most: 150 };
const STOCK_TOLERANCE = 0.05;
const SHALLOW_DB = 30;

const decibels = (db: number): string => `${db.toFixed(db < 1 ? 2 : 1)} dB`;
const percent = (share: number): string => `${formatQuantity(100 * share, '', 2)}%`;
const problem = (kind: Warning['kind'], text: string): Warning => ({ kind, level: 'problem', text });
const note = (kind: Warning['kind'], text: string): Warning => ({ kind, level: 'note', text });

function figuresOf(spec: Spec, filter: Filter): Figures {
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

/** On points of the limit's own, with more of them where it crosses the notch. */
function judgeNominal(spec: Spec, filter: Filter, limit: Limit): LimitVerdict {
  const near = passbandSpan(spec);
  const nearHz = linearAxis(near.fromHz, near.toHz, 301).filter((hz) => hz > limit.fromHz && hz < limit.toHz);
  const hz = Float64Array.from(new Set([...linearAxis(limit.fromHz, limit.toHz, 201), ...nearHz])).sort();
  const judged = judge(circuitResponse(spec, filter, hz, 'lossy'), [limit], spec).limits[0];
  return judged.verdict === 'incomplete' ? { ...judged, verdict: 'pass', reason: null } : judged;
}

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
  const offDesign = branches.flatMap((branch, index) => {
    const share = (branch.capacitanceF as number) / (design.branches[index].capacitanceF as number) - 1;
    return Math.abs(share) > STOCK_TOLERANCE
      ? `C${index + 1} is ${percent(Math.abs(share))} ${share > 0 ? 'over' : 'under'}`
      : [];
  });
  if (offDesign.length > 0) {
    warnings.push(
      problem(
        'stock',
        `${offDesign.join(', ')} the design value. A branch's width goes with the square of its capacitor, and no length corrects that.`,
      ),
    );
  }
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

export function reviewDesign(spec: Spec): Review {
  const filter = designFilter(spec);
  const figures = figuresOf(spec, filter);
  const compensation = spec.compensated ? assessCompensation(spec, filter) : null;
  const limits = limitsOf(spec).map((limit) => judgeNominal(spec, filter, limit));
  const missed = limits.filter((limit) => limit.verdict === 'fail');
  const warnings = [
    ...partWarnings(spec, filter),
    ...compensationWarnings(spec, compensation),
    ...methodWarnings(spec, figures),
  ];
  if (missed.length > 0) {
    const others = missed.length > 1 ? `, and ${missed.length - 1} more` : '';
    warnings.push(
      problem(
        'limits',
        `The nominal lossy design misses ${describeLimit(missed[0])} by ${decibels(-(missed[0].marginDb as number))}${others}.`,
      ),
    );
  }
  warnings.sort((a, b) => Number(b.level === 'problem') - Number(a.level === 'problem'));
  return { figures, compensation, limits, warnings };
}

/** The figures as label and value, for the page and the terminal alike. */
export function describeFigures({ figures, compensation }: Review): [label: string, value: string][] {
  const { edgeLosslessDb, edgeLossyDb, depthDb, upperDip } = figures;
  const described: [string, string][] = [
    ['Depth at the centre', decibels(depthDb)],
    ['Band edge, lossy', decibels(edgeLossyDb)],
  ];
  if (compensation) {
    const { passbandDb, passbandTargetDb, stopbandDb, stopbandTargetDb } = compensation;
    described.push(
      [`Lossless passband (≤ ${passbandTargetDb} dB)`, decibels(passbandDb)],
      [`Lossless rejection (≥ ${stopbandTargetDb} dB)`, decibels(stopbandDb)],
    );
  } else described.push(['Band edge, lossless', decibels(edgeLosslessDb)]);
  if (upperDip) described.push([`Upper dip at ${formatHz(upperDip.hz, 3)}`, decibels(upperDip.db)]);
  return described;
}
