import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Action } from '../../app/design/actions.ts';
import type { Spec } from '../../app/design/spec.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { parseQuantity } from '../../app/rf/quantity.ts';
import { api, feeds } from '../client.ts';
import { attempt, Button, Field, Menu, Panel, StepChoice, toast, useShortcuts } from '../controls/index.ts';
import { advice, work } from './live.ts';
import { asLogged } from './prompt.ts';

interface Draft {
  branch: number;
  action: Action;
  size: string;
}

/** The step that is still to be done, as text, so that the panel is drawn again only when it reads differently. */
const suggestion = computed<string>(() => {
  const now = work.value;
  const probe = advice.value?.fit.probe;
  const advised = now.phase === 'ready' && now.advised && asLogged(now.advised);
  const logged = now.phase === 'logged' && !now.changed && now.steps[0];
  const step =
    advised || logged || (now.phase === 'ready' && probe && { ...probe, action: 'touch', shiftHz: 0, amount: 0 });
  if (!step || (advice.value?.waiting && step.action !== 'touch')) return '';
  const size = step.action === 'replace-capacitor' ? (step.amount ?? 0) * 1e12 : Math.abs(step.shiftHz ?? 0) / 1e6;
  return JSON.stringify({
    branch: step.branch,
    action: step.action,
    size: size ? String(Number(size.toPrecision(3))) : '',
  });
});

/** The hands that work on the simulated filter. It is filled in from the advice until the user changes it. */
export function PracticePanel({ spec }: { spec: Spec }): JSX.Element {
  const [edited, setEdited] = useState<Draft | null>(null);
  const [lastDone, setLastDone] = useState<Draft>({ branch: 1, action: 'cut', size: '' });
  const steps = feeds.live.state.value?.prototype?.steps;
  useLayoutEffect(() => setEdited(null), [steps]);
  const draft: Draft = edited ?? (suggestion.value ? JSON.parse(suggestion.value) : lastDone);
  const { branch, action, size } = draft;
  const touched = feeds.practice.branches.value?.some((visible) => visible.touched);

  const apply = async (): Promise<void> => {
    if (touched) return api.practice.release();
    if (action !== 'touch' && size.trim() === '')
      throw new BenchError('Type the size of the step in the practice panel.');
    const amount =
      action === 'replace-capacitor'
        ? { capacitanceF: parseQuantity(size, 'F', 1e-12) }
        : action !== 'touch' && { shiftHz: Math.abs(parseQuantity(size, 'Hz', 1e6)) };
    const { limited } = await api.practice.apply({ branch, action, ...amount });
    setLastDone({ ...draft, size: '' });
    setEdited(null);
    if (limited) toast('There was less to take off than you asked for.', 'warn');
  };
  useShortcuts([{ key: 'd', does: 'Do the work on the practice filter', run: () => attempt(apply) }]);

  const more = (
    <Menu label="More" closesOnClick>
      <Button onClick={() => attempt(() => api.practice.disturb({ kind: 'hand', branch }))}>Wave a hand over it</Button>
      <Button onClick={() => attempt(() => api.practice.reverse())}>Turn it round</Button>
      <Button onClick={() => attempt(() => api.live.newPractice({ spec }))}>Take a fresh filter</Button>
    </Menu>
  );
  return (
    <Panel title="Practice: simulated filter" class="practice" actions={more}>
      <form
        class="practice-form"
        onSubmit={(event) => {
          event.preventDefault();
          // Out of the field, or the next Space would be typed into it and log nothing.
          if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
          attempt(apply);
        }}
      >
        <StepChoice
          order={spec.order}
          branch={branch}
          action={action}
          onBranch={(chosen) => setEdited({ ...draft, branch: chosen })}
          onAction={(chosen) => setEdited({ ...draft, action: chosen })}
        />
        <Field
          label={action === 'replace-capacitor' ? 'To (pF)' : 'By (MHz)'}
          value={action === 'touch' ? '' : size}
          disabled={action === 'touch'}
          onInput={(typed) => setEdited({ ...draft, size: typed })}
        />
        <Button type="submit" shortcut="D">
          {touched ? 'Let go' : 'Do it to the practice filter'}
        </Button>
      </form>
    </Panel>
  );
}
