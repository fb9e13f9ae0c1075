import { differs } from '../../rf/difference.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { DISTANCE } from './change.ts';

/** Recognises the filter of the prototype that was on the bench before, whose pass must not go to the next one. */
export class LeftOver {
  /** Of that prototype. */
  readonly name: string;
  readonly #stored: Sweep;
  #shows = false;

  constructor(name: string, stored: Sweep) {
    this.name = name;
    this.#stored = stored;
  }

  get shows(): boolean {
    return this.#shows;
  }

  /** `own` is what the prototype now on the bench has stored: one filter may have two prototypes. */
  observe(sweep: Sweep, own: Sweep | null): boolean {
    const distance = this.#shows ? DISTANCE.otherFilter : DISTANCE.other;
    this.#shows = !differs(this.#stored, sweep, distance) && (!own || differs(own, sweep, DISTANCE.other));
    return this.#shows;
  }
}
