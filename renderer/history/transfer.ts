import { requireTransferSize } from '../../app/bench/history/transfer/read.ts';
import { namingFile } from '../../app/bench/replay/capture-file.ts';
import type { Prototype } from '../../app/bench/store.ts';
import { api } from '../client.ts';
import { attempt, bytesOf, saveFile, toast } from '../controls/index.ts';
import { showHistoryOf } from './selection.ts';

const LONGEST_STEM = 60;

function fileName({ name, simulated }: Prototype, ending: string): string {
  return `${name.slice(0, LONGEST_STEM)}${simulated ? ' simulated' : ''}${ending}`;
}

export async function saveReport(prototype: Prototype, otherId: number | null): Promise<void> {
  const html = await api.history.report({ prototypeId: prototype.id, otherId });
  saveFile(fileName(prototype, ' report.html'), html, 'text/html');
}

export async function saveSteps(prototype: Prototype, decimalComma: boolean): Promise<void> {
  const csv = await api.history.stepsCsv({ prototypeId: prototype.id, decimalComma });
  saveFile(fileName(prototype, ' steps.csv'), csv, 'text/csv');
}

export async function saveCapture(prototype: Prototype, captureId: number, raw: boolean): Promise<void> {
  const text = await api.history.touchstone({ prototypeId: prototype.id, captureId, raw });
  saveFile(fileName(prototype, ` capture ${captureId}${raw ? ' raw' : ''}.s2p`), text);
}

export async function savePrototype(prototype: Prototype): Promise<void> {
  const bytes = await api.history.exportPrototype({ prototypeId: prototype.id });
  saveFile(fileName(prototype, '.notchbench.json'), bytes, 'application/json');
}

/** Each file is imported or refused on its own. A single one is opened for review. */
export async function importPrototypeFiles(files: File[]): Promise<void> {
  for (const file of files)
    await attempt(async () => {
      namingFile(file.name, () => requireTransferSize(file.size));
      const imported = await api.history.importPrototype({ fileName: file.name, bytes: await bytesOf(file) });
      toast([imported.summary, ...imported.warnings].join(' '), imported.warnings.length > 0 ? 'warn' : 'pass');
      showHistoryOf(files.length === 1 ? imported.prototypeId : null);
    });
}
