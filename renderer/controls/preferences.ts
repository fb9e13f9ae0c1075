import { type Signal, signal } from '@preact/signals';
import { api } from '../client.ts';
import { attempt } from './toasts.tsx';

const SAVE_AFTER_MS = 150;

const preferences = new Map<string, Signal<unknown>>();
let stored: Record<string, unknown> = {};

/** A signal whose value, which must be JSON, is still there at the next launch. One key always gives one signal. */
export function remembered<T>(key: string, initial: T): Signal<T> {
  const known = preferences.get(key);
  if (known) return known as Signal<T>;
  const preference = signal((stored[key] ?? initial) as T);
  preferences.set(key, preference);
  let timer: number | undefined;
  preference.subscribe((value) => {
    clearTimeout(timer);
    if (value === (key in stored ? stored[key] : initial)) return;
    timer = setTimeout(() => {
      stored[key] = value;
      attempt(() => api.shell.remember({ key, value: JSON.parse(JSON.stringify(value)) }));
    }, SAVE_AFTER_MS);
  });
  return preference;
}

export async function loadPreferences(): Promise<void> {
  stored = (await attempt(() => api.shell.preferences())) ?? {};
  for (const [key, preference] of preferences) if (key in stored) preference.value = stored[key];
}
