// Output space mapping: plan on the measured response plus the model's change,
//   |S|(x) = |S_model(x)| + w (|S_measured| − |S_model(now)|).
// With w = 1 it is exact at the present state, so the last steps do not depend on a perfect fit. It works on magnitudes,
// which are all that a mask or a scalar sweep has.
import { interpolateCubic } from '../../rf/interpolate.ts';
import type { Parameter, Sweep } from '../../rf/sweep.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { Network } from '../model/network.ts';
import { Sensitivity } from '../model/sensitivity.ts';
import { SPACE_MAPPING } from './options.ts';

export interface Sample {
  parameter: Parameter;
  hz: number;
}

const TRACE_OF = { S11: 0, S21: 1, S12: 1, S22: 2 };

/** The weight w, for a tuning that lies this many bandwidths from the present one. */
export function mappingWeight(distance: number): number {
  const { wholeWithin, noneBeyond } = SPACE_MAPPING;
  return Math.min(Math.max((noneBeyond - distance) / (noneBeyond - wholeWithin), 0), 1);
}

/** Null where the sweep does not have it. */
export function measuredMagnitude({ hz, traces }: Sweep, sample: Sample): number | null {
  const trace = traces[sample.parameter];
  if (!trace || sample.hz < hz[0] || sample.hz > hz[hz.length - 1]) return null;
  const magnitude = interpolateCubic(hz, (point) => Math.hypot(trace[2 * point], trace[2 * point + 1]), sample.hz);
  return Number.isFinite(magnitude) ? magnitude : null;
}

/** The magnitudes of some samples of the response, as tuning would leave them. */
export class MappedResponse {
  /** Added to the model's magnitudes. */
  readonly corrections: Float64Array;
  readonly #network: Network;
  readonly #sensitivity: Sensitivity;
  readonly #rows: Int32Array;
  readonly #column: Float64Array;

  constructor(ladder: Ladder, samples: Sample[]) {
    const points = new Map([...new Set(samples.map(({ hz }) => hz))].map((hz, point) => [hz, point]));
    this.corrections = new Float64Array(samples.length);
    this.#network = new Network(ladder, Float64Array.from(points.keys()));
    this.#sensitivity = new Sensitivity(this.#network);
    this.#rows = Int32Array.from(
      samples,
      ({ parameter, hz }) => 2 * (TRACE_OF[parameter] * points.size + (points.get(hz) as number)),
    );
    this.#column = new Float64Array(6 * points.size);
  }

  at(unknowns: Unknowns): Float64Array {
    const { all } = this.#network.solve(unknowns);
    const rows = this.#rows;
    const magnitudes = this.corrections.slice();
    for (let k = 0; k < rows.length; k++) magnitudes[k] += Math.sqrt(all[rows[k]] ** 2 + all[rows[k] + 1] ** 2);
    return magnitudes;
  }

  /** The derivatives by these unknowns moving together, where the magnitudes were last evaluated. */
  slopes(indices: number[]): Float64Array {
    const { all } = this.#network.response;
    const rows = this.#rows;
    const column = this.#column;
    const slopes = new Float64Array(rows.length);
    for (const index of indices) {
      this.#sensitivity.derive(index, column);
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        const along = all[row] * column[row] + all[row + 1] * column[row + 1];
        slopes[k] += along / Math.sqrt(all[row] ** 2 + all[row + 1] ** 2 + 1e-30);
      }
    }
    return slopes;
  }
}
