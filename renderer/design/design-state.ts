import { computed } from '@preact/signals';
import { carriedFrom, type Draft, draftOf, readDraft } from '../../app/design/draft.ts';
import { BUILT_IN_SPECS } from '../../app/design/parse-spec.ts';
import { withShifts } from '../../app/design/parts.ts';
import type { Spec } from '../../app/design/spec.ts';
import { remembered } from '../controls/index.ts';
import { navigate } from '../shell/navigation.ts';

export type Tab = 'response' | 'sheet' | 'limits' | 'fields';

export const tab = remembered<Tab>('design.tab', 'response');

export const draft = remembered<Draft>('design.draft.v1', draftOf(BUILT_IN_SPECS['paper-800']));

export function changeDraft(change: Partial<Draft>): void {
  draft.value = { ...draft.value, ...change };
}

export const designed = computed(() => readDraft(draft.value));

/** The design screen's spec, where nothing in it is amiss. */
export const finishedSpec = computed(() => (designed.value.errors.length === 0 ? designed.value.spec : null));

export function problemAt(path: string): string | null {
  return designed.value.errors.find((error) => error.path === path)?.problem ?? null;
}

/** Takes a spec with its lengths to the build sheet. `source` says where they come from, such as "batch Lot 7". */
export function openBuildSheet(spec: Spec, source: string): void {
  changeDraft(draftOf(spec, source));
  tab.value = 'sheet';
  navigate('design');
}

export function takeSolvedShifts(spec: Spec, shiftsHz: number[]): void {
  const carried = carriedFrom(withShifts({ ...spec, built: undefined }, shiftsHz), 'the field solver');
  // A typed length would stand in the way of the new one.
  changeDraft({ carried, lengths: [] });
  tab.value = 'sheet';
}
