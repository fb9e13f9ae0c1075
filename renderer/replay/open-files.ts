import { signal } from '@preact/signals';
import { isCaptureName } from '../../app/bench/replay/file-names.ts';
import { MAX_SERIES_FILES } from '../../app/bench/replay/loaded-file.ts';
import { BenchError, messageOf } from '../../app/rf/errors.ts';
import { requireReadableSize } from '../../app/rf/touchstone/network.ts';
import { api } from '../client.ts';
import { bytesOf, toast } from '../controls/index.ts';

/** Null when no files are being opened. Setting it to null cancels. */
export const opening = signal<{ done: number; total: number } | null>(null);

let latestRun = 0;

/** A chosen folder brings the files of its subfolders along, which are other series. */
function capturesAmong(files: File[]): File[] {
  const direct = files.filter((file) => file.webkitRelativePath.split('/').length <= 2);
  const captures = direct.filter((file) => isCaptureName(file.name));
  if (captures.length === 0 && files[0].webkitRelativePath !== '')
    throw new BenchError('There are no Touchstone files directly in that folder.');
  if (captures.length === 0) return direct;
  const others = direct.filter((file) => !isCaptureName(file.name) && !file.name.startsWith('.'));
  if (others.length > 0)
    toast(
      `Left out, not named as Touchstone: ${others[0].name}${others.length > 1 ? ` and ${others.length - 1} more` : ''}`,
    );
  return captures;
}

async function contentOf(file: File): Promise<Uint8Array<ArrayBuffer> | { problem: string }> {
  try {
    requireReadableSize(file.size);
    return await bytesOf(file);
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Sends files to the bench, as a new series or to the end of the open one. */
export async function openFiles(chosen: File[], append: boolean): Promise<void> {
  if (chosen.length === 0) return;
  const files = capturesAmong(chosen);
  if (files.length > MAX_SERIES_FILES) throw new BenchError(`A series is limited to ${MAX_SERIES_FILES} files.`);
  const run = ++latestRun;
  const cancelled = (): boolean => run !== latestRun || opening.value === null;
  try {
    for (const [done, file] of files.entries()) {
      opening.value = { done, total: files.length };
      const content = await contentOf(file);
      if (cancelled()) return;
      await api.replay.stage({ name: file.name, takenAtMs: file.lastModified, content, first: done === 0 });
      if (cancelled()) return;
    }
    await api.replay.openStaged({ append });
  } finally {
    if (run === latestRun) opening.value = null;
  }
}
