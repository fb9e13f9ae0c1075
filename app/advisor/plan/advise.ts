import { limitsOf } from '../../design/limits.ts';
import type { LimitVerdict, Verdict } from '../../design/mask.ts';
import { designFilter } from '../../design/synthesis.ts';
import { firstAtOrAbove } from '../../rf/interpolate.ts';
import { linearAxis } from '../../rf/sweep.ts';
import { MODEL_RANGE } from '../fit/scene.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { Network } from '../model/network.ts';
import type { Knowledge } from '../study/knowledge.ts';
import { techniqueOf } from '../study/technique.ts';
import type { Advice, Fit, Target } from '../types.ts';
import { Margins } from './margins.ts';
import { Optimiser } from './optimiser.ts';
import { makePlan, type Plan, probeStep } from './planner.ts';
import type { Situation } from './situation.ts';

/** What one sweep showed. */
export interface Observation {
  verdict: Verdict;
  fit: Fit;
  hz: Float64Array;
}

/** Within this of a limit, the model's margin is corrected to the measured one. */
const NEAR_LIMIT_DB = 2;
const UNPROVEN_DB = 0.5;
/** In bandwidths. */
const WIDEST_ZONE = 0.25;
const MOST_PROBES = 4;
const MOST_CURVE_POINTS = 801;

export function withoutStep(advice: Advice, reason: string | null): Advice {
  return { ...advice, next: null, plan: [], predicted: null, plannedMarginDb: null, reason };
}

export function bareAdvice(verdict: Verdict, fit: Fit, notices: string[]): Advice {
  const reason = verdict.verdict === 'pass' ? null : fit.reason;
  const empty = { next: null, plan: [], targets: [], plannedMarginDb: null, fitted: null, predicted: null };
  return { verdict, fit, waiting: false, reason, notices, ...empty };
}

/** Makes the model agree with the sweep where a limit is close. */
function biasDbOf(measured: LimitVerdict, modelDb: number, hz: Float64Array): number {
  const { marginDb, verdict, fromHz, toHz } = measured;
  if (marginDb === null || Math.max(Math.abs(marginDb), Math.abs(modelDb)) > NEAR_LIMIT_DB) return 0;
  if (verdict !== 'incomplete') return marginDb - modelDb;
  // A margin too small for the sweep to vouch for counts as a little short.
  const covered = fromHz >= hz[0] && toHz <= hz[hz.length - 1];
  return covered && marginDb < UNPROVEN_DB ? -modelDb - UNPROVEN_DB / 3 : 0;
}

function situationOf(ladder: Ladder, known: Knowledge, now: Unknowns, { verdict, fit, hz }: Observation): Situation {
  const { spec } = ladder;
  const margins = new Margins(ladder, limitsOf(spec));
  for (const [limit, modelDb] of known.touched ? [] : margins.byLimitDb(now).entries()) {
    margins.biasDb[limit] = biasDbOf(verdict.limits[limit], modelDb, hz);
  }
  const centred = now.slice();
  centred.set(designFilter(spec).branches.map(({ resonanceHz }) => ladder.offsetOf(resonanceHz)));
  const lessons = [...known.experience, ...known.lessons];
  return {
    ladder,
    optimiser: new Optimiser(margins, centred),
    now,
    centred,
    sigmas: fit.branches.map(({ sigmaHz }) => sigmaHz / spec.bandwidthHz),
    ledger: known.ledger,
    technique: (action) => techniqueOf(lessons, known.operator, action),
  };
}

/** The zones are each branch's own, with the others at their goals. */
function targetsOf({ ladder, optimiser }: Situation, goal: Unknowns): Target[] {
  const margins = optimiser.margins.at(goal);
  return ladder.indices('offset').map((branch) => {
    let [down, up] = [WIDEST_ZONE, WIDEST_ZONE];
    for (const [k, slope] of optimiser.margins.slopes([branch]).entries()) {
      const reach = Math.max(margins[k], 0) / Math.abs(slope);
      if (slope > 0) down = Math.min(down, reach);
      else if (slope < 0) up = Math.min(up, reach);
    }
    return {
      hz: ladder.hzOf(goal[branch]),
      fromHz: ladder.hzOf(goal[branch] - down),
      toHz: ladder.hzOf(goal[branch] + up),
    };
  });
}

function curveAxis(ladder: Ladder, hz: Float64Array): Float64Array {
  const [first, end] = [MODEL_RANGE.from, MODEL_RANGE.to].map((ratio) =>
    firstAtOrAbove(hz, ratio * ladder.spec.centerHz),
  );
  return end - first > MOST_CURVE_POINTS ? linearAxis(hz[first], hz[end - 1], MOST_CURVE_POINTS) : hz.slice(first, end);
}

function planFor(situation: Situation, { verdict, fit }: Observation, vainProbes: number): Plan {
  const { now, centred, optimiser } = situation;
  const stop = (reason: string | null): Plan => ({ steps: [], reason, predicted: null, goal: now });
  if (verdict.verdict === 'pass') return stop(null);
  if (fit.probe && vainProbes >= MOST_PROBES) {
    return stop(`${fit.reason}, and probing has not settled it: calibrate, measure S11 and S22, and check the spec`);
  }
  if (fit.probe)
    return { steps: [probeStep(situation, fit.probe.branch - 1)], reason: fit.reason, predicted: null, goal: centred };
  if (optimiser.margins.checks.length > 0 && optimiser.margins.worstDb(now) < 0) {
    const plan = makePlan(situation);
    if (plan.steps.length > 0) return plan;
    if (verdict.verdict === 'incomplete' && (verdict.marginDb ?? -1) >= 0) return stop(verdict.reason);
    return plan.reason
      ? plan
      : stop('what the mask still lacks is too little to tune out: sweep again, with averaging');
  }
  if (verdict.verdict === 'incomplete') return stop(`the fitted model meets the mask, but ${verdict.reason}`);
  return stop(
    'the sweep breaks a limit that the fitted model meets or does not reach, so tuning the branches will not cure it: look for noise, leakage or a stray resonance',
  );
}

/** `known.estimate` is that of the observation, unless that is a no-fit. */
export function advise(ladder: Ladder, known: Knowledge, observation: Observation): Advice {
  const { verdict, fit, hz } = observation;
  const advice = bareAdvice(verdict, fit, known.notices);
  if (fit.status === 'no-fit' || !known.estimate) return advice;
  const now = known.estimate.rivals[0].belief.mean;
  const situation = situationOf(ladder, known, now, observation);
  const { steps, reason, predicted, goal } = planFor(situation, observation, known.vainProbes);
  const network = new Network(ladder, curveAxis(ladder, hz));
  const planned = steps.length > 0 && steps[0].purpose !== 'probe';
  return {
    ...advice,
    next: steps[0] ?? null,
    reason,
    plan: steps,
    targets: targetsOf(situation, goal),
    plannedMarginDb: planned ? situation.optimiser.margins.worstDb(goal) : null,
    fitted: network.sweep(now),
    predicted: predicted && network.sweep(predicted),
  };
}
