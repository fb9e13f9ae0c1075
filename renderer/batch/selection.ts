import { signal } from '@preact/signals';
import { navigate } from '../shell/navigation.ts';

/** Null shows the batch that was worked on last. It stays while another screen is in view. */
export const chosenBatch = signal<string | null>(null);

export function showBatch(name: string): void {
  chosenBatch.value = name;
  navigate('batch');
}
