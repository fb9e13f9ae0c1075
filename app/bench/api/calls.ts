import type { AnalyzerLink } from '../link/link.ts';
import type { PracticeFilter } from '../live/practice-filter.ts';
import type { LiveSession } from '../live/session.ts';
import type { Sources } from '../live/sources.ts';
import type { Folders } from '../replay/folder-watch.ts';
import { analyzerCalls } from './analyzer.ts';
import type { Bench } from './bench.ts';
import { designCalls } from './design.ts';
import type { Feed } from './feed.ts';
import { historyCalls } from './history.ts';
import { liveCalls, practiceCalls } from './live.ts';
import { replayCalls } from './replay.ts';
import { type OpenedFile, shellCalls } from './shell.ts';

export interface BenchParts {
  bench: Bench;
  link: AnalyzerLink;
  folders: Folders;
  session: LiveSession;
  sources: Sources;
  practice: PracticeFilter;
  waitingFiles: Feed<OpenedFile[]>;
}

/** The one list of all that the window may ask for. The page's client takes its types from here. */
export function benchCalls({ bench, link, folders, session, sources, practice, waitingFiles }: BenchParts) {
  return {
    shell: shellCalls(bench.store, waitingFiles),
    live: liveCalls(bench.store, session, sources),
    practice: practiceCalls(practice),
    history: historyCalls(bench),
    design: designCalls(bench),
    replay: replayCalls(bench, folders),
    analyzer: analyzerCalls(bench, link),
  };
}

export type BenchCalls = ReturnType<typeof benchCalls>;
