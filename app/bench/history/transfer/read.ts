import { BenchError, messageOf } from '../../../rf/errors.ts';
import { decodeText } from '../../../rf/text.ts';
import { checksumOf } from '../checksum.ts';
import {
  FORMAT_NAME,
  MAX_TRANSFER_BYTES,
  MAX_TRANSFER_ENTRIES,
  TRANSFER_SCHEMA,
  type TransferFile,
  UPGRADES,
  type Upgrade,
} from './format.ts';

const NOT_OURS = 'It is not a prototype that Notchbench exported.';

export function requireTransferSize(bytes: number): void {
  if (bytes > MAX_TRANSFER_BYTES)
    throw new BenchError(`It is larger than the limit of ${MAX_TRANSFER_BYTES / 2 ** 20} MiB for a prototype file.`);
}

function parseJson(text: string): Record<string, unknown> {
  if (text.trim() === '') throw new BenchError('It is empty.');
  if (text.startsWith('SQLite format 3')) throw new BenchError('It is a database or a backup: open it with --db.');
  if (!text.includes(FORMAT_NAME)) throw new BenchError(NOT_OURS);
  try {
    return JSON.parse(text.trim()) ?? {};
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const line = position ? ` at line ${text.slice(0, Number(position[1])).split('\n').length}` : '';
    throw new BenchError(`It is not valid JSON${line}: it was cut short or edited. Export it again.`, { cause: error });
  }
}

/** Reads a prototype file of this or any earlier version. Its sweeps are checked as they are unpacked. */
export function readTransferFile(bytes: Uint8Array, upgrades: readonly Upgrade[] = UPGRADES): TransferFile {
  requireTransferSize(bytes.length);
  const { checksum, ...content } = parseJson(decodeText(bytes));
  const { format, version, entries } = content;
  if (format !== FORMAT_NAME) throw new BenchError(NOT_OURS);
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1)
    throw new BenchError('It has no valid format version.');
  const newest = upgrades.length + 1;
  if (version > newest)
    throw new BenchError(
      `It was exported by a newer Notchbench (format ${version}; this one reads up to ${newest}). Update Notchbench.`,
    );
  if (Array.isArray(entries) && entries.length > MAX_TRANSFER_ENTRIES)
    throw new BenchError(`It has ${entries.length} entries; the most is ${MAX_TRANSFER_ENTRIES}.`);
  const upgraded = upgrades.slice(version - 1).reduce((file, upgrade) => upgrade(file), content);
  const parsed = TRANSFER_SCHEMA.safeParse(upgraded);
  if (!parsed.success) {
    const [{ path, code }] = parsed.error.issues;
    const fault = code === 'unrecognized_keys' ? 'has a field that the format does not' : 'is missing or wrong';
    throw new BenchError(`It is damaged: ${path.join('.') || 'the file'} ${fault}. Export it again.`);
  }
  if (checksum !== checksumOf(content))
    throw new BenchError('It was changed or damaged after its export: it does not match its checksum.');
  return parsed.data;
}
