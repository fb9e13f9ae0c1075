import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareNaturally, isCaptureName } from '../../app/bench/replay/file-names.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { accessing } from './read-capture.ts';

/** The Touchstone files directly in a folder, in natural order. */
export function capturesIn(folder: string): string[] {
  return accessing(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter((entry) => (entry.isFile() || entry.isSymbolicLink()) && isCaptureName(entry.name))
    .map((entry) => entry.name)
    .sort(compareNaturally)
    .map((name) => join(folder, name));
}

/** Files stay in the order given, and each folder gives way to its captures. */
export function capturePaths(filesOrFolders: string[]): string[] {
  return filesOrFolders.flatMap((path) => {
    if (!accessing(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory()) return [path];
    const captures = capturesIn(path);
    if (captures.length === 0) throw new BenchError(`${path}: the folder has no Touchstone files`);
    return captures;
  });
}
