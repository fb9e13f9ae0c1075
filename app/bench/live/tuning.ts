import { noFit } from '../../advisor/fit/summary.ts';
import { bareAdvice } from '../../advisor/plan/advise.ts';
import { Steadiness } from '../../advisor/track/steadiness.ts';
import type { Advice, Trail } from '../../advisor/types.ts';
import { limitsOf } from '../../design/limits.ts';
import { judge, type Verdict } from '../../design/mask.ts';
import { nothingGetsThrough } from '../../rf/continuity.ts';
import { differs } from '../../rf/difference.ts';
import { BenchError, messageOf } from '../../rf/errors.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { studyPrototype } from '../advice.ts';
import type { AdvisorPort } from '../advisor-port.ts';
import type { StepInput } from '../history/step.ts';
import type { Reading } from '../reading.ts';
import type { Prototype, StepEntry, Store } from '../store.ts';
import { DISTANCE } from './change.ts';
import { LeftOver } from './left-over.ts';
import { logView } from './log-view.ts';
import { StepRecorder } from './recorder.ts';
import type { Arrival, Sources } from './sources.ts';
import type { Guidance, LogView, Work } from './types.ts';

const RETRY_MS = 1000;

export interface TuningHost {
  store: Store;
  advisor: AdvisorPort;
  sources: Sources;
  operator(): string | null;
  onGuidance(guidance: Guidance): void;
  onLog(prototype: Prototype, view: LogView): void;
  onProblem(problem: string | null): void;
}

/** One prototype on the bench. The advisor gets the newest sweep whenever it is free, so a slow fit drops sweeps. */
export class Tuning {
  readonly #host: TuningHost;
  readonly #recorder: StepRecorder;
  readonly #rawSteadiness = new Steadiness();
  #prototype: Prototype;
  /** Until a step is logged for this prototype. */
  #leftOver: LeftOver | null;
  #lastRank = 0;
  /** Counts changes to the log. An answer of the advisor to an earlier one is dropped. */
  #revision = 0;
  #studiedRevision = -1;
  #trail: Trail | null = null;
  #followed: Arrival | null = null;
  #advice: { advice: Advice; sweep: Sweep; arrivedAtMs: number } | null = null;
  #busy = false;
  #failed = false;
  #retryAtMs = 0;
  #ended = false;

  constructor(host: TuningHost, prototype: Prototype, leftOver: LeftOver | null) {
    this.#host = host;
    this.#leftOver = leftOver;
    this.#prototype = prototype;
    this.#recorder = new StepRecorder(host.store, prototype, host.operator);
  }

  get prototype(): Prototype {
    return this.#prototype;
  }

