import * as z from 'zod/mini';
import type { Store } from '../store.ts';
import { defineCall } from './call.ts';
import { Feed } from './feed.ts';

const PREFERENCES = 'window.preferences';

/** A file that the operating system asked the bench to open. */
export interface OpenedFile {
  name: string;
  takenAtMs: number;
  bytes: Uint8Array;
}

/** Preferences are kept in the database, since the page's own storage is lost with each new port. */
export function shellCalls(store: Store, waitingFiles: Feed<OpenedFile[]>) {
  const preferences = (): Record<string, unknown> => ({ ...(store.readSetting(PREFERENCES) as object | null) });
  const waitingCount = new Feed(0);
  waitingFiles.subscribe((files) => waitingCount.set(files.length));
  return {
    preferences: defineCall(z.void(), preferences),
    remember: defineCall(z.object({ key: z.string().check(z.maxLength(100)), value: z.json() }), ({ key, value }) =>
      store.writeSetting(PREFERENCES, { ...preferences(), [key]: value }),
    ),
    waitingCount,
    takeWaitingFiles: defineCall(z.void(), () => {
      const files = waitingFiles.value;
      waitingFiles.set([]);
      return files;
    }),
  };
}
