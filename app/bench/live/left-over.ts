import type { Fit } from '../../advisor/types.ts';
import { differs } from '../../rf/difference.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { DISTANCE, SURE_MOVE } from './change.ts';

/** Fewer resonances than this may agree by chance. */
const LEAST_ALIKE = 2;

/** Recognises the filter of the prototype that was on the bench before, whose pass must not go to the next one. */
export class LeftOver {
  /** Of that prototype. */
  readonly name: string;
  readonly #known: Sweep[];
  readonly #resonancesHz: number[] | null;
  #shows = false;

  /** `resonancesHz` is for a filter that left in mid-step: one of them has moved, so no stored sweep is of it. */
  constructor(name: string, stored: Sweep, resonancesHz: number[] | null) {
    this.name = name;
    this.#known = [stored];
    this.#resonancesHz = resonancesHz;
  }

  get shows(): boolean {
    return this.#shows;
  }

  /** `own` is what the prototype now on the bench has stored: one filter may have two prototypes. */
  observe(sweep: Sweep, own: Sweep | null): boolean {
    const distance = this.#shows ? DISTANCE.otherFilter : DISTANCE.other;
    const isOwn = own !== null && !differs(own, sweep, DISTANCE.other);
    this.#shows = !isOwn && this.#known.some((known) => !differs(known, sweep, distance));
    return this.#shows;
  }

  /** By a fit in which all resonances but one are where they were. From then on, its sweep is known too. */
  recognise(sweep: Sweep, { branches }: Fit, bandwidthHz: number): boolean {
    const was = this.#resonancesHz;
    if (was?.length !== branches.length) return false;
    const alike = branches.filter(({ hz }, index) => Math.abs(hz - was[index]) < SURE_MOVE * bandwidthHz).length;
    if (alike < Math.max(was.length - 1, LEAST_ALIKE)) return false;
    this.#known[1] = sweep;
    this.#shows = true;
    return true;
  }
}
