import { magnitudeDb, type Sweep } from './sweep.ts';

/** Above the leakage between two open cables, and far below any passband. */
const DEAD_DB = -30;

/** As with an open cable, which meets every stopband limit. False where transmission was not measured. */
export function nothingGetsThrough({ traces }: Sweep): boolean {
  const trace = traces.S21 ?? traces.S12;
  if (!trace) return false;
  for (let index = 0; index < trace.length; index += 2)
    if (magnitudeDb(trace[index], trace[index + 1]) >= DEAD_DB) return false;
  return true;
}
