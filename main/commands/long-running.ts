import { BenchError } from '../../app/rf/errors.ts';
import { quoted } from '../../app/rf/quantity.ts';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The handlers stay, so that a second Ctrl-C cannot cut short the handing back of an analyzer. */
export function untilSignalled(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve(signal));
  });
}

export function parseWholeNumber(typed: string, what: string, least: number, most: number): number {
  if (!/^\d{1,15}$/.test(typed) || Number(typed) < least || Number(typed) > most)
    throw new BenchError(`${quoted(typed)} is not ${what}: give a number from ${least} to ${most}.`);
  return Number(typed);
}

export function parsePort(typed = '0'): number {
  return parseWholeNumber(typed, 'a port', 0, 65_535);
}
