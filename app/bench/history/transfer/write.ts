import { BenchError } from '../../../rf/errors.ts';
import type { Sweep } from '../../../rf/sweep.ts';
import { escapedToAscii } from '../../../rf/text.ts';
import type { Store } from '../../store.ts';
import { checksumOf } from '../checksum.ts';
import type { Entry } from '../entries.ts';
import { packSweep } from '../packed-sweep.ts';
import { toBase64 } from './base64.ts';
import {
  FORMAT_NAME,
  FORMAT_VERSION,
  MAX_TRANSFER_BYTES,
  MAX_TRANSFER_ENTRIES,
  type TransferEntry,
  type TransferSweep,
} from './format.ts';

/** Room for all of a file but its entries. */
const HEAD_BYTES = 2 ** 20;

function transferSweep(sweep: Sweep): TransferSweep {
  const { bytes, ...packed } = packSweep(sweep);
  return { ...packed, base64: toBase64(bytes) };
}

/** An entry without this database's ids. */
export function transferEntry(store: Store, { id, ...entry }: Entry): TransferEntry {
  if (entry.kind === 'correction' || entry.kind === 'void') {
    const { targetId, ...rest } = entry;
    return { ...rest, targetUid: store.entry(targetId).entry.uid };
  }
  if (entry.kind !== 'capture') return entry;
  const { reading, limits } = store.capture(id);
  const { settings, comments, warnings, sweep, raw } = reading;
  const sweeps = { sweep: transferSweep(sweep), raw: raw && transferSweep(raw) };
  return { ...entry, data: { settings, comments, warnings, limits, ...sweeps } };
}

/** Pure ASCII survives any editor's or mailer's idea of the encoding. */
function asciiJson(value: unknown): string {
  return escapedToAscii(JSON.stringify(value));
}

/** A whole prototype as the text of one file, an entry to a line. */
export function exportPrototype(store: Store, prototypeId: number): string {
  return store.snapshot(() => {
    const { name, simulated } = store.prototype(prototypeId);
    const log = store.log(prototypeId);
    const entries: TransferEntry[] = [];
    const lines: string[] = [];
    let bytes = HEAD_BYTES;
    for (const entry of log) {
      entries.push(transferEntry(store, entry));
      lines.push(asciiJson(entries.at(-1)));
      bytes += lines[lines.length - 1].length + 2;
      if (bytes > MAX_TRANSFER_BYTES || log.length > MAX_TRANSFER_ENTRIES)
        throw new BenchError(
          `"${name}" is too large for one file (${MAX_TRANSFER_BYTES / 2 ** 20} MiB, ${MAX_TRANSFER_ENTRIES} entries). ` +
            'Hand over a backup of the database instead.',
        );
    }
    const head = { format: FORMAT_NAME, version: FORMAT_VERSION, simulated, prototype: store.origin(prototypeId) };
    const opening = asciiJson({ ...head, checksum: checksumOf({ ...head, entries }) }).slice(0, -1);
    return `${opening},"entries":[\n${lines.join(',\n')}\n]}\n`;
  });
}
