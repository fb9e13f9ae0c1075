import * as z from 'zod/mini';
import { ACTIONS } from '../../design/actions.ts';
import { studyPrototype } from '../advice.ts';
import { captureTouchstone } from '../history/exports/capture-touchstone.ts';
import { reportHtml } from '../history/exports/report.ts';
import { stepsCsv } from '../history/exports/steps-csv.ts';
import { changeSerial, correctStep, logNote, voidEntry } from '../history/log.ts';
import { renamePrototype } from '../history/prototypes.ts';
import { readDossier } from '../history/review.ts';
import { type StudiedReview, studyReview } from '../history/study.ts';
import { describeImport, importPrototype } from '../history/transfer/import.ts';
import { readTransferFile } from '../history/transfer/read.ts';
import { exportPrototype } from '../history/transfer/write.ts';
import { namingFile } from '../replay/capture-file.ts';
import type { Bench } from './bench.ts';
import { type Call, defineCall } from './call.ts';
import { Feed } from './feed.ts';

const POLL_MS = 500;

const id = z.int().check(z.positive());
const onePrototype = z.object({ prototypeId: id });
const optionalNumber = z.optional(z.nullable(z.number()));

const stepChanges = z.object({
  branch: z.optional(z.int()),
  action: z.optional(z.enum(ACTIONS)),
  shiftHz: optionalNumber,
  amount: optionalNumber,
  note: z.optional(z.string()),
  doneBy: z.optional(z.string()),
});

/** Tells the page of what a command has written meanwhile. */
function watchOutsideWrites({ store, onClose }: Bench): Feed<number> {
  const version = new Feed(store.outsideVersion());
  const poller = setInterval(() => {
    try {
      if (store.outsideVersion() !== version.value) version.set(store.outsideVersion());
    } catch {
      // The next thing that the user asks for reports the fault.
    }
  }, POLL_MS);
  onClose(() => clearInterval(poller));
  return version;
}

/** Reviewing, amending and exporting the log. */
export function historyCalls(bench: Bench) {
  const { store } = bench;
  const studied = (prototypeId: number): Promise<StudiedReview> => studyReview(store, bench.advisor, prototypeId);

  function defineWrite<Input extends { prototypeId: number }>(
    input: z.ZodMiniType<Input>,
    write: (input: Input, operator: string | null) => unknown,
  ): Call<Input, void> {
    return defineCall(input, (checked) => {
      store.transaction(() => write(checked, bench.operator()));
      bench.logChanged(checked.prototypeId);
    });
  }

  return {
    outsideVersion: watchOutsideWrites(bench),
    list: defineCall(
      z.object({
        search: z.string().check(z.maxLength(200)),
        limit: z.int().check(z.gte(1), z.lte(1000)),
        offset: z.int().check(z.gte(0)),
      }),
      (query) => store.listPrototypes(query),
    ),
    dossier: defineCall(onePrototype, ({ prototypeId }) => readDossier(store, prototypeId)),
    /** Apart from the dossier, which is shown while the advisor is still at work. */
    trail: defineCall(
      onePrototype,
      async ({ prototypeId }) => (await studyPrototype(store, bench.advisor, prototypeId, null)).trail,
    ),
    capture: defineCall(z.object({ captureId: id }), ({ captureId }) => store.capture(captureId)),

    note: defineWrite(z.object({ prototypeId: id, note: z.string() }), ({ prototypeId, note }, operator) =>
      logNote(store, prototypeId, note, operator),
    ),
    correctStep: defineWrite(
      z.object({ prototypeId: id, stepId: id, changes: stepChanges, reason: z.string() }),
      ({ prototypeId, stepId, changes, reason }, operator) =>
        correctStep(store, prototypeId, stepId, changes, operator, reason),
    ),
    voidEntry: defineWrite(
      z.object({ prototypeId: id, entryId: id, reason: z.string() }),
      ({ prototypeId, entryId, reason }, operator) => voidEntry(store, prototypeId, entryId, operator, reason),
    ),
    relabel: defineWrite(
      z.object({ prototypeId: id, name: z.string(), serial: z.string() }),
      ({ prototypeId, name, serial }, operator) => {
        renamePrototype(store, prototypeId, name);
        if (serial.trim() !== (store.prototype(prototypeId).serial ?? ''))
          changeSerial(store, prototypeId, serial, operator);
      },
    ),

    report: defineCall(z.object({ prototypeId: id, otherId: z.nullable(id) }), async ({ prototypeId, otherId }) =>
      reportHtml(store, await studied(prototypeId), otherId === null ? null : await studied(otherId)),
    ),
    stepsCsv: defineCall(z.object({ prototypeId: id, decimalComma: z.boolean() }), async (input) =>
      stepsCsv(await studied(input.prototypeId), input.decimalComma),
    ),
    touchstone: defineCall(z.object({ prototypeId: id, captureId: id, raw: z.boolean() }), (input) =>
      captureTouchstone(store, input.prototypeId, input.captureId, input.raw),
    ),
    exportPrototype: defineCall(onePrototype, ({ prototypeId }) =>
      new TextEncoder().encode(exportPrototype(store, prototypeId)),
    ),
    importPrototype: defineCall(z.object({ fileName: z.string(), bytes: z.instanceof(Uint8Array) }), (input) => {
      const result = namingFile(input.fileName, () => importPrototype(store, readTransferFile(input.bytes)));
      bench.logChanged(result.prototype.id);
      return { prototypeId: result.prototype.id, summary: describeImport(result), warnings: result.warnings };
    }),
    databasePath: defineCall(z.void(), () => store.path),
    /** An empty folder name means the folder beside the database. Returns the copy's path. */
    backup: defineCall(z.object({ folder: z.string().check(z.maxLength(4096)) }), ({ folder }) =>
      store.backup(folder.trim() === '' ? null : `${folder.trim()}/`),
    ),
  };
}
