import { signal } from '@preact/signals';

export type ScreenName = 'tuning' | 'design' | 'history' | 'replay' | 'analyzer';

export const currentScreen = signal<ScreenName>('tuning');

export function navigate(screen: ScreenName): void {
  currentScreen.value = screen;
}

/** Dropped on the window or opened by the system. The replay screen takes them and empties the list. */
export const incomingFiles = signal<File[]>([]);