  /** What the next prototype on the bench must not take for its own. */
  get leftOver(): LeftOver | null {
    const sweep = this.#recorder.lastStoredSweep;
    if (this.#leftOver?.shows) return this.#leftOver;
    return sweep && new LeftOver(this.#prototype.name, sweep);
  }

  end(): void {
    this.#ended = true;
  }

  logChanged(): void {
    const { store } = this.#host;
    this.#lastRank = store.lastRank(this.#prototype.id);
    const { steps } = this.#prototype;
    this.#prototype = store.prototype(this.#prototype.id);
    if (this.#prototype.steps > steps) this.#leftOver = null;
    this.#revision++;
    this.#retryAtMs = 0;
    this.#recorder.readLog();
    this.#publishLog();
    this.#publishGuidance();
    void this.advance();
  }

  /** Notices what another process, such as the command line, has logged. */
  poll(): void {
    if (this.#host.store.lastRank(this.#prototype.id) !== this.#lastRank) this.logChanged();
    else void this.advance();
  }

  verdictOf({ sweep, calibration }: Reading): Verdict {
    const { spec } = this.#prototype;
    return judge(sweep, limitsOf(spec), spec, calibration);
  }

  /** Whether the advice in hand is of a response like this one. */
  isAdvised(sweep: Sweep): boolean {
    return this.#advice !== null && !differs(sweep, this.#advice.sweep, DISTANCE.other);
  }

  /** Works off what is new: the log first, then the latest sweep. Never rejects. */
  async advance(): Promise<void> {
    if (this.#busy || Date.now() < this.#retryAtMs) return;
    this.#busy = true;
    try {
      while (!this.#ended) {
        const arrival = this.#host.sources.latest.value;
        if (this.#studiedRevision !== this.#revision) await this.#study();
        else if (arrival && arrival.reading !== this.#followed?.reading && this.#host.sources.fresh)
          await this.#follow(arrival);
        else break;
      }
    } catch (error) {
      this.#retryAtMs = Date.now() + RETRY_MS;
      this.#failed = true;
      this.#followed = null;
      this.#advice = null;
      if (!this.#ended) {
        this.#publishGuidance();
        this.#host.onProblem(messageOf(error));
      }
    }
    this.#busy = false;
  }

  /** Returns whether the step is in the log already. */
  press(step: StepInput): boolean {
    if (!this.#host.sources.fresh) throw new BenchError('The sweep is stale, so the step was not logged.');
    this.poll();
    const logged = this.#recorder.press(step);
    if (logged) this.logChanged();
    else this.#publishGuidance();
    return logged;
  }

  log(steps: StepInput[]): void {
    if (this.#leftOver?.shows) throw new BenchError("Connect this prototype's filter before you log a step.");
    this.poll();
    this.#recorder.log(steps);
    this.logChanged();
  }

  /** It becomes the evidence of the steps on either side, so it must be of the filter, at rest and as it is now. */
  keepSweep(): void {
    this.poll();
    const { fresh: reading, kind } = this.#host.sources;
    if (!reading) throw new BenchError('There is no fresh sweep to store.');
    if (this.#leftOver?.shows) throw new BenchError("Connect this prototype's filter before you store a sweep.");
    if (nothingGetsThrough(reading.sweep))
      throw new BenchError('Nothing gets through, so the sweep was not stored. Connect the filter, or widen the span.');
    if (this.#recorder.predatesWork(reading, kind.value === 'file'))
      throw new BenchError('This sweep is from before the step. The sweep after must be a newer one.');
    const passes = this.verdictOf(reading).verdict === 'pass';
    // Where the advisor has failed, nothing tells whether the response is at rest.
    const atRest = this.#advice ? !this.#advice.advice.waiting && this.isAdvised(reading.sweep) : this.#failed;
    if (!atRest || (passes && this.#recorder.disturbed))
      throw new BenchError('A sweep is stored only once the response has settled.');
    this.#recorder.keep(reading);
    this.logChanged();
  }

  /** The response that looked left over is this prototype's after all. */
  claimFilter(): void {
    this.#leftOver = null;
    this.logChanged();
  }

  /** The steps that were voided; none if it only took back a press of the key. */
  undo(): StepEntry[] {
    if (this.#recorder.cancelPress()) {
      this.#publishGuidance();
      return [];
    }
    const steps = this.#recorder.undo(this.#host.sources.fresh !== null);
    this.logChanged();
    return steps;
  }

  async #study(): Promise<void> {
    const { store, advisor, operator } = this.#host;
    const revision = this.#revision;
    const study = await studyPrototype(store, advisor, this.#prototype.id, operator());
    if (this.#isOutdated(revision)) return;
    await advisor.watch(this.#prototype.spec, study.memory);
    if (this.#isOutdated(revision)) return;
    this.#studiedRevision = revision;
    this.#trail = study.trail;
    this.#followed = null;
    this.#recorder.adopt(study);
    this.#publishLog();
    if (!this.#host.sources.fresh) this.#publishGuidance();
  }

  async #follow(arrival: Arrival): Promise<void> {
    const { reading, arrivedAtMs, staleAtMs } = arrival;
    const [revision, isFile] = [this.#revision, staleAtMs === null];
    if (this.#followed && this.#followed.reading.calibration !== reading.calibration) {
      // What the tracker has made of the cables under one calibration is of no use under another.
      this.#studiedRevision = -1;
      return;
    }
    this.#followed = arrival;
    if (this.#leftOver?.observe(reading.sweep, this.#recorder.lastStoredSweep)) {
      this.#advice = null;
      this.#publishGuidance();
      return;
    }
    const advice =
      reading.calibration === 'uncorrected'
        ? this.#noAdvice(arrival)
        : await this.#host.advisor.follow(reading.sweep, isFile);
    if (this.#isOutdated(revision)) return;
    // The dials keep their targets while the advisor, told of a new entry, has yet to make a plan.
    const targets =
      advice.waiting && advice.targets.length === 0 ? (this.#advice?.advice.targets ?? []) : advice.targets;
    this.#advice = { advice: { ...advice, targets }, sweep: reading.sweep, arrivedAtMs };
    if (this.#recorder.observe(reading, advice, isFile)) this.logChanged();
    else this.#publishGuidance();
    this.#failed = false;
    this.#host.onProblem(null);
  }

  /** A fit to raw data takes the analyzer's own errors for the filter's, and no cut may rest on that. */
  #noAdvice({ reading, arrivedAtMs, staleAtMs }: Arrival): Advice {
    const verdict = this.verdictOf(reading);
    const waiting = staleAtMs !== null && this.#rawSteadiness.stillForMs(reading.sweep, arrivedAtMs) === null;
    return { ...bareAdvice(verdict, noFit('the sweep is uncorrected: calibrate the analyzer'), []), waiting };
  }

  #isOutdated(revision: number): boolean {
    return this.#ended || revision !== this.#revision;
  }

  #publishLog(): void {
    this.#host.onLog(this.#prototype, logView(this.#host.store, this.#prototype.id, this.#trail));
  }

  #publishGuidance(): void {
    const { advice = null, arrivedAtMs = 0 } = this.#advice ?? {};
    const work: Work = this.#leftOver?.shows ? { phase: 'left-over', from: this.#leftOver.name } : this.#recorder.work;
    this.#host.onGuidance({ advice, work, pressed: this.#recorder.pressed, arrivedAtMs });
  }
}
