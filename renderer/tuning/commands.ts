import { signal } from '@preact/signals';
import { api } from '../client.ts';
import { attempt, isBounce, toast } from '../controls/index.ts';
import { prompt, prototype, step, work } from './live.ts';
import { asLogged, type Command, stepText } from './prompt.ts';

export const openDialog = signal<'step' | 'prototypes' | 'new' | null>(null);

export function showDialog(dialog: typeof openDialog.value): void {
  openDialog.value = dialog;
}

function logStepInHand(): void {
  const advised = step.value?.advised;
  if (advised) attempt(() => api.live.logAdvised(asLogged(advised)));
}

export function logTouch(): void {
  const branch = prompt.value.touch;
  if (branch) attempt(() => api.live.logSteps([{ branch, action: 'touch' }]));
}

export function undo(): void {
  const spec = prototype.value?.spec;
  attempt(async () => {
    const steps = await api.live.undo();
    if (spec) toast(`Undone in the log: ${steps.map((each) => stepText(spec, each)).join('; ')}.`, 'info');
  });
}

export function keepSweep(): void {
  attempt(async () => {
    if (work.value.phase === 'left-over') return api.live.claimFilter();
    await api.live.keepSweep();
    toast('The sweep is in the log.');
  });
}

function takeNextUnit(): void {
  const last = prototype.value;
  if (last?.practice) attempt(() => api.live.newPractice({ spec: last.spec }));
  else showDialog('new');
}

const COMMANDS: Record<Command, () => void> = {
  step: logStepInHand,
  other: () => showDialog('step'),
  touch: logTouch,
  pass: keepSweep,
  'next-unit': takeNextUnit,
};

export function pressFootSwitch(): void {
  if (isBounce()) return;
  const { key } = prompt.value;
  if (key) COMMANDS[key]();
  else toast(work.value.phase === 'logged' ? 'That step is logged already.' : 'There is no step to log now.', 'info');
}
