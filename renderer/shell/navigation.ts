import { signal } from '@preact/signals';

export type ScreenName = 'tuning' | 'design' | 'history' | 'replay' | 'analyzer' | 'batch';

export const currentScreen = signal<ScreenName>('tuning');

export function navigate(screen: ScreenName): void {
  currentScreen.value = screen;
}
