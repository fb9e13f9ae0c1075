import * as z from 'zod/mini';
import { parseSpec } from '../../design/parse-spec.ts';
import type { Folders } from '../replay/folder-watch.ts';
import { loadFile, unreadableFile } from '../replay/loaded-file.ts';
import { ReplaySession } from '../replay/session.ts';
import type { Bench } from './bench.ts';
import { defineCall } from './call.ts';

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
const seriesImport = z.object({
  into: z.union([z.object({ name: text, serial: z.nullable(text) }), z.object({ prototypeId: id })]),
  skipUnreadable: z.boolean(),
});

export function replayCalls(bench: Bench, folders: Folders) {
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
    openStaged: defineCall(z.object({ append: z.boolean() }), ({ append }) => session.openStaged(append)),
    close: defineCall(z.void(), () => session.close()),
    chooseSpec: defineCall(z.object({ spec: z.unknown() }), ({ spec }) => session.configure({ spec: parseSpec(spec) })),
    choosePorts: defineCall(z.object({ ports: z.tuple([port, port]) }), (choice) => session.configure(choice)),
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
