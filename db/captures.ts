import type { Capture } from '../app/bench/history/entries.ts';
import { packSweep, unpackSweep } from '../app/bench/history/packed-sweep.ts';
import type { Reading } from '../app/bench/reading.ts';
import { BenchError } from '../app/rf/errors.ts';
import type { Parameter, Sweep } from '../app/rf/sweep.ts';
import type { Connection } from './connection.ts';
import { readEntry } from './entries.ts';

type Role = 'judged' | 'raw';
type Details = Pick<Reading, 'settings' | 'comments' | 'warnings'> & Pick<Capture, 'limits'>;

function insertSweep(connection: Connection, entryId: number, role: Role, sweep: Sweep): void {
  const { z0Ohm, parameters, crc32, bytes } = packSweep(sweep);
  connection.run(
    'INSERT INTO sweep (entry_id, role, z0_ohm, parameters, crc32, data) VALUES (?, ?, ?, ?, ?, ?)',
    ...[entryId, role, z0Ohm, JSON.stringify(parameters), crc32, bytes],
  );
}

function readSweep(connection: Connection, entryId: number, role: Role): Sweep | null {
  const row = connection.one<{ z0Ohm: number; parameters: string; crc32: number; bytes: Uint8Array }>(
    'SELECT z0_ohm AS z0Ohm, parameters, crc32, data AS bytes FROM sweep WHERE entry_id = ? AND role = ?',
    ...[entryId, role],
  );
  if (!row) return null;
  return unpackSweep({ ...row, parameters: connection.parse<Parameter[]>(row.parameters) }, `capture #${entryId}`);
}

export function insertCapture(connection: Connection, entryId: number, { reading, limits }: Capture): void {
  const { settings, comments, warnings } = reading;
  const details: Details = { settings, comments, warnings, limits };
  connection.run('INSERT INTO capture (entry_id, details) VALUES (?, ?)', entryId, JSON.stringify(details));
  insertSweep(connection, entryId, 'judged', reading.sweep);
  if (reading.raw) insertSweep(connection, entryId, 'raw', reading.raw);
}

export function readCapture(connection: Connection, id: number): Capture {
  const { entry } = readEntry(connection, id);
  if (entry.kind !== 'capture') throw new BenchError(`Entry #${id} is not a capture.`);
  const row = connection.one<{ details: string }>('SELECT details FROM capture WHERE entry_id = ?', id);
  const sweep = readSweep(connection, id, 'judged');
  if (!row || !sweep) throw new BenchError(`The database ${connection.path} is damaged: capture #${id} has no data.`);
  const { limits, ...details } = connection.parse<Details>(row.details);
  const { source, instrument, calibration, takenAtMs } = entry;
  const raw = readSweep(connection, id, 'raw');
  return { reading: { sweep, raw, source, instrument, calibration, takenAtMs, ...details }, limits };
}
