import { computed } from '@preact/signals';
import { type Draft, draftOf, readDraft } from '../../app/design/draft.ts';
import { BUILT_IN_SPECS } from '../../app/design/parse-spec.ts';
import { remembered } from '../controls/index.ts';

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
