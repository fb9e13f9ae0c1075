import { computed, signal } from '@preact/signals';
import type { Advice } from '../../app/advisor/types.ts';
import type { Work } from '../../app/bench/live/types.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { connection, feeds } from '../client.ts';
import { type Prompt, promptFor, type Situation, waiting, whyPassIsWithheld } from './prompt.ts';

/** The page keeps its own watch, so that a bench that hangs cannot leave a verdict standing. */
const WATCH_MS = 250;

const nowMs = signal(Date.now());
setInterval(() => {
  nowMs.value = Date.now();
}, WATCH_MS);

export const prototype = computed(() => feeds.live.state.value?.prototype ?? null);
export const source = computed(() => feeds.live.state.value?.source ?? 'none');
export const frame = computed(() => feeds.live.frame.value ?? null);
export const work = computed<Work>(() => feeds.live.guidance.value?.work ?? { phase: 'studying' });

export const stale = computed(() => {
  const staleAtMs = frame.value?.staleAtMs ?? Number.POSITIVE_INFINITY;
  return connection.value !== 'open' || frame.value === null || Math.max(nowMs.value, Date.now()) >= staleAtMs;
});

/** It is also waiting while the response has changed and the fit has not caught up. */
export const advice = computed<Advice | null>(() => {
  const latest = feeds.live.guidance.value?.advice ?? null;
  return latest?.waiting === false && frame.value?.advised === false
    ? { ...latest, waiting: true, reason: null }
    : latest;
});

const situation = computed<Situation>(() => ({
  work: work.value,
  advice: advice.value,
  verdict: frame.value?.verdict ?? null,
  isFile: source.value === 'file',
  pressed: feeds.live.guidance.value?.pressed ?? false,
}));

export const prompt = computed<Prompt>(() => {
  if (!stale.value) return promptFor(situation.value);
  const text = frame.value ? 'No advice: the data is stale' : 'Waiting for a sweep';
  return waiting(text, source.value === 'file' ? null : feeds.analyzer.status.value?.problem);
});

/** Why there is no verdict, if there is none. */
export const whyNoVerdict = computed<string | null>(() => {
  if (frame.value === null) return 'No sweep';
  if (stale.value) return 'The data is stale';
  if (frame.value.verdict === null) return 'No prototype is chosen';
  if (work.value.phase === 'left-over') return 'The filter before is still connected';
  if (frame.value.verdict.verdict !== 'pass') return null;
  return whyPassIsWithheld(situation.value, Boolean(feeds.live.state.value?.problem));
});

export const verdict = computed<Verdict | null>(() => (whyNoVerdict.value ? null : (frame.value?.verdict ?? null)));

/** The branch that the technician's hands are on, or should be. */
export const branchInHand = computed<number | null>(() => {
  const now = work.value;
  if (now.phase === 'logged') return now.steps[now.steps.length - 1].branch;
  if (now.phase === 'release') return now.branch;
  if (now.phase === 'studying' || now.phase === 'turned' || now.phase === 'left-over' || stale.value) return null;
  if (now.phase === 'changed') return now.moves[0]?.branch ?? now.advised?.branch ?? null;
  return now.advised?.branch ?? advice.value?.fit.probe?.branch ?? null;
});
