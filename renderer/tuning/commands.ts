import { signal } from '@preact/signals';
import { api } from '../client.ts';
import { attempt, toast } from '../controls/index.ts';
import { prompt, work } from './live.ts';
import { asLogged, stepText } from './prompt.ts';

/** A foot switch bounces. */
const BOUNCE_MS = 400;

export const openDialog = signal<'step' | 'prototypes' | 'new' | null>(null);

export function showDialog(dialog: typeof openDialog.value): void {
  openDialog.value = dialog;
}

let pressedAtMs = Number.NEGATIVE_INFINITY;

export function pressLogKey(): void {
  if (performance.now() - pressedAtMs < BOUNCE_MS) return;
  pressedAtMs = performance.now();
  const { key, touch } = prompt.value;
  if (key === 'form') showDialog('step');
  else if (key) attempt(() => api.live.logAdvised(asLogged(key)));
  else if (touch) logTouch();
  else toast(work.value.phase === 'logged' ? 'That step is logged already.' : 'There is no step to log now.', 'info');
}

export function logTouch(): void {
  const branch = prompt.value.touch;
  if (branch) attempt(() => api.live.logSteps([{ branch, action: 'touch' }]));
}

export function undo(): void {
  attempt(async () => {
    const steps = await api.live.undo();
    toast(
      steps.length > 0 ? `Undone in the log: ${steps.map(stepText).join('; ')}.` : 'Nothing will be logged.',
      'info',
    );
  });
}

export function keepSweep(): void {
  attempt(async () => {
    if (work.value.phase === 'left-over') return api.live.claimFilter();
    await api.live.keepSweep();
    toast('The sweep is in the log.');
  });
}
