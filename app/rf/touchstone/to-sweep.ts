import { BenchError } from '../errors.ts';
import { PARAMETERS, type Parameter, type Sweep, type Trace } from '../sweep.ts';
import { renormalise } from './convert.ts';
import { findFillers } from './fillers.ts';
import type { Network } from './network.ts';

/** The file's ports, from 1, that the filter's port 1 and port 2 were connected to. */
export type PortPair = [number, number];

export interface SweepChoice {
  /** The reference to judge at. */
  z0Ohm: number;
  /** Default: 1 and 2. */
  ports?: PortPair;
}

/** Two ports of a network at their own references. A one-port has only S11. */
export interface TwoPort {
  z0Ohm: number[];
  /** Fillers included. */
  traces: Sweep['traces'];
  measured: Parameter[];
  /** The measured parameters as the file calls them, such as S43. */
  namesInFile: string[];
  /** The network's included. */
  warnings: string[];
}

const SAME_REFERENCE = 1e-6;

function isCopy(trace: Trace, original: Trace): boolean {
  return trace.every((value, at) => value === original[at]);
}

/** The other ports stay terminated in their references. */
export function pickPorts(network: Network, ports?: PortPair): TwoPort {
  const chosen = ports ?? (network.ports === 1 ? [1] : [1, 2]);
  const absent = chosen.find((port) => !Number.isInteger(port) || port < 1 || port > network.ports);
  if (absent !== undefined) throw new BenchError(`a ${network.ports}-port file has no port ${absent}`);
  if (chosen[0] === chosen[1]) throw new BenchError('the two ports must differ');

  const entries = (chosen.length === 1 ? (['S11'] as const) : PARAMETERS).map((parameter) => {
    const [to, from] = [chosen[Number(parameter[1]) - 1], chosen[Number(parameter[2]) - 1]];
    return { parameter, name: `S${to}${from}`, trace: network.s[(to - 1) * network.ports + from - 1] };
  });
  const fillers = findFillers(entries.map(({ trace }) => trace));
  const measured = entries.filter((_, index) => !fillers[index]);
  const warnings = [...network.warnings];
  if (network.ports > 2 && !ports) warnings.push(`The file has ${network.ports} ports: ports 1 and 2 are used.`);
  if (entries.length > 1 && !fillers[0] && isCopy(entries[3].trace, entries[0].trace))
    warnings.push('S22 equals S11 digit for digit: the data is computed, or its writer copied S11 in place of S22.');
  return {
    z0Ohm: chosen.map((port) => network.z0Ohm[port - 1]),
    traces: Object.fromEntries(entries.map(({ parameter, trace }) => [parameter, trace])),
    measured: measured.map(({ parameter }) => parameter),
    namesInFile: measured.map(({ name }) => name),
    warnings,
  };
}

function keep(traces: Sweep['traces'], parameters: Parameter[]): Sweep['traces'] {
  return Object.fromEntries(parameters.map((parameter) => [parameter, traces[parameter]]));
}

/** Every parameter at the new reference depends on all four at the old, so none may be a filler. */
function renormalised(twoPort: TwoPort, toOhm: number): Sweep['traces'] {
  const { S11, S21, S12, S22 } = keep(twoPort.traces, twoPort.measured);
  if (S11 && twoPort.measured.length === 1) return { S11: renormalise([S11], [twoPort.z0Ohm[0]], toOhm)[0] };
  // A passive filter is reciprocal, so one direction of transmission is enough.
  const through = S21 ?? S12;
  if (!S11 || !S22 || !through) {
    const missing = PARAMETERS.filter((parameter) => !twoPort.measured.includes(parameter));
    throw new BenchError(
      `data at ${[...new Set(twoPort.z0Ohm)].join(' and ')} Ω cannot be renormalised to ${toOhm} Ω, since ${missing.join(' and ')} went unmeasured`,
    );
  }
  const s = renormalise([S11, S12 ?? through, through, S22], twoPort.z0Ohm, toOhm);
  return keep({ S11: s[0], S12: s[1], S21: s[2], S22: s[3] }, twoPort.measured);
}

export interface ChosenSweep {
  /** Without fillers, at the reference asked for. */
  sweep: Sweep;
  /** The same before renormalising. Null where that changed nothing, or the ports' references differ. */
  raw: Sweep | null;
  namesInFile: string[];
  warnings: string[];
}

export function toSweep(network: Network, { z0Ohm, ports }: SweepChoice): ChosenSweep {
  const twoPort = pickPorts(network, ports);
  if (twoPort.measured.length === 0) throw new BenchError('nothing was measured: every parameter is a filler');
  const { hz } = network;
  const { namesInFile, warnings } = twoPort;
  const traces = keep(twoPort.traces, twoPort.measured);
  if (twoPort.z0Ohm.every((ohm) => Math.abs(ohm / z0Ohm - 1) < SAME_REFERENCE))
    return { sweep: { hz, z0Ohm, traces }, raw: null, namesInFile, warnings };

  const sweep = { hz, z0Ohm, traces: renormalised(twoPort, z0Ohm) };
  if (!Object.values(sweep.traces).every((trace) => trace.every(Number.isFinite)))
    throw new BenchError(`the data has no finite S-parameters at ${z0Ohm} Ω`);
  const references = [...new Set(twoPort.z0Ohm)];
  warnings.push(`Renormalised from ${references.join(' and ')} Ω to ${z0Ohm} Ω.`);
  return { sweep, raw: references.length === 1 ? { hz, z0Ohm: references[0], traces } : null, namesInFile, warnings };
}
