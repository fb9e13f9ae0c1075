import type { Spec } from '../../design/spec.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { fitCold } from '../estimation/cold.ts';
import { type Estimate, shortlist } from '../estimation/estimate.ts';
import { noFit, summarise, whyNoFit } from '../estimation/summary.ts';
import { type FitWindow, fitWindowOf, whySmoothed } from '../measurement/fit-window.ts';
import { showsPoles } from '../measurement/poles.ts';
import { type BuildPrior, buildPriorOf } from '../model/build-prior.ts';
import { Ladder } from '../model/ladder.ts';
import type { Fit } from '../types.ts';
import { coldUpdate, detectChange, type Update } from './change-detection.ts';
import { FrequencyUpdate } from './frequency-update.ts';
import type { Work } from './prediction.ts';

/** Carries what is known of a filter from sweep to sweep. */
export class Tracker {
  readonly ladder: Ladder;
  readonly #build: BuildPrior | null;
  #estimate: Estimate | null;
  #frequencyUpdate: FrequencyUpdate | null = null;

  /** `build` is what earlier units of the batch have taught. */
  constructor(spec: Spec, estimate: Estimate | null = null, build: BuildPrior | null = null) {
    this.ladder = new Ladder(spec);
    this.#estimate = estimate;
    this.#build = build;
  }

  /** From the last sweep that could be fitted. */
  get estimate(): Estimate | null {
    return this.#estimate;
  }

  /** Another tracker of the same filter, which goes on from this estimate. */
  from(estimate: Estimate | null): Tracker {
    return new Tracker(this.ladder.spec, estimate, this.#build);
  }

  /** Fits the next sweep of a series. One that cannot be fitted changes nothing. */
  next(sweep: Sweep): Fit {
    const crept = this.updateFrequencies(sweep);
    if (crept) return summarise(this.ladder, crept);
    const fitWindow = this.windowOf(sweep);
    if (typeof fitWindow === 'string') return noFit(fitWindow);
    return summarise(this.ladder, this.accept(this.update(fitWindow).estimate, fitWindow));
  }

  /** The part of a sweep that is fitted, or the reason why it has none. */
  windowOf(sweep: Sweep): FitWindow | string {
    const { spec } = this.ladder;
    const fitWindow = fitWindowOf(sweep, spec);
    return typeof fitWindow === 'string' ? fitWindow : (whySmoothed(sweep, fitWindow, spec) ?? fitWindow);
  }

  /** Takes in a sweep in which the resonances have only crept; null for any other, a smoothed one included. */
  updateFrequencies(sweep: Sweep): Estimate | null {
    if (!this.#frequencyUpdate) return null;
    const fitWindow = fitWindowOf(sweep, this.ladder.spec);
    const estimate = typeof fitWindow === 'string' ? null : this.#frequencyUpdate.at(fitWindow);
    if (estimate) this.#estimate = estimate;
    return estimate;
  }

  /** Changes nothing until it is accepted. `work` is what the log says was done since the last sweep. */
  update(fitWindow: FitWindow, work: Work[] = []): Update {
    if (!this.#estimate) return coldUpdate(fitCold(this.ladder, fitWindow, this.#build));
    const update = detectChange(this.ladder, fitWindow, this.#estimate, work, this.#build);
    // A mimic foretells steps as well as the true ladder does, so only the missing pole settles this doubt.
    if (update.estimate.complete || !showsPoles(fitWindow, this.ladder.order)) return update;
    return { ...update, estimate: { ...update.estimate, complete: true } };
  }

  /** Goes on from an estimate, unless it is a no-fit. Its fit window, if given, allows frequency-only updates from it. */
  accept(estimate: Estimate, fitWindow: FitWindow | null): Estimate {
    if (whyNoFit(this.ladder, estimate) === null) {
      this.#estimate = estimate;
      // Such an update counts no poles.
      this.#frequencyUpdate =
        fitWindow && estimate.complete ? new FrequencyUpdate(this.ladder, estimate, fitWindow) : null;
    }
    return estimate;
  }

  /** Each branch's resonance at the first sweep of this filter, as all sweeps since know it. */
  startHz(): number[] | null {
    const start = this.#estimate?.hypotheses[0].start;
    return start ? Array.from(start.offsets, (offset) => this.ladder.hzOf(offset)) : null;
  }

  /** What the next unit of the batch can start from. This one adds to it only once a step has confirmed its fit. */
  build(): BuildPrior | null {
    const estimate = this.#estimate;
    if (!estimate?.confirmed || summarise(this.ladder, estimate).status !== 'ok') return this.#build;
    return buildPriorOf(this.ladder, estimate.hypotheses[0].posterior);
  }
}

/** The filter once a touch is over: as it was before, but with all that the touch has shown. */
export function afterRelease({ estimate, before }: Update): Estimate {
  return { ...estimate, hypotheses: shortlist(estimate.hypotheses[0].start.offsets.length, before()) };
}
