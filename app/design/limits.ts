import { formatHz } from '../rf/quantity.ts';
import { linearAxis, type Trace, traceDb } from '../rf/sweep.ts';
import { passbandSpan, type Span } from './chebyshev.ts';
import { circuitResponse } from './response.ts';
import type { Limit, Spec } from './spec.ts';
import { designFilter } from './synthesis.ts';

/** What a real filter may fall short of the nominal lossy design. docs/design.md states these. */
const ALLOWANCE = { stopbandDb: 4, passbandDb: 0.6, reflection: 0.2, widening: 0.28 };
/** The stopband is where the nominal design rejects this much, or the share of its depth where that is less. */
const STOPBAND = { db: 40, dbPerBranch: 10, shareOfDepth: 0.7 };
const PASSBAND_DB = 3;
const POINTS = 601;

/** Limits that the nominal lossy design meets, with room for the parts and parasitics of a real one. */
export function defaultLimits(spec: Spec): Limit[] {
  const span = passbandSpan(spec);
  const hz = linearAxis(span.fromHz, span.toHz, POINTS);
  const filter = designFilter(spec);
  const gridHz = 10 ** Math.floor(Math.log10(spec.bandwidthHz / 200));
  const onGrid = (at: number): number => Math.round(at / gridHz) * gridHz;
  const levels = (parameter: 'S11' | 'S21', axis: Float64Array): Float64Array =>
    traceDb(circuitResponse(spec, filter, axis, 'lossy').traces[parameter] as Trace);
  const within = (band: Span, parameter: 'S11' | 'S21'): Float64Array =>
    levels(parameter, linearAxis(band.fromHz, band.toHz, 121));
  const s21 = levels('S21', hz);
  const deepest = s21.indexOf(Math.min(...s21));

  const stopDb = Math.max(-STOPBAND.db, -STOPBAND.dbPerBranch * spec.order, STOPBAND.shareOfDepth * s21[deepest]);
  let [first, last] = [deepest, deepest];
  while (first > 0 && s21[first - 1] < stopDb) first--;
  while (last < POINTS - 1 && s21[last + 1] < stopDb) last++;
  const stopband = { fromHz: onGrid(hz[first]), toHz: onGrid(hz[last]) };
  const ceilingDb =
    Math.max(Math.max(...within(stopband, 'S21')), stopDb) + Math.min(ALLOWANCE.stopbandDb, -stopDb / 5);
  const limits: Limit[] = [{ parameter: 'S21', ...stopband, maxDb: Number(ceilingDb.toPrecision(3)) }];

  // A passband starts where the loss last exceeds 3 dB, or what the ripple or the far ends have anyway.
  const edgeDb = Math.min(Math.max(-PASSBAND_DB, stopDb / 2), -spec.rippleDb - 1, s21[0] - 1, s21[POINTS - 1] - 1);
  const stopped = hz.filter((_, point) => s21[point] < edgeDb || point === deepest);
  const widened = (edgeHz: number): number => onGrid(edgeHz + ALLOWANCE.widening * (edgeHz - spec.centerHz));
  const passbands = [
    { fromHz: onGrid(span.fromHz), toHz: widened(stopped[0]) },
    { fromHz: widened(stopped[stopped.length - 1]), toHz: onGrid(span.toHz) },
  ].filter((band) => band.fromHz < band.toHz);
  for (const band of passbands) {
    const floorDb = Math.min(...within(band, 'S21'), edgeDb) - ALLOWANCE.passbandDb;
    limits.push({ parameter: 'S21', ...band, minDb: Math.floor(10 * floorDb) / 10 });
  }
  for (const band of passbands) {
    const reflection = 10 ** (Math.max(...within(band, 'S11')) / 20) + ALLOWANCE.reflection;
    if (reflection < 1) limits.push({ parameter: 'S11', ...band, maxDb: Math.ceil(200 * Math.log10(reflection)) / 10 });
  }
  return limits;
}

const derived = new WeakMap<Spec, Limit[]>();

/** The spec's own limits, else those derived from its design. Cheap to call again with the same spec object. */
export function limitsOf(spec: Spec): Limit[] {
  const limits = spec.limits ?? derived.get(spec) ?? defaultLimits(spec);
  if (!spec.limits) derived.set(spec, limits);
  return limits;
}

/** A fresh filter can sit this far under its centre: the paper's full-wave models are up to 5.5% low. */
const FRESH_SHIFT = 0.065;
/** Beyond this, no analyzer has points enough to resolve the notch as well. */
const MOST_FRESH_BANDWIDTHS = 100;

/** A sweep that covers every limit and the notch of a filter not yet tuned, finely enough to be judged. */
export function suggestedSpan(spec: Spec): { startHz: number; stopHz: number; points: number } {
  const limits = limitsOf(spec);
  const { fromHz, toHz } = passbandSpan(spec);
  const freshHz = fromHz - Math.min(FRESH_SHIFT * fromHz, MOST_FRESH_BANDWIDTHS * spec.bandwidthHz);
  const lowestHz = Math.min(freshHz, ...limits.map((limit) => limit.fromHz));
  const highestHz = Math.max(toHz + Math.min(spec.bandwidthHz / 2, toHz / 50), ...limits.map((limit) => limit.toHz));
  const gridHz = 10 ** Math.floor(Math.log10(spec.bandwidthHz / 2));
  const startHz = Math.floor(lowestHz / gridHz) * gridHz || lowestHz;
  const stopHz = Math.ceil(highestHz / gridHz) * gridHz;
  // A single branch makes a notch far narrower than its ripple bandwidth.
  const needed = ((spec.order === 1 ? 250 : 25) * (stopHz - startHz)) / spec.bandwidthHz;
  return { startHz, stopHz, points: [401, 801, 1601, 3201, 6401].find((points) => points > needed) ?? 10_001 };
}

/** Such as: S21 ≤ -36 dB from 795 MHz to 803 MHz. */
export function describeLimit({ parameter, fromHz, toHz, maxDb, minDb }: Limit): string {
  const levels = [minDb !== undefined && `≥ ${minDb} dB`, maxDb !== undefined && `≤ ${maxDb} dB`].filter(Boolean);
  const band = fromHz === toHz ? `at ${formatHz(fromHz)}` : `from ${formatHz(fromHz)} to ${formatHz(toHz)}`;
  return `${parameter} ${levels.join(' and ')} ${band}`;
}
