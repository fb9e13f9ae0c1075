import type { Trace } from '../sweep.ts';
import { SILENT_POWER } from '../unswept.ts';

/** −100 dB, with room for rounding. Noise at this level never repeats digit for digit. */
const CONSTANT_FILLER_POWER = 1.001e-10;

function isConstant(trace: Trace): boolean {
  for (let at = 2; at < trace.length; at++) if (trace[at] !== trace[at - 2]) return false;
  return true;
}

function isNothing(trace: Trace): boolean {
  if (trace.length > 2 && trace[0] ** 2 + trace[1] ** 2 <= CONSTANT_FILLER_POWER && isConstant(trace)) return true;
  for (let at = 0; at < trace.length; at += 2) if (trace[at] ** 2 + trace[at + 1] ** 2 > SILENT_POWER) return false;
  return true;
}

function isUnity(trace: Trace): boolean {
  return trace[0] === 1 && trace[1] === 0 && isConstant(trace);
}

/**
 * Which traces only stand in for a parameter that was not measured: zeros, −200 dB, or `1 0`. Where there is nothing
 * but such values, as in an ideal thru, the ones are the data.
 */
export function findFillers(traces: Trace[]): boolean[] {
  const nothing = traces.map(isNothing);
  const fillers = traces.map((trace, index) => nothing[index] || isUnity(trace));
  return fillers.every(Boolean) ? nothing : fillers;
}
