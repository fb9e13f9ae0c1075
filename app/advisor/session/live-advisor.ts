// Advice for a live stream of sweeps.
import { kindOf } from '../../branches/index.ts';
import { limitsOf } from '../../design/limits.ts';
import { judge, type Verdict } from '../../design/mask.ts';
import type { Spec } from '../../design/spec.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { bestUnknowns, type Estimate } from '../estimation/estimate.ts';
import { noFit, summarise } from '../estimation/summary.ts';
import type { FitWindow } from '../measurement/fit-window.ts';
import { LIVE } from '../options.ts';
import { advise, bareAdvice } from '../planning/advise.ts';
import { followMoves } from '../tracking/change-detection.ts';
import { Damping } from '../tracking/damping.ts';
import { changeNotice } from '../tracking/moves.ts';
import { Steadiness } from '../tracking/steadiness.ts';
import { afterRelease, Tracker } from '../tracking/tracker.ts';
import type { Advice, Fit, Memory } from '../types.ts';
import { type EstimatorState, recall } from './estimator-state.ts';

export class LiveAdvisor {
  readonly #tracker: Tracker;
  /** Its estimate is from when the response was last at rest, which disturbances are measured from. */
  readonly #known: EstimatorState;
  readonly #steadiness: Steadiness;
  /** Since the last rest, as far as it was followed. */
  #damping: Damping;
  /** The last advice given at rest, and whether the response has kept still since. */
  #advice: Advice | null = null;
  #current = false;
  /** What the response is waiting out, though it keeps still. */
  #held: string | null = null;
  #startedMs: number | null = null;
  /** A notice says that the filter is connected the other way round. */
  #turned: boolean;

  /** `steadiness` may have watched the same stream before. */
  constructor(spec: Spec, memory: Memory | null, steadiness = new Steadiness()) {
    this.#steadiness = steadiness;
    this.#known = recall(spec, memory);
    this.#tracker = new Tracker(spec, this.#known.estimate, this.#known.build);
    this.#damping = new Damping(this.#tracker.ladder);
    this.#turned = this.#known.notices.some((notice) => notice === changeNotice('reversed', spec.order));
  }

