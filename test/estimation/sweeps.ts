// Faults of an analyzer's settings, applied to a simulated sweep.
import type { Sweep, Trace } from '../../app/rf/sweep.ts';

function mapTraces(sweep: Sweep, change: (trace: Trace, name: string) => Trace): Sweep {
  const traces = Object.entries(sweep.traces).map(([name, trace]) => [name, change(trace, name)]);
  return { ...sweep, traces: Object.fromEntries(traces) };
}

/** A moving average, which narrows towards the ends of the sweep. */
export const smoothed = (sweep: Sweep, points: number) =>
  mapTraces(sweep, (trace) =>
    trace.map((_, k) => {
      const reach = Math.min(points >> 1, k >> 1, sweep.hz.length - 1 - (k >> 1));
      let sum = 0;
      for (let away = -reach; away <= reach; away++) sum += trace[k + 2 * away];
      return sum / (2 * reach + 1);
    }),
  );

export const withGain = (sweep: Sweep, db: number) =>
  mapTraces(sweep, (trace, name) => (name[1] === name[2] ? trace : trace.map((value) => value * 10 ** (db / 20))));

export const withoutPhase = (sweep: Sweep) =>
  mapTraces(sweep, (trace) => trace.map((value, k) => (k % 2 ? 0 : Math.hypot(value, trace[k + 1]))));

export const rounded = (sweep: Sweep, digits: number) =>
  mapTraces(sweep, (trace) => trace.map((value) => Number(value.toPrecision(digits))));
