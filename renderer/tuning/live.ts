import { computed, effect, type ReadonlySignal, signal } from '@preact/signals';
import type { Advice } from '../../app/advisor/types.ts';
import type { Work } from '../../app/bench/live/types.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { connection, feeds } from '../client.ts';
import { type Countdown, countdownOf } from './countdown.ts';
import { type Prompt, promptFor, promptWhenStale, type Situation, whyPassIsWithheld } from './prompt.ts';

/** The page keeps its own watch, so that a bench that hangs cannot leave a verdict standing. */
const WATCH_MS = 250;
/** Needles go blank once the fit has been this far behind a changed response. */
const LONGEST_LAG_MS = 600;

const nowMs = signal(Date.now());
setInterval(() => {
  nowMs.value = Date.now();
}, WATCH_MS);

/** Keeps its value while the new one reads the same, so that what shows it is not drawn again with every sweep. */
export function steady<Value>(compute: () => Value): ReadonlySignal<Value> {
  const text = computed(() => JSON.stringify([compute()]));
  return computed(() => JSON.parse(text.value)[0]);
}

export const prototype = computed(() => feeds.live.state.value?.prototype ?? null);
export const source = computed(() => feeds.live.state.value?.source ?? 'none');
export const frame = computed(() => feeds.live.frame.value ?? null);
export const guidance = computed(() => feeds.live.guidance.value ?? null);
export const work = steady<Work>(() => guidance.value?.work ?? { phase: 'studying' });
export const step = computed(() => guidance.value?.step ?? null);

export const stale = computed(() => {
  const staleAtMs = frame.value?.staleAtMs ?? Number.POSITIVE_INFINITY;
  return connection.value !== 'open' || frame.value === null || Math.max(nowMs.value, Date.now()) >= staleAtMs;
});

const fittedAtMs = computed(() => guidance.value?.arrivedAtMs ?? 0);
const fitIsBehind = computed(() => frame.value?.advised === false && fittedAtMs.value < frame.value.arrivedAtMs);
const behindSinceMs = signal<number | null>(null);
effect(() => {
  behindSinceMs.value = fittedAtMs.value > 0 && fitIsBehind.value ? Date.now() : null;
});

/** It is also waiting while the response has changed and the fit has not caught up. */
export const advice = computed<Advice | null>(() => {
  const latest = guidance.value?.advice ?? null;
  return latest?.waiting === false && fitIsBehind.value ? { ...latest, waiting: true, reason: null } : latest;
});

const fitIsCurrent = computed(
  () => !stale.value && nowMs.value - (behindSinceMs.value ?? nowMs.value) < LONGEST_LAG_MS,
);

/** What the needles show: nothing, rather than an old value. */
export const liveFit = computed(() => (fitIsCurrent.value ? (advice.value?.fit ?? null) : null));

/** The response is at rest and cannot be fitted, as with the filter taken off the analyzer. */
export const fitIsLost = computed(() => advice.value?.waiting === false && advice.value.fit.status === 'no-fit');

const situation = computed<Situation | null>(
  () =>
    prototype.value && {
      spec: prototype.value.spec,
      work: work.value,
      step: step.value,
      advice: advice.value,
      verdict: frame.value?.verdict ?? null,
      isFile: source.value === 'file',
      predatesWork: frame.value?.predatesWork ?? false,
      passRecorded: prototype.value.state === 'pass',
    },
);

export const prompt = steady<Prompt>(() => {
  if (!situation.value) return { kind: 'none', text: 'No prototype is chosen', detail: null, key: null };
  if (!stale.value) return promptFor(situation.value);
  const text = frame.value ? 'No advice: the data is stale' : 'Waiting for a sweep';
  const problem = source.value === 'file' ? null : feeds.analyzer.status.value?.problem;
  return promptWhenStale(text, problem ?? null, situation.value);
});

/** Blind work is done by the step's amount, so it is counted only once it shows. */
export const countdown = computed<Countdown | null>(() => {
  const [inHand, spec] = [step.value, prototype.value?.spec];
  if (!inHand || !spec || stale.value) return null;
  const counts = inHand.stage === 'offered' ? guidance.value?.watched && !fitIsLost.value : true;
  const tuning = ['ready', 'changed', 'logged'].includes(work.value.phase);
  return counts && tuning ? countdownOf(inHand, advice.value, spec, fitIsCurrent.value) : null;
});

/** Why there is no verdict, if there is none. */
export const whyNoVerdict = computed<string | null>(() => {
  if (frame.value === null) return 'No sweep';
  if (stale.value) return 'The data is stale';
  if (frame.value.verdict === null || !situation.value) return 'No prototype is chosen';
  if (work.value.phase === 'left-over') return 'The filter before is still connected';
  if (work.value.phase === 'turn-round') return 'The filter is being turned round';
  if (frame.value.verdict.verdict !== 'pass') return null;
  return whyPassIsWithheld(situation.value, Boolean(feeds.live.state.value?.problem));
});

export const verdict = computed<Verdict | null>(() => (whyNoVerdict.value ? null : (frame.value?.verdict ?? null)));

/** The branch that the technician's hands are on, or should be. */
export const branchInHand = computed<number | null>(() => {
  const [now, inHand] = [work.value, step.value];
  if (now.phase === 'release') return now.branch;
  if (now.phase !== 'ready' && now.phase !== 'changed' && now.phase !== 'logged') return null;
  if (inHand?.stage === 'astray')
    return inHand.moves.find(({ branch }) => branch !== inHand.advised.branch)?.branch ?? inHand.advised.branch;
  if (now.phase === 'logged') return now.steps[now.steps.length - 1].branch;
  if (stale.value) return null;
  const moved = now.phase === 'changed' ? now.moves[0] : undefined;
  return (inHand?.advised ?? moved ?? advice.value?.fit.probe)?.branch ?? null;
});

/** Where the step in hand stops, to be marked on its needle. */
export const stopMark = steady(() => {
  const advised = step.value?.advised;
  return advised && !stale.value ? { branch: advised.branch, hz: advised.stopHz } : null;
});