  /** `settled`: the sweep is a file's, so there is nothing to wait out. */
  follow(sweep: Sweep, settled: boolean, nowMs: number): Advice {
    const tracker = this.#tracker;
    const { spec } = tracker.ladder;
    const verdict = judge(sweep, limitsOf(spec), spec);
    this.#startedMs ??= nowMs;
    const stillMs = settled ? LIVE.patienceMs : this.#steadiness.stillForMs(sweep, nowMs);
    if (stillMs === null) {
      this.#current = false;
      this.#held = null;
      return this.#waiting(verdict, this.#inMotion(sweep), 'the response is moving');
    }
    const advice = this.#advice;
    if (!settled && this.#current && advice?.verdict.verdict === verdict.verdict) return { ...advice, verdict };
    const patient =
      !settled && (this.#awaitedTouch() !== null || Math.min(stillMs, nowMs - this.#startedMs) < LIVE.patienceMs);
    if (this.#held && patient) return this.#waiting(verdict, noFit(this.#held), this.#held);

    const fitWindow = tracker.windowOf(sweep);
    const fit = typeof fitWindow === 'string' ? noFit(fitWindow) : this.#atRest(fitWindow, patient);
    if (typeof fit === 'string') {
      this.#held = fit;
      return this.#waiting(verdict, noFit(fit), fit);
    }
    this.#advice = advise(tracker.ladder, this.#known, { verdict, fit, sweep });
    this.#current = true;
    this.#held = null;
    return this.#advice;
  }

  /** The fit is of this sweep, or a no-fit: an old value is never repeated. */
  #waiting(verdict: Verdict, fit: Fit, reason: string): Advice {
    return { ...(this.#advice ?? bareAdvice(verdict, fit, [])), verdict, fit, waiting: true, reason };
  }

  #dampedReason(branch: number): string {
    return `${kindOf(this.#tracker.ladder.spec).part} ${branch + 1} is damped: something touches it, or it is still hot`;
  }

  /** The needles follow a move of the resonances, and nothing else. */
  #inMotion(sweep: Sweep): Fit {
    const tracker = this.#tracker;
    const { ladder, estimate } = tracker;
    if (!estimate) return noFit('no steady sweep has been fitted yet');
    const crept = tracker.updateFrequencies(sweep);
    if (crept) return summarise(ladder, crept);
    const fitWindow = tracker.windowOf(sweep);
    if (typeof fitWindow === 'string') return noFit(fitWindow);
    const update = followMoves(ladder, fitWindow, estimate);
    if (!update) return noFit('more has changed than the resonances: something may be touching the filter');
    const damping = this.#damping.after(update);
    if (damping.branch !== null) return noFit(this.#dampedReason(damping.branch));
    this.#damping = damping;
    return summarise(ladder, tracker.accept(update.estimate, fitWindow));
  }

  /** The fit, or what is being waited for. */
  #atRest(fitWindow: FitWindow, patient: boolean): Fit | string {
    const { ladder } = this.#tracker;
    const known = this.#known;
    const rest = known.estimate;
    const awaited = this.#awaitedTouch();
    if (awaited !== null && rest) {
      const touched = this.#touched(fitWindow, rest, awaited);
      if (patient || typeof touched !== 'string') return touched;
    }

    // From the state at rest: what was followed in between may have been a hand.
    const update = this.#tracker.from(rest).update(fitWindow);
    const { change, estimate } = update;
    const fit = summarise(ladder, estimate);
    if (rest && patient && change !== 'reversed') {
      if (change === 'new') return 'the response is not that of the filter as it was: something may be touching it';
      const { branch } = new Damping(ladder).after(update);
      if (branch !== null) return this.#dampedReason(branch);
      if (this.#stillTouched(estimate, rest)) return `let go of the ${kindOf(ladder.spec).part}`;
    }
    if (fit.status === 'no-fit') return fit;
    if (change === 'reversed') known.materialBudget.reverse();
    this.#turned = change === 'reversed' ? !this.#turned : this.#turned && change !== 'new';
    const notice = rest && changeNotice(this.#turned ? 'reversed' : change === 'new' ? change : 'logged', ladder.order);
    // The log's notices stand until the filter changes again.
    if (change !== 'logged' || this.#advice) known.notices = notice ? [notice] : [];
    known.touched = null;
    this.#rest(estimate, fitWindow);
    return fit;
  }

  #rest(estimate: Estimate, fitWindow: FitWindow | null): void {
    this.#known.estimate = this.#tracker.accept(estimate, fitWindow);
    this.#damping = new Damping(this.#tracker.ladder);
  }

  #awaitedTouch(): number | null {
    const last = this.#known.pending.at(-1);
    return last?.action === 'touch' ? last.branch - 1 : null;
  }

  #touched(fitWindow: FitWindow, rest: Estimate, branch: number): Fit | string {
    const { ladder } = this.#tracker;
    const update = this.#tracker.from(rest).update(fitWindow, [{ branch, action: 'touch' }]);
    const [was, is] = [update.smoothed(), bestUnknowns(update.estimate)];
    if (ladder.indices('offset').every((other) => Math.abs(is[other] - was[other]) < LIVE.feltShift)) {
      return `touch ${kindOf(ladder.spec).part} ${branch + 1}, and hold still`;
    }
    const released = afterRelease(update);
    this.#known.pending = [];
    this.#known.touched = { branch, offset: is[branch] };
    this.#rest(released, null);
    return summarise(ladder, released);
  }

  #stillTouched(estimate: Estimate, rest: Estimate): boolean {
    const { touched } = this.#known;
    if (!touched) return false;
    const [offset, restOffset] = [estimate, rest].map((one) => bestUnknowns(one)[touched.branch]);
    return (
      Math.abs(touched.offset - restOffset) > LIVE.feltShift &&
      Math.abs(offset - touched.offset) < Math.abs(offset - restOffset)
    );
  }
}
