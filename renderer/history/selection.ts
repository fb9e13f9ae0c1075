import { signal } from '@preact/signals';
import { navigate } from '../shell/navigation.ts';

/** The prototype under review; null shows the list. It stays while another screen is in view. */
export const reviewedId = signal<number | null>(null);

export function showHistoryOf(prototypeId: number | null): void {
  reviewedId.value = prototypeId;
  navigate('history');
}
