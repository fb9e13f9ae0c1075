// Advice for a live stream of sweeps.
import { limitsOf } from '../design/limits.ts';
import { judge, type Verdict } from '../design/mask.ts';
import type { Spec } from '../design/spec.ts';
import type { Sweep } from '../rf/sweep.ts';
import type { Estimate } from './fit/estimate.ts';
import { type Scene, sceneOf } from './fit/scene.ts';
import { noFit, summarise } from './fit/summary.ts';
import { advise, bareAdvice } from './plan/advise.ts';
import { changeNotice } from './study/evidence.ts';
import { type Knowledge, recall } from './study/knowledge.ts';
import { Explainer, type Explanation } from './track/explain.ts';
import { Steadiness } from './track/steadiness.ts';
import { released, Tracker } from './track/tracker.ts';
import type { Advice, Fit, Memory } from './types.ts';

/** A branch whose Q has fallen to this share is being touched, or is hot. */
const DAMPED = 0.85;
/** A disturbance that keeps perfectly still for this long is the filter's new state. */
const PATIENCE_MS = 20_000;
/** In bandwidths: the least that a touch must move its branch. */
const FELT_SHIFT = 0.02;

export class Follower {
  readonly #tracker: Tracker;
  readonly #known: Knowledge;
  readonly #steadiness: Steadiness;
  /** The estimate when the response was last at rest, which disturbances are measured from. */
  #rest: Estimate | null;
  /** The last advice given at rest, and whether the response has kept still since. */
  #advice: Advice | null = null;
  #current = false;
  /** What the response is waiting out, though it keeps still. */
  #held: string | null = null;
  #startedMs: number | null = null;

  /** `steadiness` may have watched the same stream before. */
  constructor(spec: Spec, memory: Memory | null, steadiness = new Steadiness()) {
    this.#steadiness = steadiness;
    this.#known = recall(spec, memory);
    this.#tracker = new Tracker(spec, this.#known.estimate);
    this.#rest = this.#known.estimate;
  }

