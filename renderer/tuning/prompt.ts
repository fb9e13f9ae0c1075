import type { Advice, PlannedStep } from '../../app/advisor/types.ts';
import type { Step } from '../../app/bench/history/entries.ts';
import { nameStep } from '../../app/bench/history/wording.ts';
import type { Move, Work } from '../../app/bench/live/types.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { formatQuantity } from '../../app/rf/quantity.ts';
import { shiftText } from '../controls/numbers.ts';
import { type Headline, headlineOf, sentence } from './headline.ts';

/** What the screen asks of the technician now, and what the one key would do about it. */
export interface Prompt extends Headline {
  /** The key logs this step; or opens the form, since what was done is not what was advised. */
  key: PlannedStep | 'form' | null;
  /** The branch whose touch would settle the fit. */
  touch?: number;
}

/** The bench while its data is fresh. */
export interface Situation {
  work: Work;
  advice: Advice | null;
  /** Of the sweep alone. */
  verdict: Verdict | null;
  isFile: boolean;
  /** The key takes effect once the response has settled. */
  pressed: boolean;
}

type Phase<Name extends Work['phase']> = Extract<Work, { phase: Name }>;

/** Below this share of the advised shift, the technician is probably between two passes of the tool. */
const PART_WAY = 0.6;
/** More branches than this are seldom worked on at once. */
const MOST_WORKED_ON = 2;
const SETTLING = 'Waiting for the response to settle';

function joined(...sentences: (string | null | false | undefined)[]): string | null {
  return sentences.filter(Boolean).join(' ') || null;
}

export function waiting(text: string, detail: string | null = null): Prompt {
  return { kind: 'waiting', text, detail, key: null };
}

/** An amount is logged only as measured or typed: the advisor would learn nothing from its own estimate. */
export function asLogged({ branch, action, shiftHz, capacitanceF }: PlannedStep): Step {
  return { branch, action, shiftHz, amount: capacitanceF ?? null, note: null };
}

export function stepText(step: Step): string {
  const { action, shiftHz, amount } = step;
  const size = action === 'replace-capacitor' && amount ? formatQuantity(amount, 'F') : shiftHz && shiftText(shiftHz);
  return size ? `${nameStep(step)}, ${size}` : nameStep(step);
}

function movesText(moves: Move[]): string {
  if (moves.length === 0) return 'The response has changed';
  if (moves.length === 1) return `Resonator ${moves[0].branch} has moved by ${shiftText(moves[0].shiftHz)}`;
  const numbers = moves.map(({ branch }) => branch).sort((a, b) => a - b);
  return `Resonators ${new Intl.ListFormat('en-GB').format(numbers.map(String))} have moved`;
}

/** Once work shows, the advice is told in the past: as an order, it would be carried out twice. */
function stepInHand({ phase, advised }: Phase<'ready' | 'changed'>): string | null {
  if (!advised) return null;
  return phase === 'ready' ? `In hand: ${sentence(advised.sentence)}` : `Advised was: ${stepText(asLogged(advised))}.`;
}

/** The bench cannot know that a logged step is still to do: its work may not show, or its file not be saved yet. */
function whenLogged({ steps, moves, changed }: Phase<'logged'>, { advice, isFile }: Situation): Prompt {
  const last = steps[steps.length - 1];
  const logged = `Logged: ${steps.map(stepText).join('; ')}.`;
  const told = (text: string, detail: string | null): Prompt => ({ kind: 'logged', text, detail, key: null });
  if (changed && !isFile) return waiting(`${movesText(moves)}. Hands off for the sweep after.`, logged);
  if (last.action === 'touch')
    return told(`Touch the open end of resonator ${last.branch} with a plastic tool, and hold still`, null);
  if (advice?.waiting) return waiting(SETTLING, joined(sentence(advice.reason), logged));
  if (isFile) return told(logged, 'Do it, unless you have. Then save a new sweep, as the sweep after.');
  if (advice?.fit.status === 'no-fit') return told(logged, 'Do it, unless you have. Then connect the filter.');
  return told(logged, 'No change shows yet. Do it now; or if it is done, press S.');
}

function whenChanged(work: Phase<'changed'>, advice: Advice, passes: boolean): Prompt {
  const { advised, moves, asAdvised } = work;
  const moved = movesText(moves);
  if (!advised || !asAdvised) {
    const text = `${moved}${advised ? ', which is not what was advised' : ', and no step is logged'}`;
    const swapped = moves.length > MOST_WORKED_ON && 'If this is another filter, press C and choose its prototype.';
    return { kind: 'unexpected', text, detail: joined(stepInHand(work), swapped), key: 'form' };
  }
  // Only the plan for the filter as it is now can ask for more: less than was advised may have been enough.
  const more = advice.plan.find(
    ({ branch, action, purpose }) => branch === advised.branch && action === advised.action && purpose !== 'probe',
  );
  const partWay = more && moves.length === 1 && moves[0].shiftHz / advised.shiftHz < PART_WAY;
  const order = passes
    ? 'It passes: log the step, and stop.'
    : partWay
      ? 'Go on, or log the step as it is.'
      : 'Log the step.';
  const rest = !passes && partWay && `The plan now has ${shiftText(more.shiftHz)} more.`;
  return { kind: 'done', text: `${moved}. ${order}`, detail: joined(stepInHand(work), rest), key: advised };
}

export function promptFor(situation: Situation): Prompt {
  const { work, advice, verdict, pressed } = situation;
  if (work.phase === 'logged') return whenLogged(work, situation);
  if (work.phase === 'release')
    return { kind: 'logged', text: `Let go of resonator ${work.branch}`, detail: null, key: null };
  if (work.phase === 'studying') return waiting('Reading the log');
  if (work.phase === 'left-over') {
    const detail = `The analyzer still shows the response of “${work.from}”.`;
    return { kind: 'left-over', text: "Connect this prototype's filter", detail, key: null };
  }
  if (work.phase === 'turned') {
    const detail = 'Turn it back. To go on this way round, with the resonators numbered from the other end, press S.';
    return { kind: 'turned', text: 'The filter is connected the other way round', detail, key: null };
  }
  if (!advice || !verdict) return waiting('Fitting the filter');

  const { fit } = advice;
  const touch = fit.probe?.branch;
  const passes = verdict.verdict === 'pass';
  const key = pressed || (work.phase === 'changed' && !work.asAdvised) ? null : work.advised;
  const inHand = joined(stepInHand(work), pressed && 'It will be logged once the filter is at rest.');
  if (advice.waiting) return { ...waiting(SETTLING, joined(sentence(advice.reason), inHand)), key, touch };
  const headline = headlineOf({ ...advice, next: work.advised }, verdict);
  // The filter may be at the grinder, where the step must still be there to read.
  if (fit.status === 'no-fit' && !passes) return { ...headline, detail: joined(headline.detail, inHand), key };
  if (work.phase === 'changed') return whenChanged(work, advice, passes);
  return passes ? { ...headline, key: null } : { ...headline, key, touch };
}

/** Why a sweep that passes is not yet shown as a pass; null if it is. A hand on the filter can make it pass. */
export function whyPassIsWithheld({ work, advice, isFile }: Situation, advisorFailed: boolean): string | null {
  const touching =
    work.phase === 'release' || (work.phase === 'logged' && work.steps.some(({ action }) => action === 'touch'));
  if (touching) return 'A resonator is being touched';
  if (isFile && work.phase === 'logged') return 'A step was logged after this file';
  return (advice?.waiting ?? !advisorFailed) ? 'The response has not settled' : null;
}
