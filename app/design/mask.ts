import { firstAtOrAbove, interpolateCubic, interpolateLinear } from '../rf/interpolate.ts';
import { formatHz } from '../rf/quantity.ts';
import { magnitudeDb, type Sweep, type Trace } from '../rf/sweep.ts';
import type { Limit, Spec } from './spec.ts';

export type Outcome = 'pass' | 'fail' | 'incomplete';

export interface LimitVerdict extends Limit {
  verdict: Outcome;
  /** Negative fails. Of the part that was measured; null where none was. */
  marginDb: number | null;
  /** Where the margin is least, and the level there. */
  worstHz: number | null;
  worstDb: number | null;
  /** Why it is incomplete. */
  reason: string | null;
}

export interface Verdict {
  /** One failed limit fails the filter, even where others could not be judged. */
  verdict: Outcome;
  /** The least of the limits' margins. It can be positive in an incomplete verdict. */
  marginDb: number | null;
  /** Why the sweep cannot tell, for the whole or for a limit. */
  reason: string | null;
  limits: LimitVerdict[];
}

type Band = Pick<Spec, 'centerHz' | 'bandwidthHz' | 'z0'>;

/** Points must be this close: as a share of the bandwidth, or of their distance from the centre where that is more. */
const COARSEST_STEP = 1 / 8;
/** In bandwidths. Files round their frequencies, so a sweep may end this far short of a limit. */
const COVERAGE_SLACK = 1e-4;
/** What the trace may be suspected to exceed a limit by between its points, before a pass is withheld. */
const DOUBT_DB = 0.1;

/** The point of a trace that comes closest to a limit so far. */
interface Worst {
  marginDb: number;
  hz: number;
  db: number;
  /** The margin if the trace does the worst that its bends suggest between the points. */
  doubtedDb: number;
}

/** A ceiling has the side +1 and a floor -1: the worse value is the one that is greater when multiplied by it. */
interface Bound {
  db: number;
  side: 1 | -1;
}

function note(worst: Worst, bound: Bound, hz: number, db: number, doubtDb: number): void {
  const marginDb = bound.side * (bound.db - db);
  if (marginDb < worst.marginDb) Object.assign(worst, { marginDb, hz, db });
  worst.doubtedDb = Math.min(worst.doubtedDb, marginDb - doubtDb);
}

function powerAt(trace: Trace, point: number): number {
  return trace[2 * point] ** 2 + trace[2 * point + 1] ** 2;
}

/** The worst of the points from `first` up to `end`. The trace may peak beside it, as a parabola through it does. */
function noteSamples(worst: Worst, bound: Bound, hz: Float64Array, trace: Trace, first: number, end: number): void {
  let found = -1;
  let greatest = Number.NEGATIVE_INFINITY;
  for (let point = first; point < end; point++) {
    const signed = bound.side * powerAt(trace, point);
    if (signed > greatest && Number.isFinite(signed)) {
      greatest = signed;
      found = point;
    }
  }
  if (found < 0) return;
  const [before, peak, after] = [found - 1, found, found + 1].map((point) => Math.sqrt(powerAt(trace, point)));
  const db = magnitudeDb(peak, 0);
  const rise = (after - before) ** 2 / (8 * (2 * peak - before - after));
  const isPeak = found > first && found < end - 1 && Number.isFinite(rise);
  note(worst, bound, hz[found], db, isPeak ? Math.abs(magnitudeDb(Math.max(peak + rise, 0), 0) - db) : 0);
}

/**
 * The trace at a limit's own end, which on a skirt is decibels worse than the nearest point inside. A skirt is smooth
 * in decibels and the flank of a null in magnitude, so the worse of the two counts. Phase, which cables turn, plays no part.
 */
function noteEnd(worst: Worst, bound: Bound, hz: Float64Array, trace: Trace, atHz: number): void {
  const magnitudeAt = (point: number): number => Math.sqrt(powerAt(trace, point));
  const dbAt = (point: number): number => magnitudeDb(magnitudeAt(point), 0);
  const byDb = interpolateCubic(hz, dbAt, atHz);
  const byMagnitude = magnitudeDb(interpolateCubic(hz, magnitudeAt, atHz), 0);
  const db = bound.side * Math.max(bound.side * byDb, bound.side * byMagnitude);
  note(worst, bound, atHz, db, Math.abs(byDb - interpolateLinear(hz, dbAt, atHz)) / 2);
}

