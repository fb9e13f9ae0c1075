import type { AnalyzerLink } from '../link/link.ts';
import type { Folders } from '../replay/folder-watch.ts';
import { analyzerCalls } from './analyzer.ts';
import type { Bench } from './bench.ts';
import { designCalls } from './design.ts';
import type { Feed } from './feed.ts';
import { replayCalls } from './replay.ts';
import { type OpenedFile, shellCalls } from './shell.ts';

export interface BenchParts {
  bench: Bench;
  link: AnalyzerLink;
  folders: Folders;
  waitingFiles: Feed<OpenedFile[]>;
}

/** The one list of all that the window may ask for. The page's client takes its types from here. */
export function benchCalls({ bench, link, folders, waitingFiles }: BenchParts) {
  return {
    shell: shellCalls(bench.store, waitingFiles),
    design: designCalls(bench),
    replay: replayCalls(bench, folders),
    analyzer: analyzerCalls(bench, link),
  };
}

export type BenchCalls = ReturnType<typeof benchCalls>;
