import { analyzerPort } from '../../../drivers/port.ts';
import { plainLine, printWarning } from '../history/terminal.ts';
import { type CommonOptions, report } from '../output.ts';
import { textTable } from '../text-table.ts';

export async function find(options: CommonOptions): Promise<void> {
  const { found, notes } = await analyzerPort.find();
  for (const note of notes) printWarning(note);
  const rows = found.map(({ resource, description }) => [resource, description].map(plainLine));
  report(options, { found, notes }, () => (rows.length > 0 ? textTable(rows, 2) : 'No analyzer was found.'));
  process.exitCode = found.length > 0 ? 0 : 1;
}
