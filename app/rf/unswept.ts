import { hasPhase, type Sweep, type Trace } from './sweep.ts';

/** −180 dB: below any analyzer's floor. Writers put zeros or −200 dB where they have no reading. */
export const SILENT_POWER = 1e-18;

function isSilent(trace: Trace, point: number): boolean {
  return trace[2 * point] ** 2 + trace[2 * point + 1] ** 2 <= SILENT_POWER;
}

/** A computed null is silent too, but the trace falls towards it from both sides: to this, −60 dB. */
const NEAR_NULL_POWER = 1e-6;

function isNull(trace: Trace, first: number, end: number): boolean {
  const beside = [first - 1, end].map((point) => trace[2 * point] ** 2 + trace[2 * point + 1] ** 2);
  return beside.every((power) => power <= NEAR_NULL_POWER);
}

/** A passband that is rounded to 0.0 dB comes up to it from closer than this, 0.2 dB. */
const NEAR_UNITY = 0.977;

function isUnity(trace: Trace, point: number): boolean {
  return trace[2 * point] === 1 && trace[2 * point + 1] === 0;
}

/** 0 dB at 0°, which some writers fill in, would meet any passband limit. */
function isUnityFiller(trace: Trace, first: number, end: number): boolean {
  const beside = [first - 1, end].map((point) => Math.hypot(trace[2 * point], trace[2 * point + 1]));
  return end - first > 1 && (beside.some((magnitude) => magnitude < NEAR_UNITY) || hasPhase(trace));
}

function isSilentFiller(trace: Trace, first: number, end: number, measured: Trace[]): boolean {
  // Where another trace has a reading, the analyzer was there: a lone zero is then an ideal null or match.
  const witnessed = measured.some((other) => !isSilent(other, first));
  const [lone, inNull] = [end - first === 1, isNull(trace, first, end)];
  return !(witnessed ? lone || inNull : measured.length === 1 && lone && inNull);
}

/** The points, in rising order, that hold a filler in place of a reading: those of a sweep that was saved unfinished. */
export function unsweptPoints({ hz, traces }: Sweep): number[] {
  const measured = Object.values(traces).filter((trace) => trace !== undefined);
  const points = new Set<number>();
  for (const trace of measured) {
    for (let first = 0; first < hz.length; first++) {
      const re = trace[2 * first];
      if (re * re > SILENT_POWER && re !== 1) continue;
      const isAlike = re === 1 ? isUnity : isSilent;
      let end = first;
      while (end < hz.length && isAlike(trace, end)) end++;
      if (end - first === hz.length) break;
      if (end === first) continue;
      if (re === 1 ? isUnityFiller(trace, first, end) : isSilentFiller(trace, first, end, measured))
        for (let point = first; point < end; point++) points.add(point);
      first = end - 1;
    }
  }
  return [...points].sort((a, b) => a - b);
}

export function withoutPoints(sweep: Sweep, points: number[]): Sweep {
  if (points.length === 0) return sweep;
  const dropped = new Set(points);
  const traces = Object.entries(sweep.traces).map(([parameter, trace]) => [
    parameter,
    trace?.filter((_, at) => !dropped.has(at >> 1)),
  ]);
  return { ...sweep, hz: sweep.hz.filter((_, point) => !dropped.has(point)), traces: Object.fromEntries(traces) };
}