/** What makes the points around a limit unfit to interpolate between, if anything. */
function flawOf(hz: Float64Array, trace: Trace, first: number, end: number, limit: Limit, band: Band): string | null {
  for (let point = Math.max(first - 2, 0); point < Math.min(end + 2, hz.length); point++) {
    if (!Number.isFinite(powerAt(trace, point))) return `${limit.parameter} is not a number at ${formatHz(hz[point])}`;
  }
  const slackHz = COVERAGE_SLACK * band.bandwidthHz;
  for (let point = Math.max(first, 1); point <= Math.min(end, hz.length - 1); point++) {
    const [leftHz, rightHz] = [hz[point - 1], hz[point]];
    if (rightHz <= limit.fromHz + slackHz || leftHz >= limit.toHz - slackHz) continue;
    const neededHz = COARSEST_STEP * Math.max(band.bandwidthHz, leftHz - band.centerHz, band.centerHz - rightHz);
    if (rightHz - leftHz > neededHz + slackHz) {
      const [step, needed] = [formatHz(rightHz - leftHz, 3), formatHz(neededHz, 3)];
      return `the sweep is too coarse: its points are ${step} apart near ${formatHz(leftHz, 4)}, and must be within ${needed}`;
    }
  }
  return null;
}

function unjudged(limit: Limit, reason: string): LimitVerdict {
  return { ...limit, verdict: 'incomplete', marginDb: null, worstHz: null, worstDb: null, reason };
}

function judgeLimit(sweep: Sweep, limit: Limit, band: Band): LimitVerdict {
  const { hz } = sweep;
  const trace = sweep.traces[limit.parameter];
  if (!trace || hz.length === 0) return unjudged(limit, `${limit.parameter} was not measured`);
  if (!(Math.abs(sweep.z0Ohm / band.z0 - 1) < 1e-3)) {
    return unjudged(limit, `the sweep refers to ${sweep.z0Ohm} Ω and the limits to ${band.z0} Ω`);
  }
  const slackHz = COVERAGE_SLACK * band.bandwidthHz;
  const coveredEnds = [limit.fromHz, limit.toHz].filter(
    (at) => at >= hz[0] - slackHz && at <= hz[hz.length - 1] + slackHz,
  );
  const first = firstAtOrAbove(hz, limit.fromHz);
  let end = firstAtOrAbove(hz, limit.toHz);
  if (hz[end] === limit.toHz) end++;
  const flaw = flawOf(hz, trace, first, end, limit, band);

  const worst: Worst = { marginDb: Number.POSITIVE_INFINITY, hz: 0, db: 0, doubtedDb: Number.POSITIVE_INFINITY };
  for (const [db, side] of [
    [limit.maxDb, 1],
    [limit.minDb, -1],
  ] as const) {
    if (db === undefined) continue;
    noteSamples(worst, { db, side }, hz, trace, first, end);
    if (flaw === null) for (const at of coveredEnds) noteEnd(worst, { db, side }, hz, trace, at);
  }

  let reason = flaw;
  if (coveredEnds.length < 2) reason = `the sweep does not cover ${formatHz(limit.fromHz)} to ${formatHz(limit.toHz)}`;
  if (reason === null && worst.doubtedDb < -DOUBT_DB) {
    reason = `the sweep is too coarse for so small a margin near ${formatHz(worst.hz, 4)}: use more points`;
  }
  if (!Number.isFinite(worst.marginDb)) return unjudged(limit, reason ?? 'the limit has no level');
  const measured = { marginDb: worst.marginDb, worstHz: worst.hz, worstDb: worst.db };
  if (worst.marginDb < 0) return { ...limit, verdict: 'fail', ...measured, reason: null };
  return { ...limit, verdict: reason === null ? 'pass' : 'incomplete', ...measured, reason };
}

function summarise(limits: LimitVerdict[]): Verdict {
  const margins = limits.flatMap((limit) => limit.marginDb ?? []);
  const reasons =
    limits.length === 0 ? ['there are no limits'] : [...new Set(limits.flatMap((limit) => limit.reason ?? []))];
  const failed = limits.some((limit) => limit.verdict === 'fail');
  return {
    verdict: failed ? 'fail' : reasons.length > 0 ? 'incomplete' : 'pass',
    marginDb: margins.length > 0 ? Math.min(...margins) : null,
    reason: reasons.length > 0 ? reasons.slice(0, 2).join('; ') : null,
    limits,
  };
}

/** A sweep without error correction shows the cables as much as the filter: it neither passes nor fails. */
export function underCalibration(verdict: Verdict, calibration: string): Verdict {
  if (calibration !== 'uncorrected') return verdict;
  const reason = 'the sweep is uncorrected: calibrate the analyzer';
  return summarise(verdict.limits.map((limit) => ({ ...limit, verdict: 'incomplete', reason })));
}

/** Holds a sweep against limits. `band` is the spec, whose bandwidth says how fine the sweep must be. */
export function judge(sweep: Sweep, limits: Limit[], band: Band, calibration = 'unknown'): Verdict {
  return underCalibration(summarise(limits.map((limit) => judgeLimit(sweep, limit, band))), calibration);
}
