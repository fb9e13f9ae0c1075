import type { Parameter } from '../../../app/rf/sweep.ts';
import { ScpiError } from '../scpi/arguments.ts';
import type { Commands } from '../scpi/command-table.ts';
import type { NumberStyle } from '../scpi/numbers.ts';

/** The traces of a channel, on the analyzers that count them from 1. */
export class NumberedTraces {
  parameters: Parameter[] = ['S11', 'S21'];
  active = 1;
  readonly #most: number;

  constructor(most: number) {
    this.#most = most;
  }

  parameterOf(trace: number): Parameter {
    const parameter = this.parameters[trace - 1];
    if (!parameter) throw new ScpiError(-114);
    return parameter;
  }

  /** Traces beyond the count are lost, and new ones show S11. */
  setCount(count: number): void {
    this.parameters = Array.from({ length: count }, (_, index) => this.parameters[index] ?? 'S11');
    if (this.active > count) this.active = 1;
  }

  /** `calculate` is the subsystem, with or without a channel. */
  commands(calculate: string, style: NumberStyle): Commands {
    return {
      [`${calculate}:PARameter:COUNt`]: {
        set: ({ args }) => this.setCount(args.integer(1, this.#most)),
        query: () => style.integer(this.parameters.length),
      },
      [`${calculate}:PARameter#:DEFine`]: {
        set: ({ args, suffix }) => {
          this.parameterOf(suffix);
          this.parameters[suffix - 1] = args.parameter();
        },
        query: ({ suffix }) => this.parameterOf(suffix),
      },
      [`${calculate}:PARameter#:SELect`]: {
        set: ({ suffix }) => {
          this.parameterOf(suffix);
          this.active = suffix;
        },
      },
    };
  }
}

/** Driving a port measures both parameters that have it as their source. */
export function drivenBy(parameters: Parameter[]): Parameter[] {
  return parameters.flatMap((parameter): Parameter[] => (parameter.endsWith('1') ? ['S11', 'S21'] : ['S12', 'S22']));
}
