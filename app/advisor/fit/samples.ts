import { stacked } from '../model/network.ts';
import type { Scene } from './scene.ts';

/** The few points of a scene that a fit looks at. */
export interface Samples {
  /** Their places in the scene. */
  points: Int32Array;
  hz: Float64Array;
  /** Stacked like the model's response. */
  data: Float64Array;
  /** For each value of `data`; zero where it was not measured. */
  weights: Float64Array;
  /** How many values count, S22 being last. */
  rows: number;
}

/** Errors of S21 shrink with it down to about this level, so the depths of the notch count for more than the passband. */
const TRANSMISSION_FLOOR = 0.15;
/** The share of the samples that is spread evenly; the rest goes where the response moves. */
const EVEN_SHARE = 0.35;

function transmissionWeight(scene: Scene, point: number, floor: number): number {
  return 1 / (scene.transmission[point] + floor * scene.passband);
}

/** The distance that the traces have covered by each point, less what the feeds' own turning adds to the passband. */
function arcLengths(scene: Scene): Float64Array {
  const { transmission, passband } = scene;
  const arc = new Float64Array(scene.hz.length);
  for (let point = 1; point < arc.length; point++) {
    const level = transmission[point] / passband;
    let step = Math.abs(transmission[point] - transmission[point - 1]) * transmissionWeight(scene, point, 0.1);
    for (let side = 0; side < 3; side += 2) {
      const trace = scene.traces[side];
      if (!trace) continue;
      const re = trace[2 * point] - trace[2 * point - 2];
      const im = trace[2 * point + 1] - trace[2 * point - 1];
      step += Math.sqrt(re * re + im * im) * (1.2 - level);
    }
    arc[point] = arc[point - 1] + step;
  }
  return arc;
}

export function choosePoints(scene: Scene, count: number): Int32Array {
  const { hz } = scene;
  const last = hz.length - 1;
  const arc = arcLengths(scene);
  const chosen: number[] = [];
  for (let point = 0; point <= last; point++) {
    const progress =
      (EVEN_SHARE * (hz[point] - hz[0])) / (hz[last] - hz[0]) + ((1 - EVEN_SHARE) * arc[point]) / arc[last];
    if (hz.length <= count || progress * (count - 1) >= chosen.length - 1e-9) chosen.push(point);
  }
  return Int32Array.from(chosen);
}

export function sample(scene: Scene, points: Int32Array, floor = TRANSMISSION_FLOOR): Samples {
  const count = points.length;
  const hz = new Float64Array(count);
  const data = stacked(count).all;
  const weights = new Float64Array(6 * count);
  for (let parameter = 0; parameter < 3; parameter++) {
    const trace = scene.traces[parameter];
    if (!trace) continue;
    for (let k = 0, row = 2 * count * parameter; k < count; k++, row += 2) {
      const point = points[k];
      hz[k] = scene.hz[point];
      data[row] = trace[2 * point];
      data[row + 1] = trace[2 * point + 1];
      weights[row] = parameter === 1 ? transmissionWeight(scene, point, floor) : 1;
      weights[row + 1] = weights[row];
    }
  }
  return { points, hz, data, weights, rows: (scene.traces[2] ? 6 : 4) * count };
}
