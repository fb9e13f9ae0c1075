// Keeps the advice from going round in circles: what has twice failed is given up.
import type { Action } from '../../branches/actions.ts';
import { kindOf, workOf } from '../../branches/index.ts';
import type { Spec } from '../../design/spec.ts';
import type { Account, MaterialBudget, Setback } from './material-budget.ts';
import { SETBACKS } from './options.ts';

const EXPLANATIONS: Record<Setback, string> = {
  resonance:
    'has twice failed to move it as asked: check that it is the right one, counted from port 1, and its joints',
  margin:
    'has twice moved it without the gain in margin that the model predicts: sweep with averaging, and look for a loose joint or a stray resonance',
  part: 'has been tried twice without giving its notch the right width: measure the part, and check its joints',
};

export function isGivenUp({ setbacks }: Account, action: Action): boolean {
  return (setbacks[action]?.length ?? 0) >= SETBACKS.most;
}

/** A step that did what it should (`setback` is null) wipes out that action's earlier failures. */
export function withOutcome(account: Account, action: Action, setback: Setback | null): Account {
  const failures = setback ? [...(account.setbacks[action] ?? []), setback].slice(-SETBACKS.most) : [];
  return { ...account, setbacks: { ...account.setbacks, [action]: failures } };
}

/** Forgets the failures of one sort, or all. */
export function forgiven(account: Account, sort?: Setback): Account {
  const kept = Object.entries(account.setbacks).map(([action, failures]) => [
    action,
    failures.filter((failure) => sort && failure !== sort),
  ]);
  return { ...account, setbacks: Object.fromEntries(kept) };
}

/** A clause for each action that has been given up. */
export function describeGivenUp(spec: Spec, materialBudget: MaterialBudget): string[] {
  return materialBudget.flatMap((account, branch) =>
    Object.entries(account.setbacks)
      .filter(([action]) => isGivenUp(account, action as Action))
      .map(([action, failures]) => {
        const step = `“${workOf(spec, action as Action).name}” on ${kindOf(spec).part} ${branch + 1}`;
        return `${step} ${EXPLANATIONS[failures[failures.length - 1]]}`;
      }),
  );
}
