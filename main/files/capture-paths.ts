import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareNaturally, isCaptureName } from '../../app/bench/replay/file-names.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { accessing } from './system-error.ts';

/** The names of the Touchstone files among a folder's entries, in natural order. */
export function captureNames(entries: Dirent[]): string[] {
  return entries
    .filter((entry) => (entry.isFile() || entry.isSymbolicLink()) && isCaptureName(entry.name))
    .map((entry) => entry.name)
    .sort(compareNaturally);
}

/** Files stay in the order given, and each folder gives way to its captures. */
export function capturePaths(filesOrFolders: string[]): string[] {
  return filesOrFolders.flatMap((path) => {
    if (!accessing(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory()) return [path];
    const names = captureNames(accessing(path, () => readdirSync(path, { withFileTypes: true })));
    if (names.length === 0) throw new BenchError(`${path}: the folder has no Touchstone files`);
    return names.map((name) => join(path, name));
  });
}