  /** `settled`: the sweep is a file's, so there is nothing to wait out. */
  follow(sweep: Sweep, settled: boolean, nowMs: number): Advice {
    const { spec } = this.#tracker.ladder;
    const verdict = judge(sweep, limitsOf(spec), spec);
    const scene = sceneOf(sweep, spec);
    this.#startedMs ??= nowMs;
    const stillMs = settled ? PATIENCE_MS : this.#steadiness.stillForMs(sweep, nowMs);
    if (stillMs === null) {
      this.#current = false;
      this.#held = null;
      return this.#waiting(verdict, typeof scene === 'string' ? null : this.#inMotion(scene), 'the response is moving');
    }
    const advice = this.#advice;
    if (!settled && this.#current && advice?.verdict.verdict === verdict.verdict) return { ...advice, verdict };
    const patient =
      !settled && (this.#awaitedTouch() !== null || Math.min(stillMs, nowMs - this.#startedMs) < PATIENCE_MS);
    if (this.#held && patient) return this.#waiting(verdict, null, this.#held);

    const fit = typeof scene === 'string' ? noFit(scene) : this.#atRest(scene, patient);
    if (typeof fit === 'string') {
      this.#held = fit;
      return this.#waiting(verdict, null, fit);
    }
    this.#advice = advise(
      this.#tracker.ladder,
      { ...this.#known, estimate: this.#rest },
      { verdict, fit, hz: sweep.hz },
    );
    this.#current = true;
    this.#held = null;
    return this.#advice;
  }

  #waiting(verdict: Verdict, fit: Fit | null, reason: string): Advice {
    const { estimate, ladder } = this.#tracker;
    const shown = fit ?? (estimate ? summarise(ladder, estimate) : noFit('no steady sweep has been fitted yet'));
    return { ...(this.#advice ?? bareAdvice(verdict, shown, [])), verdict, fit: shown, waiting: true, reason };
  }

  /** The needles follow a move of the resonances; for anything else they hold still. */
  #inMotion(scene: Scene): Fit | null {
    const tracker = this.#tracker;
    if (!tracker.estimate) return null;
    if (tracker.glance(scene)) return summarise(tracker.ladder, tracker.estimate);
    const explanation = new Explainer(tracker.ladder, scene, tracker.estimate, []).byMoves(false);
    if (!explanation || this.#damped(explanation.estimate) >= 0) return null;
    return summarise(tracker.ladder, tracker.accept(explanation.estimate, scene));
  }

  /** The fit, or what is being waited for. */
  #atRest(scene: Scene, patient: boolean): Fit | string {
    const tracker = this.#tracker;
    const { ladder } = tracker;
    const known = this.#known;
    const branch = this.#awaitedTouch();
    if (branch !== null && this.#rest) {
      const touched = this.#touched(scene, this.#rest, branch);
      if (patient || typeof touched !== 'string') return touched;
    }

    const first = this.#rest === null;
    // From the state at rest: what was followed in between may have been a hand.
    const { change, estimate } = new Tracker(ladder.spec, this.#rest).explain(scene, null);
    const fit = summarise(ladder, estimate);
    if (!first && patient && change !== 'reversed') {
      const damped = change === 'new' ? -1 : this.#damped(estimate);
      if (damped >= 0) return `resonator ${damped + 1} is damped: something touches it, or it is still hot`;
      if (change === 'new') return 'the response is not that of the filter as it was: something may be touching it';
      if (this.#stillTouched(estimate)) return 'let go of the resonator';
    }
    if (fit.status === 'no-fit') return fit;
    const notice = first ? null : changeNotice(change, ladder.order);
    // The log's notices stand until the filter changes again.
    if (notice || this.#advice) known.notices = notice ? [notice] : [];
    if (change === 'reversed') known.ledger.reverse();
    known.touched = null;
    this.#rest = tracker.accept(estimate, scene);
    return fit;
  }

  #awaitedTouch(): number | null {
    const last = this.#known.pending.at(-1);
    return last?.action === 'touch' ? last.branch - 1 : null;
  }

  #touched(scene: Scene, rest: Estimate, branch: number): Fit | string {
    const { ladder } = this.#tracker;
    const explanation: Explanation = new Explainer(ladder, scene, rest, [{ branch, action: 'touch' }]).byAnything(true);
    const [was, is] = [rest, explanation.estimate].map(({ rivals }) => rivals[0].belief.mean);
    if (
      explanation.change === 'new' ||
      ladder.indices('offset').every((other) => Math.abs(is[other] - was[other]) < FELT_SHIFT)
    ) {
      return `touch resonator ${branch + 1}, and hold still`;
    }
    this.#known.pending = [];
    this.#known.touched = { branch, offset: is[branch] };
    this.#rest = this.#tracker.accept(released(explanation.estimate, explanation.before()), null);
    return summarise(ladder, this.#rest);
  }

  #stillTouched({ rivals }: Estimate): boolean {
    const { touched } = this.#known;
    if (!touched || !this.#rest) return false;
    const restOffset = this.#rest.rivals[0].belief.mean[touched.branch];
    const offset = rivals[0].belief.mean[touched.branch];
    return (
      Math.abs(touched.offset - restOffset) > FELT_SHIFT &&
      Math.abs(offset - touched.offset) < Math.abs(offset - restOffset)
    );
  }

  /** The branch that has lost the most of its Q since the last rest, if that is much; else −1. */
  #damped({ rivals }: Estimate): number {
    const { ladder } = this.#tracker;
    const rest = this.#rest?.rivals[0].belief.mean;
    if (!rest) return -1;
    const kept = ladder
      .indices('offset')
      .map((branch) => ladder.q(rivals[0].belief.mean, branch) / ladder.q(rest, branch));
    return Math.min(...kept) < DAMPED ? kept.indexOf(Math.min(...kept)) : -1;
  }
}
