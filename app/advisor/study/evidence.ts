// Holds the steps of a log against the captures before and after them.
import { type Action, DIRECTION } from '../../design/actions.ts';
import { formatHz } from '../../rf/quantity.ts';
import { offsetSigma } from '../fit/summary.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import type { Change, Explanation } from '../track/explain.ts';
import type { Lesson, StepEvent } from '../types.ts';
import type { Knowledge } from './knowledge.ts';
import { amountForShift, booked, lengthForShiftM } from './ledger.ts';

/** In bandwidths. A smaller move may be drift. */
const NOTICEABLE_SHIFT = 0.01;
/** In bandwidths for each unit of linear S that the model is out by. */
const SHIFT_PER_MISFIT = 8;
/** A step that achieves less than the inverse of this, or more than this, was a mishap and no guide to the next. */
const MOST_TELLING_RATIO = { shift: 3, amount: 100 };
const MOST_LESSONS = 40;

export function changeNotice(change: Change, order: number): string | null {
  if (change === 'reversed') {
    return `The filter is connected the other way round: resonator 1 is now the one that was resonator ${order}`;
  }
  if (change === 'new')
    return 'The response no longer matches this history: is it another filter, or was it rebuilt? It was fitted afresh';
  return null;
}

function movement(shiftHz: number): string {
  return `${shiftHz > 0 ? 'rose' : 'fell'} ${formatHz(Math.abs(shiftHz), 3)}`;
}

function lessonOf(
  ladder: Ladder,
  before: Unknowns,
  branch: number,
  step: StepEvent,
  achievedHz: number,
): Lesson | null {
  const { action, operator, amount, shiftHz } = step;
  if (action === 'touch' || Math.sign(achievedHz) !== DIRECTION[action]) return null;
  // With an amount logged, it is the amount that was followed, and the estimate of it that needs correcting.
  const measure = amount ? 'amount' : 'shift';
  const ratio = amount
    ? amountForShift(ladder, before, branch, action, achievedHz) / Math.abs(amount)
    : Math.abs(achievedHz / (shiftHz ?? 0));
  return Math.abs(Math.log(ratio)) < Math.log(MOST_TELLING_RATIO[measure])
    ? { operator, action, measure, ratio }
    : null;
}

/** Books steps whose effect no pair of fits shows, by what they claim. */
export function bookUnmeasured(ladder: Ladder, known: Knowledge, unknowns: Unknowns, steps: StepEvent[]): void {
  for (const { id, branch, action, shiftHz, amount } of steps) {
    const claimedHz = DIRECTION[action] * Math.abs(shiftHz ?? 0);
    const cutM = claimedHz === 0 ? Math.abs(amount ?? 0) : lengthForShiftM(ladder, unknowns, branch - 1, claimedHz);
    known.ledger[branch - 1] = booked(known.ledger[branch - 1], action, claimedHz, cutM);
    known.trail.steps.push({ id, achievedShiftHz: null, notice: null });
  }
}

/** How far each branch moved; zero where that is no more than drift or the fit's own unrest. */
function movesHz(ladder: Ladder, { change, estimate }: Explanation, before: Unknowns): number[] {
  const after = estimate.rivals[0].belief.mean;
  return ladder.indices('offset').map((branch) => {
    // A shift is known better than a resonance, as far as the model fits.
    const unrest = Math.min(3 * offsetSigma(estimate, branch), SHIFT_PER_MISFIT * estimate.noise.sigma);
    const shift = after[branch] - before[branch];
    const noticeable = Math.max(NOTICEABLE_SHIFT, change === 'logged' ? 0 : unrest);
    return Math.abs(shift) > noticeable ? shift * ladder.spec.bandwidthHz : 0;
  });
}

/** `strays` tells what the branches did for which no step is logged. */
function noticeOf(step: StepEvent, achievedHz: number, moved: boolean, strays: string): string | null {
  if (strays !== '') {
    return moved
      ? `Besides resonator ${step.branch}, ${strays}`
      : `The step is logged for resonator ${step.branch}, but that stayed put and ${strays}`;
  }
  if (moved && DIRECTION[step.action] === -Math.sign(achievedHz)) {
    return `Resonator ${step.branch} ${movement(achievedHz)}, the wrong way for the step logged`;
  }
  const inVain = Math.abs(achievedHz) < Math.abs(step.shiftHz ?? 0) / 10;
  return inVain ? `Resonator ${step.branch} has hardly moved since the step logged for it` : null;
}

/** Books the steps between two fitted captures by what they achieved, learns from them, and notes what does not add up. */
export function bookMeasured(
  ladder: Ladder,
  known: Knowledge,
  explanation: Explanation,
  before: Unknowns,
  logged: StepEvent[],
): void {
  const { order, spec } = ladder;
  const { change, estimate } = explanation;
  const steps = logged.map((step) => (change === 'reversed' ? { ...step, branch: order + 1 - step.branch } : step));
  const moves = movesHz(ladder, explanation, before);
  const book = (branch: number, action: Action, shiftHz: number, askedHz: number | null): void => {
    const cutM = lengthForShiftM(ladder, before, branch, moves[branch]);
    known.ledger[branch] = booked(known.ledger[branch], action, shiftHz, cutM, askedHz);
  };
  const unlogged = (branch: number): boolean =>
    change !== 'logged' && steps.every((step) => step.branch !== branch + 1);
  const strays = ladder.indices('offset').filter((branch) => moves[branch] !== 0 && unlogged(branch));
  const strayText = strays.map((branch) => `resonator ${branch + 1} ${movement(moves[branch])}`).join(' and ');
  if (steps.length === 0 && strays.length > 0) known.notices.push(`No step is logged, but ${strayText}`);
  // A branch that rose without a word was cut, unless it had solder to lose.
  for (const branch of strays.filter((stray) => moves[stray] > 0)) {
    book(branch, known.ledger[branch].solderHz >= moves[branch] ? 'remove-solder' : 'cut', moves[branch], null);
  }

  for (const step of steps) {
    const branch = step.branch - 1;
    if (steps.some((other) => other !== step && other.branch === step.branch)) {
      // Only their sum shows. Where none of them says how large it was, the last cut answers for it.
      const lastCut = steps.findLast((other) => other.branch === step.branch && other.action === 'cut');
      const claimed = steps.some((other) => other.branch === step.branch && (other.shiftHz ?? other.amount) !== null);
      if (!claimed && step === lastCut) book(branch, 'cut', moves[branch], null);
      bookUnmeasured(ladder, known, before, [step]);
      continue;
    }
    const achievedHz = (estimate.rivals[0].belief.mean[branch] - before[branch]) * spec.bandwidthHz;
    const notice = noticeOf(step, achievedHz, moves[branch] !== 0, strayText);
    if (notice && !known.notices.includes(notice)) known.notices.push(notice);
    known.trail.steps.push({ id: step.id, achievedShiftHz: achievedHz, notice });
    book(branch, step.action, achievedHz, step.shiftHz);
    const lesson = !notice && moves[branch] !== 0 && lessonOf(ladder, before, branch, step, achievedHz);
    if (lesson) known.lessons = [...known.lessons, lesson].slice(-MOST_LESSONS);
  }
}
