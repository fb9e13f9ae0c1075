// Goes through a prototype's log once: each capture is fitted with what the earlier ones taught, and never again.
import { limitsOf } from '../../design/limits.ts';
import { judge } from '../../design/mask.ts';
import { BenchError } from '../../rf/errors.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { sceneOf } from '../fit/scene.ts';
import { noFit, summarise } from '../fit/summary.ts';
import { advise, withoutStep } from '../plan/advise.ts';
import { released, Tracker } from '../track/tracker.ts';
import type { Fit, StepEvent, Study, StudyRequest } from '../types.ts';
import { bookMeasured, bookUnmeasured, changeNotice } from './evidence.ts';
import { eventKey, type Knowledge, memorise, recall } from './knowledge.ts';

function takeIn(tracker: Tracker, known: Knowledge, sweep: Sweep, uncorrected: boolean): Fit {
  const { ladder } = tracker;
  const scene = uncorrected ? 'the sweep is uncorrected: calibrate the analyzer' : sceneOf(sweep, ladder.spec);
  known.notices = [];
  known.touched = null;
  if (typeof scene === 'string') return noFit(scene);
  const first = tracker.estimate === null;
  const steps = known.unseen;
  const explanation = tracker.explain(
    scene,
    steps.map(({ branch, action }) => ({ branch: branch - 1, action })),
  );
  const { change, estimate } = explanation;
  const fit = summarise(ladder, estimate);
  if (fit.status === 'no-fit') return fit;

  known.unseen = [];
  known.vainProbes = fit.status === 'ok' ? 0 : known.vainProbes + steps.length;
  const notice = first ? null : changeNotice(change, ladder.order);
  if (notice) known.notices.push(notice);
  if (change === 'reversed') known.ledger.reverse();
  const { mean } = estimate.rivals[0].belief;
  if (change === 'new') {
    bookUnmeasured(ladder, known, mean, steps);
    tracker.accept(estimate, null);
    return fit;
  }
  const before = explanation.before();
  bookMeasured(ladder, known, explanation, before[0].belief.mean, steps);
  if (steps.length === 0 || steps.some(({ action }) => action !== 'touch')) {
    tracker.accept(estimate, null);
    return fit;
  }
  const branch = steps[0].branch - 1;
  known.touched = { branch, offset: mean[branch] };
  return summarise(ladder, tracker.accept(released(estimate, before), null));
}

export function study({
  spec,
  events,
  sweeps,
  memory,
  operator,
  uncorrected = [],
  experience = [],
}: StudyRequest): Study {
  const known = recall(spec, memory, events);
  const tracker = new Tracker(spec, known.estimate);
  const sweepOf = (id: number): Sweep => {
    const sweep = sweeps.get(id);
    if (!sweep) throw new BenchError(`the study was not given the sweep of capture ${id}`);
    return sweep;
  };
  const last = events.findLastIndex(({ kind }) => kind === 'capture');
  for (const event of events.slice(known.events.length, last + 1)) {
    if (event.kind === 'step') known.unseen.push(event);
    else
      known.trail.captures.push({
        id: event.id,
        fit: takeIn(tracker, known, sweepOf(event.id), uncorrected.includes(event.id)),
      });
    known.events.push(eventKey(event));
  }
  Object.assign(known, {
    estimate: tracker.estimate,
    pending: events.slice(last + 1) as StepEvent[],
    experience,
    operator,
  });

  const unmeasured = [...known.unseen, ...known.pending].map(({ id }) => ({ id, achievedShiftHz: null, notice: null }));
  const trail = {
    captures: known.trail.captures,
    steps: [...known.trail.steps, ...unmeasured],
    cutUsedM: known.ledger.map(({ cutM }) => cutM),
  };
  const result = { trail, memory: memorise(known), lessons: known.lessons };
  if (last < 0) return { ...result, advice: null };

  const { fit } = known.trail.captures[known.trail.captures.length - 1];
  const sweep = sweepOf(events[last].id);
  const verdict = judge(sweep, limitsOf(spec), spec, uncorrected.includes(events[last].id) ? 'uncorrected' : 'unknown');
  // The sweep is of a touched filter, and says nothing about a pass.
  const judged = known.touched
    ? { ...verdict, verdict: 'incomplete' as const, reason: 'the last capture was taken during a touch' }
    : verdict;
  const advice = advise(tracker.ladder, known, { verdict: judged, fit, hz: sweep.hz });
  if (known.pending.every(({ action }) => action === 'touch')) return { ...result, advice };
  const reason = 'a step has been logged since the last capture: capture the filter again';
  return {
    ...result,
    advice: { ...withoutStep(advice, reason), verdict: { ...verdict, verdict: 'incomplete', reason } },
  };
}
