import { differs } from '../../rf/difference.ts';
import type { Sweep } from '../../rf/sweep.ts';

/** The response counts as steady once it has kept still for this many sweeps, and this long. */
const STEADY = { sweeps: 3, ms: 700 };
/** In linear S. A branch that moves a two-thousandth of the bandwidth changes the traces by about this much. */
const LEAST_CHANGE = 1.2e-3;

/** Tells how long the response has kept still. */
export class Steadiness {
  #since: { sweep: Sweep; atMs: number } | null = null;
  #sweeps = 0;

  /** Null until it is steady. */
  stillForMs(sweep: Sweep, nowMs: number): number | null {
    if (!this.#since || differs(this.#since.sweep, sweep, LEAST_CHANGE)) {
      this.#since = { sweep, atMs: nowMs };
      this.#sweeps = 0;
    }
    const elapsedMs = nowMs - this.#since.atMs;
    return ++this.#sweeps >= STEADY.sweeps && elapsedMs >= STEADY.ms ? elapsedMs : null;
  }
}
