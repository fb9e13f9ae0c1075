import { limitsOf } from '../../../app/design/limits.ts';
import { judge } from '../../../app/design/mask.ts';
import { readCapture } from '../../files/read-capture.ts';
import { loadSpec } from '../design/load-spec.ts';
import { type CommonOptions, type ExitStatus, report } from '../output.ts';
import type { PortsOption } from './ports-option.ts';
import { printWarnings } from './warnings.ts';

export function check(path: string, options: CommonOptions & PortsOption & { spec: string }): ExitStatus {
  const spec = loadSpec(options.spec);
  const { sweep, calibration, instrument, warnings } = readCapture(path, { z0Ohm: spec.z0, ports: options.ports });
  const verdict = judge(sweep, limitsOf(spec), spec, calibration);
  report(options, { ...verdict, warnings }, () => verdict.verdict);
  printWarnings(instrument, warnings);
  return verdict.verdict === 'pass' ? 0 : 1;
}
