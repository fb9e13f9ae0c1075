import { readFileSync, statSync } from 'node:fs';
import { describeImport, importPrototype } from '../../../app/bench/history/transfer/import.ts';
import { readTransferFile, requireTransferSize } from '../../../app/bench/history/transfer/read.ts';
import { namingFile } from '../../../app/bench/replay/capture-file.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { databasePath } from '../../../db/location.ts';
import { accessing } from '../../files/system-error.ts';
import { type CommonOptions, report } from '../output.ts';
import { printWarning } from '../terminal.ts';
import { prototypeJson } from './json.ts';
import { withCreatedStore, withStore } from './with-store.ts';

export async function importFile(path: string, options: CommonOptions & { as?: string }): Promise<void> {
  const file = accessing(path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw new BenchError('It is not a file.');
    requireTransferSize(stats.size);
    return readTransferFile(readFileSync(path));
  });
  const result = await withCreatedStore(options, (store) =>
    namingFile(path, () => importPrototype(store, file, options.as)),
  );
  for (const warning of result.warnings) printWarning(warning);
  report(options, { ...result, prototype: prototypeJson(result.prototype) }, () => describeImport(result));
}

export async function backup(destination: string | undefined, options: CommonOptions): Promise<void> {
  // A mistyped --db would otherwise give a fine backup of a new, empty database.
  const source = databasePath(options.db);
  accessing(source, () => statSync(source));
  const file = await withStore(options, (store) => store.backup(destination ?? null));
  report(options, { file }, () => `Backed up to ${file}`);
}
