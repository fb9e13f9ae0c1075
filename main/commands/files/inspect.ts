import { namingFile, provenanceOf } from '../../../app/bench/replay/capture-file.ts';
import { formatHz } from '../../../app/rf/quantity.ts';
import { PARAMETERS, type Trace, traceDb } from '../../../app/rf/sweep.ts';
import type { Network } from '../../../app/rf/touchstone/network.ts';
import { pickPorts, type TwoPort } from '../../../app/rf/touchstone/to-sweep.ts';
import { readNetwork } from '../../files/read-capture.ts';
import { type CommonOptions, report } from '../output.ts';
import type { PortsOption } from './ports-option.ts';
import { printWarnings } from './warnings.ts';

const SHOWN_COMMENTS = 12;

function pairsOf(trace: Trace | undefined): number[][] | null {
  return trace
    ? Array.from({ length: trace.length / 2 }, (_, point) => [trace[2 * point], trace[2 * point + 1]])
    : null;
}

function describeRange(hz: Float64Array, trace: Trace): string {
  const db = traceDb(trace);
  const lowest = db.reduce((best, value, point) => (value < db[best] ? point : best), 0);
  const highestDb = db.reduce((best, value) => Math.max(best, value));
  return `${db[lowest].toFixed(2)} dB at ${formatHz(hz[lowest])}, up to ${highestDb.toFixed(2)} dB`;
}

function describe({ ports, hz, z0Ohm, written, comments }: Network, { traces, measured }: TwoPort): string {
  const noise = written.noisePoints > 0 ? `, and ${written.noisePoints} rows of noise data` : '';
  const rows = [
    ['Format', `Touchstone ${written.version}, ${ports}-port ${written.kind}-parameters as ${written.format}`],
    ['Points', `${hz.length}, from ${formatHz(hz[0])} to ${formatHz(hz[hz.length - 1])}${noise}`],
    ['Reference', `${(new Set(z0Ohm).size === 1 ? [z0Ohm[0]] : z0Ohm).join(', ')} Ω`],
    ...PARAMETERS.flatMap((parameter) => {
      const trace = traces[parameter];
      return trace
        ? [[parameter, measured.includes(parameter) ? describeRange(hz, trace) : 'not measured (a filler)']]
        : [];
    }),
    ...comments.slice(0, SHOWN_COMMENTS).map((comment, index) => [index === 0 ? 'Comments' : '', comment]),
    ...(comments.length > SHOWN_COMMENTS ? [['', '… and more, with --json']] : []),
  ];
  return rows.map(([label, text]) => label.padEnd(11) + text).join('\n');
}

export function inspect(path: string, options: CommonOptions & PortsOption): void {
  const { name, network } = readNetwork(path);
  const twoPort = namingFile(path, () => pickPorts(network, options.ports));
  const provenance = provenanceOf(network.comments, twoPort.namesInFile);
  const warnings = [...twoPort.warnings, ...provenance.warnings];
  const { S11, S21, S12, S22 } = twoPort.traces;
  const toJSON = (): object => ({
    ports: network.ports,
    z0: network.z0Ohm,
    hz: Array.from(network.hz),
    s11: pairsOf(S11),
    s21: pairsOf(S21),
    s12: pairsOf(S12),
    s22: pairsOf(S22),
    measured: twoPort.measured,
    calibration: provenance.calibration,
    written: network.written,
    comments: network.comments,
    warnings,
  });
  report(options, { toJSON }, () => describe(network, twoPort));
  printWarnings(name, warnings);
}
