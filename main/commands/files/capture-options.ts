import { type Command, InvalidArgumentError, Option } from 'commander';
import type { PortPair, SweepChoice } from '../../../app/rf/capture/to-sweep.ts';
import { PARAMETERS, type Parameter } from '../../../app/rf/sweep.ts';

export type CaptureOptions = Omit<SweepChoice, 'z0Ohm'>;

function parsePorts(text: string): PortPair {
  const match = /^\s*([1-9]\d*)\s*[,;:\s-]\s*([1-9]\d*)\s*$/.exec(text);
  if (!match || match[1] === match[2]) throw new InvalidArgumentError('Give two different ports, such as 3,4.');
  return [Number(match[1]), Number(match[2])];
}

export function portsOption(): Option {
  return new Option('--ports <in,out>', "the file's ports that the filter is between (default: 1,2)").argParser(
    parsePorts,
  );
}

export function parseTrace(text: string): Parameter {
  const parameter = PARAMETERS.find((name) => name === text.trim().toUpperCase());
  if (!parameter) throw new InvalidArgumentError(`Give one of ${PARAMETERS.join(', ')}.`);
  return parameter;
}

/** For every command that reads a capture. */
export function withCaptureOptions(command: Command): Command {
  const trace = new Option('--trace <parameter>', 'what a file with one unnamed trace holds, such as S21');
  return command.addOption(portsOption()).addOption(trace.argParser(parseTrace));
}
