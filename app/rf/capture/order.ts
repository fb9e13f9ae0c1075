import { MAX_REPEATS, magnitudeDb, type Repeat, type Trace } from '../sweep.ts';
import { discordOf } from '../trust.ts';
import { type Label, lineError } from './network.ts';

/** One trace on its own axis, which may be in any order. */
export interface Part extends Label {
  hz: Float64Array;
  trace: Trace;
}

/** Frequencies closer than this share are one: segments compute their ends separately. */
const SAME_FREQUENCY = 1e-12;

function rises(hz: Float64Array): boolean {
  for (let point = 1; point < hz.length; point++) if (hz[point] <= hz[point - 1]) return false;
  return true;
}

/** Refuses an axis that no sweep has, and warns of one made of segments that overlap. */
export function surveyAxis(hz: Float64Array, lines: Int32Array): string[] {
  let [direction, lastRepeat] = [0, Number.NEGATIVE_INFINITY];
  let firstTurn: number | undefined;
  for (let point = 0; point < hz.length; point++) {
    if (hz[point] < 0) throw lineError(lines[point], 'the frequency is negative');
    if (point === 0) continue;
    const step = Math.sign(hz[point] - hz[point - 1]);
    direction ||= step;
    if (step !== 0 && step === direction) continue;
    firstTurn ??= point;
    if (step !== 0) continue;
    if (point - lastRepeat <= 2)
      throw lineError(lines[point], `the frequency ${hz[point]} Hz is repeated: it may need more digits`);
    lastRepeat = point;
  }
  if (firstTurn === undefined) return [];
  return [`Frequencies repeat or turn back, first on line ${lines[firstTurn]}: the points are put in order.`];
}

export function mostDiscordant<Kept extends Omit<Repeat, 'parameter'>>(repeats: Kept[]): Kept[] {
  return repeats.toSorted((a, b) => discordOf(b) - discordOf(a)).slice(0, MAX_REPEATS);
}

/** Of several readings at one frequency the first goes into the trace, and the others become its repeats. */
export function inRisingOrder(part: Part): Part {
  if (rises(part.hz)) return part;
  const order = Uint32Array.from(part.hz.keys()).sort((a, b) => part.hz[a] - part.hz[b] || a - b);
  const hz = new Float64Array(order.length);
  const trace = new Float64Array(2 * order.length);
  const repeats = [...(part.repeats ?? [])];
  let kept = 0;
  for (const point of order) {
    const [re, im] = [part.trace[2 * point], part.trace[2 * point + 1]];
    if (kept === 0 || part.hz[point] > hz[kept - 1] * (1 + SAME_FREQUENCY)) {
      hz[kept] = part.hz[point];
      trace[2 * kept] = re;
      trace[2 * kept++ + 1] = im;
      continue;
    }
    const [firstRe, firstIm] = [trace[2 * kept - 2], trace[2 * kept - 1]];
    const distance = Math.hypot(re - firstRe, im - firstIm);
    const offsetDb = magnitudeDb(re, im) - magnitudeDb(firstRe, firstIm);
    if (distance > 0 && !part.phaseOnly) repeats.push({ hz: hz[kept - 1], offsetDb, distance });
  }
  return { ...part, hz: hz.subarray(0, kept), trace: trace.subarray(0, 2 * kept), repeats: mostDiscordant(repeats) };
}
