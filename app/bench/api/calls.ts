import type { Bench } from './bench.ts';
import type { Feed } from './feed.ts';
import { type OpenedFile, shellCalls } from './shell.ts';

export interface BenchParts {
  bench: Bench;
  waitingFiles: Feed<OpenedFile[]>;
}

/** The one list of all that the window may ask for. The page's client takes its types from here. */
export function benchCalls({ bench, waitingFiles }: BenchParts) {
  return {
    shell: shellCalls(bench.store, waitingFiles),
  };
}

export type BenchCalls = ReturnType<typeof benchCalls>;
