import { printable } from '../../../app/rf/text.ts';
import { analyzerPort } from '../../../drivers/port.ts';
import { type CommonOptions, report } from '../output.ts';
import { printWarning } from '../terminal.ts';
import { textTable } from '../text-table.ts';

export async function find(options: CommonOptions): Promise<void> {
  const { found, notes } = await analyzerPort.find();
  for (const note of notes) printWarning(note);
  const rows = found.map(({ resource, description }) => [resource, description].map(printable));
  report(options, { found, notes }, () => (rows.length > 0 ? textTable(rows, 2) : 'No analyzer was found.'));
  process.exitCode = found.length > 0 ? 0 : 1;
}
