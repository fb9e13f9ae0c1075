import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { captureTouchstone } from '../../../app/bench/history/exports/capture-touchstone.ts';
import { reportHtml } from '../../../app/bench/history/exports/report.ts';
import { stepsCsv } from '../../../app/bench/history/exports/steps-csv.ts';
import { prototypeNamed } from '../../../app/bench/history/prototypes.ts';
import { exportPrototype } from '../../../app/bench/history/transfer/write.ts';
import type { Store } from '../../../app/bench/store.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { writeWhole } from '../../files/write-whole.ts';
import { type CommonOptions, report } from '../output.ts';
import { reviewNamed } from './review.ts';
import { withStore } from './with-store.ts';

type ExportOptions = CommonOptions & { out?: string };

/** By identity and not by name, which a link or another letter case would get past. */
function identityOf(path: string): string | null {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return null;
  }
}

function exporting(options: ExportOptions, make: (store: Store) => string | Promise<string>): Promise<void> {
  return withStore(options, async (store) => {
    const { out } = options;
    const target = out === undefined ? null : identityOf(out);
    if (target !== null && ['', '-wal', '-shm'].some((suffix) => identityOf(store.path + suffix) === target))
      throw new BenchError(`${out} is the database itself. Choose another file.`);
    const text = await make(store);
    if (out === undefined) {
      process.stdout.write(text);
      return;
    }
    writeWhole(out, text);
    report(options, { file: resolve(out) }, () => `Wrote ${out}`);
  });
}

export function exportReport(name: string, options: ExportOptions & { compare?: string }): Promise<void> {
  return exporting(options, async (store) => {
    const review = await reviewNamed(store, name);
    return reportHtml(store, review, options.compare === undefined ? null : await reviewNamed(store, options.compare));
  });
}

export function exportSteps(name: string, options: ExportOptions & { decimalComma?: boolean }): Promise<void> {
  return exporting(options, async (store) => stepsCsv(await reviewNamed(store, name), options.decimalComma ?? false));
}

export function exportCapture(
  name: string,
  entryId: number | undefined,
  options: ExportOptions & { raw?: boolean },
): Promise<void> {
  return exporting(options, (store) => {
    const prototype = prototypeNamed(store, name);
    const captureId = entryId ?? store.effectiveLog(prototype.id).findLast(({ kind }) => kind === 'capture')?.id;
    if (captureId === undefined) throw new BenchError(`"${prototype.name}" has no capture yet.`);
    return captureTouchstone(store, prototype.id, captureId, options.raw ?? false);
  });
}

export function exportWhole(name: string, options: ExportOptions): Promise<void> {
  return exporting(options, (store) => exportPrototype(store, prototypeNamed(store, name).id));
}
