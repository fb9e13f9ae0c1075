// Holds the steps of a log against the captures before and after them.
import { DIRECTION } from '../../design/actions.ts';
import { formatHz } from '../../rf/quantity.ts';
import { offsetSigma } from '../fit/summary.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import type { Change, Explanation } from '../track/explain.ts';
import type { Lesson, StepEvent } from '../types.ts';
import type { Knowledge } from './knowledge.ts';
import { amountForShift, booked, lengthForShiftM } from './ledger.ts';

/** In bandwidths. A smaller move may be drift. */
const NOTICEABLE_SHIFT = 0.01;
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
  const after = estimate.rivals[0].belief.mean;
  const steps = logged.map((step) => (change === 'reversed' ? { ...step, branch: order + 1 - step.branch } : step));
  const shiftHzOf = (branch: number): number => (after[branch] - before[branch]) * spec.bandwidthHz;
  const cutMOf = (branch: number): number =>
    moved(branch) || change === 'logged' ? lengthForShiftM(ladder, before, branch, shiftHzOf(branch)) : 0;
  const moved = (branch: number): boolean =>
    Math.abs(after[branch] - before[branch]) >
    Math.max(NOTICEABLE_SHIFT, change === 'logged' ? 0 : 2 * offsetSigma(estimate, branch));
  const strays = ladder
    .indices('offset')
    .filter((branch) => change !== 'logged' && moved(branch) && !steps.some((step) => step.branch === branch + 1));
  const strayText = strays.map((branch) => `resonator ${branch + 1} ${movement(shiftHzOf(branch))}`).join(' and ');
  if (steps.length === 0 && strays.length > 0) known.notices.push(`No step is logged, but ${strayText}`);

  // A branch that rose without a word was cut, unless it had solder to lose.
  for (const branch of strays.filter((stray) => shiftHzOf(stray) > 0)) {
    const action = known.ledger[branch].solderHz >= shiftHzOf(branch) ? 'remove-solder' : 'cut';
    known.ledger[branch] = booked(known.ledger[branch], action, shiftHzOf(branch), cutMOf(branch));
  }

  for (const step of steps) {
    const branch = step.branch - 1;
    if (steps.some((other) => other !== step && other.branch === step.branch)) {
      bookUnmeasured(ladder, known, before, [step]);
      continue;
    }
    const achievedHz = shiftHzOf(branch);
    let notice: string | null = null;
    if (strays.length > 0) {
      notice = moved(branch)
        ? `Besides resonator ${step.branch}, ${strayText}`
        : `The step is logged for resonator ${step.branch}, but that stayed put and ${strayText}`;
    } else if (moved(branch) && DIRECTION[step.action] === -Math.sign(achievedHz)) {
      notice = `Resonator ${step.branch} ${movement(achievedHz)}, the wrong way for the step logged`;
    } else if (Math.abs(achievedHz) < Math.abs(step.shiftHz ?? 0) / 10) {
      notice = `Resonator ${step.branch} has hardly moved since the step logged for it`;
    }
    if (notice && !known.notices.includes(notice)) known.notices.push(notice);
    known.trail.steps.push({ id: step.id, achievedShiftHz: achievedHz, notice });

    known.ledger[branch] = booked(known.ledger[branch], step.action, achievedHz, cutMOf(branch), step.shiftHz);
    const lesson = !notice && moved(branch) && lessonOf(ladder, before, branch, step, achievedHz);
    if (lesson) known.lessons = [...known.lessons, lesson].slice(-MOST_LESSONS);
  }
}
