import type { Advice, Fit, PlannedStep, Study } from '../../advisor/types.ts';
import { nothingGetsThrough } from '../../rf/continuity.ts';
import { differs } from '../../rf/difference.ts';
import { BenchError } from '../../rf/errors.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { logCapture, logStep, voidEntry } from '../history/log.ts';
import type { StepInput } from '../history/step.ts';
import type { Reading } from '../reading.ts';
import type { Prototype, StepEntry, Store } from '../store.ts';
import { comparable, DISTANCE, isTurnedRound, movesBetween } from './change.ts';
import { lastSteps, undoableSteps } from './log-view.ts';
import type { Move, Work } from './types.ts';

/** A move is work, and not drift, from this share of the shift asked for; but within these bounds, in bandwidths. */
const LEAST_MOVE = { ofShift: 0.1, from: 0.002, to: 0.02 };

/** The filter before any work that has no sweep after yet. */
interface Before {
  reading: Reading;
  fit: Fit | null;
  inLog: boolean;
}

/**
 * Gives each step a sweep from before the work and one from after it, whether the key is pressed before the work or
 * after. To that end it holds on to the last sweep at rest, and to the advice for it, while the response changes. What
 * is pending is read from the log, so a restart or a step from the command line makes no difference.
 */
export class StepRecorder {
  readonly #store: Store;
  readonly #prototype: Prototype;
  readonly #operator: () => string | null;
  #before: Before | null = null;
  #lastCaptureId: number | null = null;
  #advised: PlannedStep | null = null;
  /** The last sweep that showed the filter to be as `#advised` supposes. The log alone cannot say that it is. */
  #confirmedBy: Reading | null = null;
  /** Logged since the last capture. */
  #pending: StepEntry[] = [];
  /** The branch that the last capture shows being touched. */
  #touched: number | null = null;
  #studied = false;
  /** Since `#before`; null if there is none. */
  #change: Move[] | null = null;
  #turned = false;
  #disturbed = true;
  #pressed: StepInput | null = null;

  constructor(store: Store, prototype: Prototype, operator: () => string | null) {
    this.#store = store;
    this.#prototype = prototype;
    this.#operator = operator;
  }

