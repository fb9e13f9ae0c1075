import { ACTIONS, type Action, DIRECTION } from '../../design/actions.ts';
import type { Spec } from '../../design/spec.ts';
import { BenchError } from '../../rf/errors.ts';
import { formatHz, formatQuantity, parseQuantity, quoted } from '../../rf/quantity.ts';
import type { Step } from './entries.ts';
import { checkedNote } from './text.ts';

export type StepInput = Pick<Step, 'branch' | 'action'> & Partial<Step>;

const MAX_CAPACITANCE_F = 1e-8;
/** A number typed without a unit is in SI units below these, and in millimetres or picofarads from them up. */
const LEAST_BARE = { m: 1e-3, F: 1e-6 };
const BARE_SCALE = { m: 1e-3, F: 1e-12 };
/** Likewise hertz from here up, and megahertz below. */
const LEAST_BARE_HZ = 1e3;

export function amountUnit(action: Action): 'm' | 'F' {
  return action === 'cut' ? 'm' : 'F';
}

export function parseAction(typed: string): Action {
  const spelt = typed
    .trim()
    .toLowerCase()
    .replaceAll(/[\s_]+/g, '-');
  const action = ACTIONS.find((known) => known === spelt);
  if (!action) throw new BenchError(`${quoted(typed)} is not an action. Choose from: ${ACTIONS.join(', ')}.`);
  return action;
}

export function parseAmount(typed: string, action: Action): number {
  const unit = amountUnit(action);
  const value = parseQuantity(typed, unit);
  return value < LEAST_BARE[unit] ? value : parseQuantity(typed, unit, BARE_SCALE[unit]);
}

/** A shift typed without a sign goes the way that the action moves a branch. */
export function parseShiftHz(typed: string, action: Action): number {
  const value = parseQuantity(typed, 'Hz');
  const shiftHz = Math.abs(value) >= LEAST_BARE_HZ ? value : parseQuantity(typed, 'Hz', 1e6);
  return shiftHz > 0 && DIRECTION[action] < 0 && !typed.trim().startsWith('+') ? -shiftHz : shiftHz;
}

function checkShift(shiftHz: number, action: Action, spec: Spec): void {
  if (!(Math.abs(shiftHz) < spec.centerHz))
    throw new BenchError(`A shift of ${formatHz(shiftHz)} is too large for a filter at ${formatHz(spec.centerHz)}.`);
  if (shiftHz * DIRECTION[action] < 0) {
    const [moves, sign] = DIRECTION[action] > 0 ? ['raises', 'negative'] : ['lowers', 'positive'];
    throw new BenchError(`"${action}" ${moves} a resonator, so its shift cannot be ${sign}.`);
  }
}

function checkAmount(amount: number, action: Action, spec: Spec): void {
  const unit = amountUnit(action);
  const most = unit === 'F' ? MAX_CAPACITANCE_F : spec.branchKind === 'stub' ? 1 : spec.resonator.blankLengthM;
  if (!(amount > 0 && amount < most)) {
    const [given, limit] = [amount, most].map((value) => formatQuantity(value, unit));
    throw new BenchError(`The amount of "${action}" must be above 0 and below ${limit}, not ${given}.`);
  }
}

export function checkedStep({ branch, action, shiftHz = null, amount = null, note }: StepInput, spec: Spec): Step {
  if (!Number.isInteger(branch) || branch < 1 || branch > spec.order)
    throw new BenchError(`There is no branch ${branch}: this filter's branches count from 1 to ${spec.order}.`);
  if (shiftHz !== null) checkShift(shiftHz, action, spec);
  if (amount !== null) checkAmount(amount, action, spec);
  return { branch, action, shiftHz, amount, note: checkedNote(note) };
}
