import type { Channel } from './channel.ts';
import type { Fault, FaultQueue } from './faults.ts';
import type { Habit } from './habits.ts';

export const TRANSPORTS = ['socket', 'vxi11', 'hislip', 'serial'] as const;
export type Transport = (typeof TRANSPORTS)[number];

/** Where a command comes from. */
export type Origin = Transport | 'front-panel';

export interface Reply {
  bytes: Buffer;
  /** Set where the reply holds trace data; `fault` is then what is still to go wrong on the wire. */
  data?: { fault: Fault | undefined };
}

/** An analyzer as its wire sees it. */
export interface Instrument {
  /** Sent unasked when a serial cable is plugged in. */
  readonly greeting?: string;
  /** The length of the first whole command in the input, or 0. */
  frame(input: Buffer): number;
  execute(command: Buffer, origin: Origin): Promise<Reply | null>;
  /** A new command came before the last reply was read. True where the instrument drops that reply. */
  interrupt?(): boolean;
  /** The go-to-local message of VXI-11 and HiSLIP. */
  goToLocal?(): void;
  /** All that a user of the front panel would notice a change in, beside the channel's own state. */
  state(): Record<string, unknown>;
}

/** What every model is built around. */
export interface Chassis {
  channel: Channel;
  faults: FaultQueue;
  habits: Set<Habit>;
  /** Tells one NanoVNA V2 from another; null for firmware that cannot. */
  unit: number | null;
  /** The channel that the user has set up, on models that number them. */
  channelNumber: number;
  identity: string | undefined;
  /** Commands that this firmware lacks. */
  unknown: RegExp | undefined;
  /** Told of every command, with the reason if the instrument refused it. */
  log(command: string, refusal?: string): void;
}

/** Stands in the serial number of every model, so that simulated data can be labelled as such. */
export const SERIAL_NUMBER = 'SIMULATED';
