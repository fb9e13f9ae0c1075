// The mask, sampled: its margins for any tuning of the model.
import { limitLevelDb } from '../../design/limit-level.ts';
import type { LimitVerdict } from '../../design/mask.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { MODEL_RANGE } from '../measurement/fit-window.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { SPACE_MAPPING } from './options.ts';
import { MappedResponse, measuredMagnitude, type Sample } from './space-mapping.ts';

/** One bound of one limit at one frequency. */
interface Check extends Sample {
  limit: number;
  /** In linear S. */
  level: number;
  /** +1 for a floor, −1 for a ceiling. */
  side: number;
}

const BOUNDS = [
  ['minDb', 1],
  ['maxDb', -1],
] as const;

export function magnitudeOf(db: number): number {
  return 10 ** (db / 20);
}

/** Both ends of a limit, the sweep's worst point in it, and points between that crowd where the response ripples. */
function checkedHz(ladder: Ladder, limit: LimitVerdict): number[] {
  const { centerHz, bandwidthHz } = ladder.spec;
  const fromHz = Math.max(limit.fromHz, MODEL_RANGE.from * centerHz);
  const toHz = Math.min(limit.toHz, MODEL_RANGE.to * centerHz);
  if (fromHz > toHz) return [];
  const points = new Set([toHz]);
  const spacingHz = (hz: number): number => {
    const distance = Math.abs(ladder.offsetOf(hz));
    // The second bound keeps a limit that starts far away from stepping over the notch.
    return bandwidthHz * Math.min((0.2 + 0.3 * distance ** 2) / Math.max(ladder.order, 5), 0.04 + 0.3 * distance);
  };
  for (let hz = fromHz; hz < toHz; hz += spacingHz(hz)) points.add(hz);
  if (limit.worstHz !== null && limit.worstHz > fromHz && limit.worstHz < toHz) points.add(limit.worstHz);
  return [...points];
}

export class Margins {
  readonly ladder: Ladder;
  readonly checks: Check[];
  readonly response: MappedResponse;
  readonly #limits: LimitVerdict[];

  /** `limits` are as the present sweep was judged. */
  constructor(ladder: Ladder, limits: LimitVerdict[]) {
    this.ladder = ladder;
    this.#limits = limits;
    this.checks = limits.flatMap((limit, index) =>
      checkedHz(ladder, limit).flatMap((hz) =>
        BOUNDS.flatMap(([bound, side]) => {
          const db = limitLevelDb(limit, bound, hz);
          return db === undefined ? [] : { limit: index, parameter: limit.parameter, hz, level: magnitudeOf(db), side };
        }),
      ),
    );
    this.response = new MappedResponse(ladder, this.checks);
  }

  /** Corrects the model to the sweep of the filter as it is `now`. */
  mapTo(sweep: Sweep, now: Unknowns, weight: number): void {
    const { corrections } = this.response;
    corrections.fill(0);
    if (weight === 0) return;
    const modelled = this.response.at(now);
    for (const [k, check] of this.checks.entries()) {
      const limit = this.#limits[check.limit];
      const judged = check.hz === limit.worstHz && limit.worstDb !== null;
      const measured = judged ? magnitudeOf(limit.worstDb as number) : measuredMagnitude(sweep, check);
      if (measured === null) continue;
      // On a skirt that is still far above its ceiling, the model's error will shrink with the skirt.
      const lasting = check.side < 0 ? Math.min(1, check.level / modelled[k]) : 1;
      const doubt = check.side * check.level * (1 - magnitudeOf(-unprovenDb(limit, sweep)));
      corrections[k] = weight * (lasting * (measured - modelled[k]) - doubt);
    }
  }

  /** The least margin of each limit; infinite for a limit beyond the model's range. */
  byLimitDb(unknowns: Unknowns): number[] {
    const least = this.#limits.map(() => Number.POSITIVE_INFINITY);
    for (const [k, magnitude] of this.response.at(unknowns).entries()) {
      const { limit, side, level } = this.checks[k];
      least[limit] = Math.min(least[limit], side * 20 * Math.log10(Math.max(magnitude / level, 1e-15)));
    }
    return least;
  }

  worstDb(unknowns: Unknowns): number {
    return Math.min(...this.byLimitDb(unknowns));
  }
}

/** A margin too small for the sweep to vouch for counts as a little short: this is what is taken off it. */
function unprovenDb({ verdict, marginDb, fromHz, toHz }: LimitVerdict, { hz }: Sweep): number {
  const covered = fromHz >= hz[0] && toHz <= hz[hz.length - 1];
  const thin = verdict === 'incomplete' && covered && marginDb !== null && marginDb < SPACE_MAPPING.unprovenDb;
  return thin ? marginDb + SPACE_MAPPING.shortfallDb : 0;
}
