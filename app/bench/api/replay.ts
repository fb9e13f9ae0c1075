import * as z from 'zod/mini';
import { parseSpec } from '../../design/parse-spec.ts';
import { MAX_JOINED_FILES } from '../../rf/capture/join.ts';
import { PARAMETERS } from '../../rf/sweep.ts';
import type { Folders } from '../replay/folder-watch.ts';
import { loadFile, unreadableFile } from '../replay/loaded-file.ts';
import { ReplaySession } from '../replay/session.ts';
import type { WaitingFiles } from '../replay/waiting-files.ts';
import type { Bench } from './bench.ts';
import { defineCall } from './call.ts';

/** The live sweep waits while files are read. */
const STAGING_MS = 20;
const MAX_DATE_MS = 8.64e15;

const id = z.int();
const port = z.int().check(z.minimum(1));
const text = z.string().check(z.maxLength(4096));
const stagedFile = z.object({
  name: text,
  takenAtMs: z.number().check(z.minimum(-MAX_DATE_MS), z.maximum(MAX_DATE_MS)),
  /** The file's bytes, or why the page could not get them. */
  content: z.union([z.instanceof(Uint8Array), z.object({ problem: text })]),
  first: z.boolean(),
});
const joinedCaptures = z
  .array(z.object({ id, reversed: z.boolean() }))
  .check(z.minLength(2), z.maxLength(MAX_JOINED_FILES));
const seriesImport = z.object({
  into: z.union([z.object({ name: text, serial: z.nullable(text) }), z.object({ prototypeId: id })]),
  skipUnreadable: z.boolean(),
});

export function replayCalls(bench: Bench, folders: Folders, waiting: WaitingFiles) {
  const session = new ReplaySession(bench, folders);
  bench.onClose(() => session.close());
  return {
    state: session.state,
    stage: defineCall(stagedFile, ({ content, first, ...facts }) =>
      session.stage(
        content instanceof Uint8Array ? loadFile(facts, content) : unreadableFile(facts, content.problem),
        first,
      ),
    ),
    waitingCount: waiting.count,
    takeWaiting: defineCall(z.void(), () => waiting.take()),
    /** As many of them as take a moment, and at least one. Gives how many that was. */
    stageWaiting: defineCall(z.object({ ids: z.array(id), first: z.boolean() }), ({ ids, first }) => {
      const untilMs = Date.now() + STAGING_MS;
      let done = 0;
      for (; done < ids.length && (done === 0 || Date.now() < untilMs); done++)
        session.stage(waiting.file(ids[done]).load(), first && done === 0);
      return done;
    }),
    /** For a waiting file that is no capture. */
    readWaiting: defineCall(z.object({ id }), (wanted) => waiting.file(wanted.id).bytes()),
    openStaged: defineCall(z.object({ append: z.boolean() }), ({ append }) => session.openStaged(append)),
    showStaged: defineCall(z.void(), () => session.showStaged()),
    close: defineCall(z.void(), () => session.close()),
    chooseSpec: defineCall(z.object({ spec: z.unknown() }), ({ spec }) => session.configure({ spec: parseSpec(spec) })),
    choosePorts: defineCall(z.object({ ports: z.tuple([port, port]) }), (choice) => session.configure(choice)),
    nameTrace: defineCall(z.object({ id, trace: z.enum(PARAMETERS), forAll: z.boolean() }), (answer) =>
      session.nameTrace(answer.id, answer.trace, answer.forAll),
    ),
    join: defineCall(joinedCaptures, (captures) => session.join(captures)),
    separate: defineCall(z.object({ id }), (wanted) => session.separate(wanted.id)),
    frame: defineCall(z.object({ id, baselineId: z.nullable(id) }), (wanted) =>
      session.frame(wanted.id, wanted.baselineId),
    ),
    showOnTuning: defineCall(z.object({ id }), (wanted) => session.showOnTuning(wanted.id)),
    import: defineCall(seriesImport, (request) => session.import(request)),
    browse: defineCall(z.object({ path: text }), ({ path }) => folders.browse(path)),
    watchFolder: defineCall(z.object({ path: text, feedsTuning: z.boolean() }), ({ path, feedsTuning }) =>
      session.watchFolder(path, feedsTuning),
    ),
    stopWatching: defineCall(z.void(), () => session.stopWatching()),
  };
}
