import { Calibrations } from '../../../app/bench/link/calibrations.ts';
import { checkAnalyzer, formatFindings, formatReport } from '../../../app/bench/link/checkup.ts';
import { analyzerPort } from '../../../drivers/port.ts';
import { parseResource } from '../../../drivers/transports/resource.ts';
import { writeWhole } from '../../files/write-whole.ts';
import { withStore } from '../history/with-store.ts';
import { report } from '../output.ts';
import { type ConnectionOptions, interruptible } from './visit.ts';

export async function testAnalyzer(resource: string, options: ConnectionOptions & { out?: string }): Promise<void> {
  // A slip in the address is bad input, and no finding.
  parseResource(resource);
  const [checkup, text] = await interruptible(options, (opening, traffic) =>
    withStore(options, async (store) => {
      const made = await checkAnalyzer(analyzerPort, resource, new Calibrations(store), opening);
      return [made, formatReport(made, analyzerPort, traffic.text())] as const;
    }),
  );
  const file =
    options.out ??
    `notchbench-analyzer-test-${new Date(checkup.madeAtMs)
      .toISOString()
      .replaceAll(/\D|\.\d+/g, '')
      .slice(0, 14)}.txt`;
  // First, so that they are seen even if the report cannot be written.
  if (!options.json) process.stdout.write(`${formatFindings(checkup)}\n`);
  writeWhole(file, text);
  report(options, { ...checkup, file }, () => `The report to send us is in ${file}`);
  process.exitCode = checkup.works ? 0 : 1;
}
