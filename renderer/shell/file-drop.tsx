import { signal, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { api, feeds } from '../client.ts';
import { droppedFiles } from '../controls/files.ts';
import { attempt, EmptyState } from '../controls/index.ts';
import { importPrototypeFiles } from '../history/transfer.ts';
import { incomingFiles, navigate } from './navigation.ts';

const dragging = signal(false);

function open(files: File[]): void {
  if (files.length === 0) return;
  if (files.every(({ name }) => /\.notchbench.*\.json$/i.test(name))) {
    navigate('history');
    void importPrototypeFiles(files);
    return;
  }
  incomingFiles.value = files;
  navigate('replay');
}

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  dragging.value = true;
});
addEventListener('dragleave', (event) => {
  if (event.relatedTarget === null) dragging.value = false;
});
addEventListener('drop', (event) => {
  dragging.value = false;
  const transfer = event.dataTransfer;
  if (event.defaultPrevented || !transfer?.types.includes('Files')) return;
  event.preventDefault();
  attempt(async () => open(await droppedFiles(transfer)));
});

/** Takes files that are dropped anywhere on the window, or opened by the system, to the replay screen. */
export function FileDrop(): JSX.Element | null {
  useSignalEffect(() => {
    if (!feeds.shell.waitingCount.value) return;
    attempt(async () => {
      const waiting = await api.shell.takeWaitingFiles();
      open(
        waiting.map(({ name, takenAtMs, bytes }) => new File([bytes as BlobPart], name, { lastModified: takenAtMs })),
      );
    });
  });
  if (!dragging.value) return null;
  return (
    <div class="file-drop">
      <EmptyState icon="file" title="Drop Touchstone files or a folder to replay them" />
    </div>
  );
}
