import { PARAMETERS, type Sweep } from '../../rf/sweep.ts';

/** The response counts as steady once it has kept still for this many sweeps, and this long. */
const STEADY = { sweeps: 3, ms: 700 };
/** In linear S. A branch that moves a two-thousandth of the bandwidth changes the traces by about this much. */
const LEAST_CHANGE = 8e-4;

/** Whether two sweeps differ by more than noise, which unlike a real change does not carry over from point to point. */
export function differ(left: Sweep, right: Sweep): boolean {
  const last = left.hz.length - 1;
  if (right.hz.length !== last + 1 || left.hz[0] !== right.hz[0] || left.hz[last] !== right.hz[last]) return true;
  let [squares, lagged, count] = [0, 0, 0];
  for (const parameter of PARAMETERS) {
    const [a, b] = [left.traces[parameter], right.traces[parameter]];
    if (!a !== !b) return true;
    if (!a || !b) continue;
    for (let k = 2; k < a.length; k++) {
      squares += (a[k] - b[k]) ** 2;
      lagged += (a[k] - b[k]) * (a[k - 2] - b[k - 2]);
    }
    count += a.length;
  }
  return lagged > count * LEAST_CHANGE ** 2 && lagged > Math.min(6 / Math.sqrt(count), 0.8) * squares;
}

/** Tells how long the response has kept still. */
export class Steadiness {
  #since: { sweep: Sweep; atMs: number } | null = null;
  #sweeps = 0;

  /** Null until it is steady. */
  stillForMs(sweep: Sweep, nowMs: number): number | null {
    if (!this.#since || differ(this.#since.sweep, sweep)) {
      this.#since = { sweep, atMs: nowMs };
      this.#sweeps = 0;
    }
    const elapsedMs = nowMs - this.#since.atMs;
    return ++this.#sweeps >= STEADY.sweeps && elapsedMs >= STEADY.ms ? elapsedMs : null;
  }
}
