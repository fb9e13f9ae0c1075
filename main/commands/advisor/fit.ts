import { Tracker } from '../../../app/advisor/track/tracker.ts';
import type { Fit } from '../../../app/advisor/types.ts';
import { formatHz } from '../../../app/rf/quantity.ts';
import { capturePaths } from '../../files/capture-paths.ts';
import { readCapture } from '../../files/read-capture.ts';
import { loadSpec } from '../design/load-spec.ts';
import type { PortsOption } from '../files/ports-option.ts';
import { printWarnings } from '../files/warnings.ts';
import { type CommonOptions, type ExitStatus, report } from '../output.ts';
import { branchTable } from './branch-table.ts';

type FitOptions = CommonOptions & PortsOption & { spec: string };

function fitFile(tracker: Tracker, path: string, options: FitOptions): Fit & { file: string } {
  const { sweep, calibration, instrument, warnings } = readCapture(path, {
    z0Ohm: tracker.ladder.spec.z0,
    ports: options.ports,
  });
  printWarnings(instrument, warnings);
  const fitted = { file: instrument, ...tracker.next(sweep) };
  if (calibration !== 'uncorrected' || fitted.status !== 'ok') return fitted;
  return { ...fitted, status: 'ambiguous', reason: 'the sweep is uncorrected: calibrate the analyzer' };
}

function describe({ status, reason, rms, branches, probe }: Fit): string {
  if (status === 'no-fit') return `NO FIT: ${reason}`;
  const headline = status === 'ok' ? 'OK' : `AMBIGUOUS: ${reason}`;
  const settle = probe ? `\n${probe.instruction}.` : '';
  return `${headline}${settle}\n\n${branchTable(branches)}\n\nThe model lies ${rms?.toPrecision(2)} from the data (rms, in linear S).`;
}

export function fit(path: string, options: FitOptions): ExitStatus {
  const fitted = fitFile(new Tracker(loadSpec(options.spec)), path, options);
  report(options, fitted, () => describe(fitted));
  return fitted.status === 'no-fit' ? 1 : 0;
}

export function replay(filesOrFolders: string[], options: FitOptions): ExitStatus {
  const tracker = new Tracker(loadSpec(options.spec));
  let exitStatus: ExitStatus = 0;
  for (const path of capturePaths(filesOrFolders)) {
    const fitted = fitFile(tracker, path, options);
    const { file, status, reason, branches } = fitted;
    report(options, fitted, () =>
      [file, status, ...branches.map(({ hz }) => formatHz(hz)), reason ?? ''].join('  ').trimEnd(),
    );
    if (status === 'no-fit') exitStatus = 1;
  }
  return exitStatus;
}
