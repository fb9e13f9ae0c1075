import type { Limit } from '../../design/spec.ts';
import { MODEL_RANGE } from '../fit/scene.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { Network } from '../model/network.ts';
import { Sensitivity } from '../model/sensitivity.ts';

const DB_PER_NEPER = 20 / Math.LN10;
const TRACE_OF = { S11: 0, S21: 1, S12: 1, S22: 2 };

/** One bound of one limit at one frequency. */
interface Check {
  limit: number;
  trace: number;
  point: number;
  /** In linear S. */
  level: number;
  /** +1 for a floor, −1 for a ceiling. */
  side: number;
}

/** Both ends of a limit, and points between them that crowd where the response ripples. */
function checkedHz(ladder: Ladder, limit: Limit): number[] {
  const { centerHz } = ladder.spec;
  const toHz = Math.min(limit.toHz, MODEL_RANGE.to * centerHz);
  const points: number[] = [];
  let hz = Math.max(limit.fromHz, MODEL_RANGE.from * centerHz);
  if (hz > toHz) return points;
  for (
    ;
    hz < toHz;
    hz += (ladder.spec.bandwidthHz * (0.2 + 0.3 * ladder.offsetOf(hz) ** 2)) / Math.max(ladder.order, 5)
  )
    points.push(hz);
  return [...points, toHz];
}

/**
 * The mask's margins in the model. They are differences of magnitude over the limit's level, scaled to decibels: the
 * same as a margin in decibels near zero, but smooth through a null.
 */
export class Margins {
  readonly ladder: Ladder;
  readonly checks: Check[] = [];
  /** Added to each limit's margins: what the measurement has over the model. */
  readonly biasDb: number[];
  readonly #network: Network;
  readonly #sensitivity: Sensitivity;
  readonly #rows: Int32Array;
  readonly #column: Float64Array;

  constructor(ladder: Ladder, limits: Limit[]) {
    const points = new Map<number, number>();
    for (const [index, limit] of limits.entries()) {
      for (const hz of checkedHz(ladder, limit)) {
        const point = points.get(hz) ?? points.size;
        points.set(hz, point);
        for (const [db, side] of [
          [limit.minDb, 1],
          [limit.maxDb, -1],
        ] as const) {
          if (db !== undefined)
            this.checks.push({ limit: index, trace: TRACE_OF[limit.parameter], point, level: 10 ** (db / 20), side });
        }
      }
    }
    this.ladder = ladder;
    this.biasDb = limits.map(() => 0);
    this.#network = new Network(ladder, Float64Array.from(points.keys()));
    this.#sensitivity = new Sensitivity(this.#network);
    this.#rows = Int32Array.from(this.checks, ({ trace, point }) => 2 * (trace * points.size + point));
    this.#column = new Float64Array(6 * points.size);
  }

  /** One for each check. */
  at(unknowns: Unknowns): Float64Array {
    const { all } = this.#network.solve(unknowns);
    const { checks, biasDb } = this;
    const rows = this.#rows;
    const margins = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++) {
      const { level, side, limit } = checks[k];
      const magnitude = Math.sqrt(all[rows[k]] ** 2 + all[rows[k] + 1] ** 2);
      margins[k] = side * DB_PER_NEPER * (magnitude / level - 1) + biasDb[limit];
    }
    return margins;
  }

  /** The margins' derivatives by these unknowns moving together, where they were last evaluated. */
  slopes(indices: number[]): Float64Array {
    const { all } = this.#network.response;
    const { checks } = this;
    const rows = this.#rows;
    const column = this.#column;
    const slopes = new Float64Array(rows.length);
    for (const index of indices) {
      this.#sensitivity.derive(index, column);
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        const along =
          (all[row] * column[row] + all[row + 1] * column[row + 1]) /
          Math.sqrt(all[row] ** 2 + all[row + 1] ** 2 + 1e-30);
        slopes[k] += (checks[k].side * DB_PER_NEPER * along) / checks[k].level;
      }
    }
    return slopes;
  }

  /** The least margin of each limit, in true decibels; infinite for a limit beyond the model's range. */
  byLimitDb(unknowns: Unknowns): number[] {
    const least = this.biasDb.map(() => Number.POSITIVE_INFINITY);
    for (const [k, margin] of this.at(unknowns).entries()) {
      const { limit, side } = this.checks[k];
      const bias = this.biasDb[limit];
      const db = side * DB_PER_NEPER * Math.log(Math.max(1 + (side * (margin - bias)) / DB_PER_NEPER, 1e-15)) + bias;
      least[limit] = Math.min(least[limit], db);
    }
    return least;
  }

  worstDb(unknowns: Unknowns): number {
    return Math.min(...this.byLimitDb(unknowns));
  }
}
