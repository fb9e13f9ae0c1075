import { computed } from '@preact/signals';
import type { PlannedStep } from '../../app/advisor/types.ts';
import type { Step } from '../../app/bench/history/entries.ts';
import { ACTION_NAMES } from '../../app/bench/history/wording.ts';
import type { Move, Work } from '../../app/bench/live/types.ts';
import { formatQuantity } from '../../app/rf/quantity.ts';
import { feeds } from '../client.ts';
import { type Headline, headlineOf, sentence, shiftText } from './advice-view.tsx';
import { advice, frame, source, stale, work } from './live.ts';

/** What the screen asks of the technician now, and what the one key would do about it. */
export interface Prompt extends Headline {
  /** The key logs this step; or opens the form, since what was done is not what was advised. */
  key: PlannedStep | 'form' | null;
  /** The branch whose touch would settle the fit. */
  touch?: number;
}

/** Below this share of the advised shift, the technician is probably between two passes of the tool. */
const PART_WAY = 0.6;

function waiting(text: string, detail: string | null = null): Prompt {
  return { kind: 'waiting', text, detail, key: null };
}

/** An amount is logged only as measured or typed: the advisor would learn nothing from its own estimate. */
export function asLogged({ branch, action, shiftHz, capacitanceF }: PlannedStep): Step {
  return { branch, action, shiftHz, amount: capacitanceF ?? null, note: null };
}

export function stepText({ action, branch, shiftHz, amount }: Step): string {
  const size = action === 'replace-capacitor' && amount ? formatQuantity(amount, 'F') : shiftHz && shiftText(shiftHz);
  return `${ACTION_NAMES[action]}, resonator ${branch}${size ? `, ${size}` : ''}`;
}

const listFormat = new Intl.ListFormat('en-GB');

function movesText(moves: Move[]): string {
  if (moves.length === 0) return 'The response has changed';
  if (moves.length > 1) return `Resonators ${listFormat.format(moves.map(({ branch }) => String(branch)))} have moved`;
  return `Resonator ${moves[0].branch} has moved by ${shiftText(moves[0].shiftHz)}`;
}

function whenLogged({ steps, moves, changed }: Extract<Work, { phase: 'logged' }>): Prompt {
  const last = steps[steps.length - 1];
  const logged = `Logged: ${steps.map(stepText).join('; ')}.`;
  if (changed) return waiting(`${movesText(moves)}. Hands off for the sweep after.`, logged);
  if (advice.value?.waiting && last.action !== 'touch')
    return waiting('Waiting for the response to settle', `${sentence(advice.value.reason) ?? ''} ${logged}`);
  const text =
    last.action === 'touch'
      ? `Touch the open end of resonator ${last.branch} with a plastic tool, and hold still`
      : `Now do it: ${stepText(last)}`;
  const sweep =
    source.value === 'file' ? 'The next file that shows it is' : 'Once the response has settled, the bench takes';
  return {
    kind: 'logged',
    text,
    detail: `It is logged, and no change shows yet. ${sweep} the sweep after.`,
    key: null,
  };
}

function whenChanged({ advised, moves, asAdvised }: Extract<Work, { phase: 'changed' }>): Prompt {
  const asked = advised && `Advised: ${stepText(asLogged(advised))}.`;
  if (advised && asAdvised) {
    const partWay = moves.length === 1 && moves[0].shiftHz / advised.shiftHz < PART_WAY;
    const text = `${movesText(moves)}. ${partWay ? 'Go on, or log the step as it is.' : 'Log the step.'}`;
    return { kind: 'done', text, detail: asked, key: advised };
  }
  const text = `${movesText(moves)}${advised ? ', which is not what was advised' : ', and no step is logged'}`;
  return { kind: 'unexpected', text, detail: asked, key: 'form' };
}

export const prompt = computed<Prompt>(() => {
  const [now, latest, verdict] = [work.value, advice.value, frame.value?.verdict];
  if (stale.value) {
    const text = frame.value ? 'No advice: the data is stale' : 'Waiting for a sweep';
    return waiting(text, feeds.analyzer.status.value?.problem ?? null);
  }
  if (now.phase === 'logged') return whenLogged(now);
  if (now.phase === 'release')
    return { kind: 'logged', text: `Let go of resonator ${now.branch}`, detail: null, key: null };
  if (now.phase === 'studying') return waiting('Reading the log');
  if (!latest || !verdict) return waiting('Fitting the filter');
  if (feeds.live.guidance.value?.pressed)
    return waiting('Waiting for the response to settle', 'The step will then be logged.');
  const headline = headlineOf({ ...latest, next: now.advised }, verdict);
  const touch = latest.fit.probe?.branch;
  if (latest.waiting) return { ...headline, key: now.phase === 'ready' || now.asAdvised ? now.advised : null, touch };
  if (latest.fit.status === 'no-fit') return { ...headline, key: null };
  if (now.phase === 'changed') return whenChanged(now);
  if (headline.kind === 'pass') return { ...headline, key: null };
  return { ...headline, key: now.advised, touch };
});
