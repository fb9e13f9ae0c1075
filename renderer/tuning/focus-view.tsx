import { computed, signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { Spec } from '../../app/design/spec.ts';
import { deflection, Gauge } from '../charts/gauge.tsx';
import { standing, targetOf } from '../charts/needles.tsx';
import { branchOptions, Icon, Segmented, useShortcuts } from '../controls/index.ts';
import { advice, branchInHand, prototype, stale } from './live.ts';
import type { Note } from './tone.ts';

/** The user's own choice holds until the advice moves on to another branch. */
const picked = signal<number | null>(null);
branchInHand.subscribe((branch) => {
  if (branch !== null) picked.value = branch;
});

const followed = computed(() => {
  const spec = prototype.value?.spec;
  if (!spec) return null;
  const number = Math.min(picked.value ?? 1, spec.order);
  const branch = advice.value?.fit.branches[number - 1];
  const target = targetOf(spec, advice.value?.targets, number - 1);
  const sure = advice.value?.fit.status === 'ok' && !stale.value;
  return { spec, number, branch, target, sure, stands: branch && standing(branch, target, spec) };
});

/** Silent unless the needle can be believed. */
export function followedNote(): Note | null {
  if (!followed.value?.branch || !followed.value.sure) return null;
  const { spec, branch, target, stands } = followed.value;
  return { deflection: deflection(branch.hz - target.hz, spec.bandwidthHz), inZone: stands?.word === 'in zone' };
}

/** One large needle, to be read from the corner of the eye. */
export function FocusView({ spec }: { spec: Spec }): JSX.Element | null {
  const pick = (number: number): void => {
    picked.value = Math.min(Math.max(number, 1), spec.order);
  };
  useShortcuts([
    { key: 'ArrowLeft', does: 'Follow another resonator', run: () => pick((followed.value?.number ?? 1) - 1) },
    { key: 'ArrowRight', does: 'Follow another resonator', run: () => pick((followed.value?.number ?? 1) + 1) },
  ]);
  if (!followed.value) return null;
  const { number, branch, target, sure, stands } = followed.value;
  const inDoubt = advice.value?.fit.status === 'ambiguous';
  const word = inDoubt ? 'in doubt' : stands?.word;
  return (
    <div
      class={['focus-view', stale.value && 'stale', advice.value?.waiting && 'moving', inDoubt && 'in-doubt']
        .filter(Boolean)
        .join(' ')}
    >
      <div class="row">
        <h2 class="grow">Resonator {number}</h2>
        <Segmented label="Resonator to follow" value={number} options={branchOptions(spec.order)} onChange={pick} />
      </div>
      <Gauge branch={branch} target={target} bandwidthHz={spec.bandwidthHz} />
      <strong class="num">{stands?.offset ?? '—'}</strong>
      <span class={sure && word === 'in zone' ? 'needle-word in-zone' : 'needle-word'}>
        {sure && word === 'in zone' && <Icon name="check" />}
        {word}
      </span>
    </div>
  );
}