  get work(): Work {
    const [moves, advised] = [this.#change ?? [], this.#advised];
    if (this.#pending.length > 0)
      return { phase: 'logged', steps: this.#pending, moves, changed: this.#change !== null };
    if (this.#touched !== null) return { phase: 'release', branch: this.#touched };
    if (!this.#studied) return { phase: 'studying' };
    if (this.#change === null) return { phase: 'ready', advised: this.#confirmedBy && advised };
    if (this.#turned) return { phase: 'turned' };
    const fits = ({ branch, shiftHz }: Move): boolean => branch === advised?.branch && shiftHz * advised.shiftHz >= 0;
    return { phase: 'changed', advised, moves, asAdvised: advised !== null && moves.every(fits) };
  }

  /** A hand or a tool is on the filter, or may be. */
  get disturbed(): boolean {
    return this.#disturbed || this.#touched !== null;
  }

  get lastStoredSweep(): Sweep | null {
    return this.#before?.inLog ? this.#before.reading.sweep : null;
  }

  get pressed(): boolean {
    return this.#pressed !== null;
  }

  /** After any change to the log. Nothing is observed from then until `adopt`. */
  readLog(): void {
    const log = this.#store.effectiveLog(this.#prototype.id);
    const last = log.findLastIndex(({ kind }) => kind === 'capture');
    const lastCaptureId = log[last]?.id ?? null;
    if (lastCaptureId !== this.#lastCaptureId) {
      this.#before =
        lastCaptureId === null ? null : { reading: this.#store.reading(lastCaptureId), fit: null, inLog: true };
      this.#lastCaptureId = lastCaptureId;
      this.#advised = null;
      this.#confirmedBy = null;
      this.#change = null;
    }
    this.#pending = log.slice(last + 1).filter((entry) => entry.kind === 'step');
    const beforeLast = log[last - 1];
    this.#touched = beforeLast?.kind === 'step' && beforeLast.action === 'touch' ? beforeLast.branch : null;
    this.#studied = false;
    this.#disturbed = true;
    this.#pressed = null;
  }

  adopt(study: Study): void {
    this.#studied = true;
    if (!this.#before?.inLog) return;
    this.#before.fit ??= study.trail.captures.find(({ id }) => id === this.#lastCaptureId)?.fit ?? null;
    if (this.#pending.length === 0) this.#advised ??= study.advice?.next ?? null;
  }

  /** Returns whether it has written to the log. */
  observe(reading: Reading, advice: Advice, isFile: boolean): boolean {
    const { fit } = advice;
    if (this.#confirmedBy && !comparable(this.#confirmedBy, reading)) this.#confirmedBy = null;
    // The filter is off the analyzer, perhaps at the grinder.
    const lostFit = fit.status === 'no-fit' && (this.#before?.fit?.status ?? 'no-fit') !== 'no-fit';
    this.#disturbed = advice.waiting || lostFit || nothingGetsThrough(reading.sweep);
    if (this.#disturbed) return false;

    this.#change = this.#compare(reading, fit);
    this.#turned = isTurnedRound(this.#before?.fit ?? null, fit, this.#leastMoveHz());
    if (this.#change === null && this.#pending.length === 0) {
      this.#advised = advice.next;
      this.#confirmedBy = reading;
    }
    const pressed = this.#pressed;
    this.#pressed = null;
    if (pressed && this.#isAsAdvised(pressed)) {
      this.log([pressed]);
      return true;
    }

    const awaited = this.#pending.length > 0 || this.#touched !== null;
    if (!awaited || this.#change === null || this.predatesWork(reading, isFile)) return false;
    this.keep(reading);
    return true;
  }

  /** Whether it is too old to be the sweep after. A file may well be saved before its step is logged. */
  predatesWork(reading: Reading, isFile: boolean): boolean {
    if (!isFile) return reading.takenAtMs < (this.#pending.at(-1)?.atMs ?? 0);
    const before = this.#before?.reading;
    if (!before || (this.#pending.length === 0 && this.#touched === null)) return false;
    if (reading.takenAtMs !== before.takenAtMs) return reading.takenAtMs < before.takenAtMs;
    return !differs(before.sweep, reading.sweep, DISTANCE.same);
  }

  /** The one key. Returns whether the step is in the log: during a disturbance it waits to see what was done. */
  press(step: StepInput): boolean {
    if (!this.#isAsAdvised(step))
      throw new BenchError('That is no longer the step in hand, so it was not logged. Look at the next step again.');
    if (this.#disturbed) this.#pressed = step;
    else this.log([step]);
    return !this.#disturbed;
  }

  /** Returns whether there was a press to forget. */
  cancelPress(): boolean {
    const waited = this.pressed;
    this.#pressed = null;
    return waited;
  }

  log(steps: StepInput[]): void {
    if (this.work.phase === 'turned')
      throw new BenchError('The filter is the other way round. Turn it back before you log a step.');
    const before = this.#before && !this.#before.inLog && this.#pending.length === 0 ? this.#before : null;
    this.#store.transaction(() => {
      for (const [index, step] of steps.entries())
        logStep(this.#store, this.#prototype.id, step, this.#operator(), index === 0 ? before?.reading : undefined);
    });
    if (before) {
      before.inLog = true;
      this.#lastCaptureId =
        this.#store.effectiveLog(this.#prototype.id).findLast(({ kind }) => kind === 'capture')?.id ?? null;
    }
  }

  /** Stores the sweep: as the sweep after of what is pending, and as the sweep before of what comes next. */
  keep(reading: Reading): void {
    logCapture(this.#store, this.#prototype.id, reading, this.#operator());
  }

  /**
   * Voids the steps logged last. While the filter is still as they left it, their sweep after goes too: the work then
   * shows as unlogged again, and can be logged rightly between the same two states.
   */
  undo(isLive: boolean): StepEntry[] {
    const { id } = this.#prototype;
    return this.#store.transaction(() => {
      const steps = undoableSteps(this.#store, id);
      if (steps.length === 0) throw new BenchError('There is no step to undo. Earlier steps are corrected in History.');
      const { capturesAfter } = lastSteps(this.#store.effectiveLog(id));
      const voided = isLive && this.#change === null ? [...steps, ...capturesAfter] : steps;
      for (const entry of voided) voidEntry(this.#store, id, entry.id, this.#operator(), 'Undone at the bench');
      return steps;
    });
  }

  #isAsAdvised({ branch, action }: StepInput): boolean {
    const { work } = this;
    if (work.phase !== 'ready' && !(work.phase === 'changed' && work.asAdvised)) return false;
    return work.advised?.branch === branch && work.advised.action === action;
  }

  /** What has moved since the sweep before, or null if nothing has. Keeps that sweep up to date. */
  #compare(reading: Reading, fit: Fit): Move[] | null {
    const before = this.#before;
    const justConnected = before?.fit?.status === 'no-fit' && fit.status !== 'no-fit' && !before.inLog;
    if (before && !justConnected) {
      const alike = comparable(before.reading, reading);
      if (alike && !differs(before.reading.sweep, reading.sweep, DISTANCE.same)) {
        before.fit = fit;
        return null;
      }
      const moves = movesBetween(before.fit, fit, this.#leastMoveHz());
      if (moves !== null && moves.length > 0) return moves;
      // The fit tells work from drift. Without a sure fit, or for a touch, the sweeps themselves decide.
      const bySweep = moves === null || this.#touched !== null || this.#pending.at(-1)?.action === 'touch';
      if (alike) return bySweep && differs(before.reading.sweep, reading.sweep, DISTANCE.drift) ? [] : null;
    }
    // The first sweep, or the first with new settings.
    this.#before = { reading, fit, inLog: false };
    return null;
  }

  #leastMoveHz(): number {
    const { bandwidthHz } = this.#prototype.spec;
    const askedHz = Math.abs((this.#pending.at(-1) ?? this.#advised)?.shiftHz ?? 0);
    return Math.min(Math.max(LEAST_MOVE.ofShift * askedHz, LEAST_MOVE.from * bandwidthHz), LEAST_MOVE.to * bandwidthHz);
  }
}
