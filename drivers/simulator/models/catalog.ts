import type { Limits } from '../channel.ts';
import type { Chassis, Instrument, Transport } from '../instrument.ts';
import { Pna } from './pna.ts';

export interface Model {
  title: string;
  /** The first is the default. */
  transports: readonly Transport[];
  limits: Limits;
  /** A new connection drops the one before. */
  oneClient?: boolean;
  build(chassis: Chassis): Instrument;
}

/** Every multiple of a power of ten by one of the steps, within a range. */
function series(steps: number[], leastHz: number, mostHz: number): number[] {
  const all = Array.from({ length: 8 }, (_, decade) => steps.map((step) => step * 10 ** decade)).flat();
  return all.filter((hz) => hz >= leastHz && hz <= mostHz);
}

const FINE_STEPS = [1, 1.5, 2, 3, 5, 7];

export const MODELS = {
  pna: {
    title: 'Keysight PNA',
    transports: ['socket', 'vxi11', 'hislip'],
    limits: {
      hz: [10e6, 26.5e9],
      points: [1, 100_003],
      ifBandwidthsHz: series(FINE_STEPS, 1, 15e6),
      powerDbm: [-30, 13],
    },
    build: (chassis) => new Pna(chassis),
  },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;
