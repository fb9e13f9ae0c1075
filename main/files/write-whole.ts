import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { BenchError } from '../../app/rf/errors.ts';
import { causeOf } from './system-error.ts';

const WRITE_CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  EACCES: 'permission to write it is denied',
  EPERM: 'permission to write it is denied',
  EROFS: 'its disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the disk takes no file so large',
};

function replaceFile(path: string, text: string): void {
  const partial = `${path}.${process.pid}.partial`;
  try {
    writeFileSync(partial, text, { flush: true });
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

/** The file gets all of the text or stays as it was. A pipe or a device is simply written to. */
export function writeWhole(path: string, text: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) writeFileSync(path, text);
    else replaceFile(existing ? realpathSync(path) : path, text);
  } catch (error) {
    const cause = WRITE_CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? causeOf(error);
    throw new BenchError(`${path} was not written: ${cause}`, { cause: error });
  }
}
