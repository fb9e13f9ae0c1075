import { parseLimits } from '../../../design/parse-limits.ts';
import { parseSpec } from '../../../design/parse-spec.ts';
import type { Spec } from '../../../design/spec.ts';
import { BenchError } from '../../../rf/errors.ts';
import type { Sweep } from '../../../rf/sweep.ts';
import { namingFile } from '../../replay/capture-file.ts';
import type { Origin, Prototype, Store } from '../../store.ts';
import { canonical } from '../checksum.ts';
import type { Entry, NewEntry } from '../entries.ts';
import { unpackSweep } from '../packed-sweep.ts';
import { checkedName, freeName } from '../prototypes.ts';
import { checkedStep } from '../step.ts';
import { checkedLabel } from '../text.ts';
import { counted } from '../wording.ts';
import { fromBase64 } from './base64.ts';
import type { TransferEntry, TransferFile, TransferSweep } from './format.ts';
import { transferEntry } from './write.ts';

export interface ImportResult {
  prototype: Prototype;
  /** This bench did not have the prototype. */
  created: boolean;
  added: number;
  /** The file's entries that were here already. */
  known: number;
  warnings: string[];
}

type Placed = Pick<Entry, 'id' | 'kind' | 'rank'>;

function sweepOf({ base64, ...packed }: TransferSweep): Sweep {
  const bytes = fromBase64(base64);
  if (!bytes) throw new BenchError('Its data is damaged: it is not base64.');
  const sweep = unpackSweep({ ...packed, bytes }, 'its sweep');
  const rising = sweep.hz.every((hz, point) => Number.isFinite(hz) && (point === 0 || hz > sweep.hz[point - 1]));
  if (sweep.hz.length === 0 || !rising) throw new BenchError('Its frequencies do not rise.');
  return sweep;
}

/** Holds an entry to the rules by which it would have been logged here. */
function newEntryOf(entry: TransferEntry, spec: Spec, placed: Map<string, Placed>): NewEntry {
  const { uid, rank, atMs, operator, ...body } = entry;
  const stamp = { uid, rank, atMs, operator: checkedLabel(operator, "The operator's name") };
  if (body.kind === 'step') checkedStep(body, spec);
  if (body.kind === 'limits' && body.limits) parseLimits(body.limits);
  if (body.kind === 'serial') checkedLabel(body.serial, 'The serial');
  if (body.kind === 'correction') checkedStep(body.step, spec);
  if (body.kind === 'correction' || body.kind === 'void') {
    const { targetUid, ...rest } = body;
    const target = placed.get(targetUid);
    if (!target || target.rank >= rank || (body.kind === 'correction' && target.kind !== 'step'))
      throw new BenchError(`It refers to no earlier ${body.kind === 'void' ? 'entry' : 'step'}.`);
    return { stamp, body: { ...rest, targetId: target.id } };
  }
  if (body.kind !== 'capture') return { stamp, body };
  const { data, ...heading } = body;
  const { source, instrument, calibration, takenAtMs } = heading;
  const { limits, sweep, raw, ...details } = data;
  const sweeps = { sweep: sweepOf(sweep), raw: raw && sweepOf(raw) };
  const reading = { source, instrument, calibration, takenAtMs, ...details, ...sweeps };
  return { stamp, body: heading, capture: { reading, limits } };
}

function createPrototype(store: Store, origin: Origin, wantedName: string | null): Prototype {
  const name = checkedName(store, wantedName ?? freeName(store, origin.name));
  return store.insertPrototype({ ...origin, name, serial: checkedLabel(origin.serial, 'The serial') });
}

function requireSameOrigin(here: Origin, there: Origin): void {
  if (canonical({ ...here, spec: parseSpec(here.spec) }) !== canonical({ ...there, name: here.name }))
    throw new BenchError(`It claims to be "${here.name}", but that prototype was added with another spec or serial.`);
}

function changesFilter({ kind }: { kind: Entry['kind'] }): boolean {
  return kind === 'step' || kind === 'capture';
}

function mergeFile(store: Store, file: TransferFile, wantedName: string | null): ImportResult {
  const origin = { ...file.prototype, spec: parseSpec(file.prototype.spec) };
  const inFile = new Set(file.entries.map(({ uid }) => uid));
  if (inFile.size < file.entries.length) throw new BenchError('It holds one entry twice.');
  const existing = store.findPrototypeByUid(origin.uid);
  if (existing) requireSameOrigin(store.origin(existing.id), origin);
  const { id, name } = existing ?? createPrototype(store, origin, wantedName);

  const here = new Map(store.log(id).map((entry) => [entry.uid, entry]));
  for (const entry of file.entries) {
    const own = here.get(entry.uid);
    if (own && canonical(transferEntry(store, own)) !== canonical(entry))
      throw new BenchError(`It disagrees with this bench on entry #${own.id} of "${name}".`);
  }
  const missing = file.entries.filter(({ uid }) => !here.has(uid));
  const placed = new Map<string, Placed>(here);
  if (missing.length > 0)
    store.merge(id, (insert) => {
      for (const entry of missing) {
        const newEntry = namingFile(`${entry.kind} ${entry.uid}`, () => newEntryOf(entry, origin.spec, placed));
        placed.set(entry.uid, { id: insert(newEntry), kind: entry.kind, rank: entry.rank });
      }
    });

  const warnings: string[] = [];
  if (existing && wantedName !== null && wantedName !== name)
    warnings.push(`This bench has that prototype already, and it keeps its name "${name}".`);
  if (!existing && wantedName === null && name !== origin.name)
    warnings.push(`Another prototype here is named "${origin.name}", so this one is "${name}".`);
  if (missing.some(changesFilter) && [...here.values()].some((own) => changesFilter(own) && !inFile.has(own.uid)))
    warnings.push(
      'Both benches have logged work on it since they last agreed. It was merged by time: check the order.',
    );
  const added = missing.length;
  return { prototype: store.prototype(id), created: !existing, added, known: inFile.size - added, warnings };
}

/** Adds whatever of the file this bench lacks, all of it or nothing. `name` is for a prototype that is new here. */
export function importPrototype(store: Store, file: TransferFile, name: string | null = null): ImportResult {
  return store.transaction(() => mergeFile(store, file, name));
}

export function describeImport({ prototype, created, added, known }: ImportResult): string {
  const entries = counted(added, 'entry', 'entries');
  if (created) return `Imported "${prototype.name}" with ${entries}.`;
  if (added === 0) return `"${prototype.name}" already has all that the file holds.`;
  return `Added ${entries} to "${prototype.name}", which had the other ${known} already.`;
}
