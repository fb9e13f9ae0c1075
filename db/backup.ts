import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import Sqlite from 'better-sqlite3';
import { BenchError } from '../app/rf/errors.ts';
import type { Connection } from './connection.ts';
import { explainFault, faultCode } from './faults.ts';
import { withHome } from './location.ts';

function datedFileIn(folder: string): string {
  const moment = new Date().toISOString().replaceAll(/[-:]|\.\d+/g, '');
  for (let copy = 1; ; copy++) {
    const path = join(folder, `notchbench-${moment}${copy > 1 ? `-${copy}` : ''}.sqlite`);
    if (!existsSync(path) && !existsSync(`${path}.partial`)) return path;
  }
}

function backupPath(databasePath: string, destination: string | null): string {
  if (destination === null) return datedFileIn(join(dirname(databasePath), 'backups'));
  const existing = statSync(destination, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /[\\/]$/.test(destination)) return datedFileIn(resolve(destination));
  if (existing) throw new BenchError(`${destination} already exists, and a backup never replaces a file.`);
  return resolve(destination);
}

/** SQLite starts a backup again at each write by another process, unless a reader holds one state in view. */
async function copyPages({ db, path }: Connection, destination: string): Promise<void> {
  if (db.memory) {
    await db.backup(destination);
    return;
  }
  const reader = new Sqlite(path, { fileMustExist: true });
  try {
    reader.exec('BEGIN; SELECT count(*) FROM sqlite_schema');
    await reader.backup(destination);
  } finally {
    reader.close();
  }
}

/** Makes the copy one file that opens from read-only media, checks it, and flushes it to the disk. */
function seal(path: string, databasePath: string): void {
  const copy = new Sqlite(path);
  try {
    copy.pragma('journal_mode = DELETE');
    if (copy.pragma('quick_check', { simple: true }) !== 'ok')
      throw new BenchError(`The database ${databasePath} is damaged, so no backup was kept. Keep the earlier ones.`);
  } finally {
    copy.close();
  }
  const file = openSync(path, 'r+');
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** `destination` is a new file, or a folder that gets a dated one; null is `backups` beside the database. */
export async function backUp(connection: Connection, destination: string | null): Promise<string> {
  let partial: string | null = null;
  try {
    const path = backupPath(connection.path, destination && withHome(destination));
    mkdirSync(dirname(path), { recursive: true });
    partial = `${path}.partial`;
    closeSync(openSync(partial, 'w'));
    await copyPages(connection, partial);
    seal(partial, connection.path);
    renameSync(partial, path);
    return path;
  } catch (error) {
    if (partial) for (const suffix of ['', '-journal', '-wal', '-shm']) rmSync(partial + suffix, { force: true });
    const subject = faultCode(error) === 'SQLITE_CORRUPT' ? `The database ${connection.path}` : 'The copy';
    throw explainFault(error, `No backup was made. ${subject}`);
  }
}
