import { InvalidArgumentError, Option } from 'commander';
import type { PortPair } from '../../../app/rf/touchstone/to-sweep.ts';

export interface PortsOption {
  ports?: PortPair;
}

function parsePorts(text: string): PortPair {
  const match = /^\s*([1-9]\d*)\s*[,;:\s-]\s*([1-9]\d*)\s*$/.exec(text);
  if (!match || match[1] === match[2]) throw new InvalidArgumentError('Give two different ports, such as 3,4.');
  return [Number(match[1]), Number(match[2])];
}

/** For every command that reads a capture. */
export function portsOption(): Option {
  return new Option('--ports <in,out>', "the file's ports that the filter is between (default: 1,2)").argParser(
    parsePorts,
  );
}
