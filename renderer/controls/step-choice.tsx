import type { JSX } from 'preact';
import { ACTION_NAMES } from '../../app/bench/history/wording.ts';
import { ACTIONS, type Action } from '../../app/design/actions.ts';
import { Select } from './inputs.tsx';

const ACTION_OPTIONS = ACTIONS.map((value) => ({ value, label: ACTION_NAMES[value] }));

export function branchOptions(order: number): { value: number; label: string }[] {
  return Array.from({ length: order }, (_, index) => ({ value: index + 1, label: String(index + 1) }));
}

interface StepChoiceProps {
  order: number;
  branch: number;
  action: Action;
  onBranch(branch: number): void;
  onAction(action: Action): void;
}

/** Which resonator, and what is done to it: two cells of a form's grid. */
export function StepChoice({ order, branch, action, onBranch, onAction }: StepChoiceProps): JSX.Element {
  return (
    <>
      <Select label="Resonator" value={branch} options={branchOptions(order)} onChange={onBranch} />
      <Select label="Action" value={action} options={ACTION_OPTIONS} onChange={onAction} />
    </>
  );
}
