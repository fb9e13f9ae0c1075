import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { amountUnit, parseAmount, parseShiftHz } from '../../app/bench/history/step.ts';
import type { Action } from '../../app/design/actions.ts';
import type { Spec } from '../../app/design/spec.ts';
import { api } from '../client.ts';
import { Button, Field, FormDialog, StepChoice } from '../controls/index.ts';
import { branchInHand, work } from './live.ts';

interface Row {
  branch: number;
  action: Action;
  shift: string;
  amount: string;
}

/** One row for each branch that is seen to have moved, with the likeliest action. */
function firstRows(): Row[] {
  const now = work.peek();
  const advised = now.phase === 'ready' || now.phase === 'changed' ? now.advised : null;
  const moves = now.phase === 'changed' ? now.moves : [];
  const row = (branch: number, action: Action): Row => ({ branch, action, shift: '', amount: '' });
  if (moves.length === 0) return [row(branchInHand.peek() ?? 1, advised?.action ?? 'cut')];
  return moves.map(({ branch, shiftHz }) =>
    row(branch, advised && advised.shiftHz * shiftHz > 0 ? advised.action : shiftHz > 0 ? 'cut' : 'add-solder'),
  );
}

export function StepDialog({ spec, onClose }: { spec: Spec; onClose(): void }): JSX.Element {
  const [rows, setRows] = useState(firstRows);
  const [note, setNote] = useState('');
  const submit = (): Promise<void> =>
    api.live.logSteps(
      rows.map(({ branch, action, shift, amount }, index) => ({
        branch,
        action,
        shiftHz: shift.trim() ? parseShiftHz(shift, action) : null,
        amount: amount.trim() ? parseAmount(amount, action) : null,
        note: index === 0 ? note : null,
      })),
    );
  return (
    <FormDialog title="Log a step" action="Log" onSubmit={submit} onClose={onClose}>
      <p class="muted">What you have done, or are about to do. The sizes may stay empty.</p>
      {rows.map((row, index) => {
        const change = (changes: Partial<Row>): void => setRows(rows.with(index, { ...row, ...changes }));
        const amount = row.action === 'replace-capacitor' ? 'New value' : 'Amount';
        return (
          <div key={index} class="step-row">
            <StepChoice
              order={spec.order}
              branch={row.branch}
              action={row.action}
              onBranch={(branch) => change({ branch })}
              onAction={(action) => change({ action })}
            />
            <Field label="Predicted (MHz)" value={row.shift} onInput={(shift) => change({ shift })} />
            <Field
              label={`${amount} (${amountUnit(row.action) === 'm' ? 'mm' : 'pF'})`}
              value={row.amount}
              onInput={(typed) => change({ amount: typed })}
            />
            <Button
              kind="quiet"
              icon="cross"
              title="Remove this line"
              disabled={rows.length === 1}
              onClick={() => setRows(rows.toSpliced(index, 1))}
            />
          </div>
        );
      })}
      <div class="row">
        <Button kind="quiet" small icon="plus" onClick={() => setRows([...rows, { ...rows[rows.length - 1] }])}>
          Another step
        </Button>
      </div>
      <Field label="Note" value={note} onInput={setNote} />
    </FormDialog>
  );
}
