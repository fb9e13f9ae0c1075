// A simulated filter, its log and the advisor, without a database in between.
import { study } from '../../app/advisor/study/study.ts';
import { Tracker } from '../../app/advisor/track/tracker.ts';
import type { HistoryEvent, Lesson } from '../../app/advisor/types.ts';
import { parseSpec } from '../../app/design/parse-spec.ts';
import type { Spec } from '../../app/design/spec.ts';
import type { Sweep } from '../../app/rf/sweep.ts';
import { type FilterOptions, SimulatedFilter } from '../../drivers/simulator/filter/simulated-filter.ts';

export const specWith = (fields = {}) => parseSpec({ centerHz: 800e6, bandwidthHz: 20e6, order: 5, ...fields });

export const fitSweep = (spec: Spec, sweep: Sweep) => new Tracker(spec).next(sweep);

/** The worst branch's error, in bandwidths. */
export function worstError(spec: Spec, fit, filter: SimulatedFilter) {
  const errors = filter.resonancesHz().map((hz, index) => Math.abs(fit.branches[index].hz - hz));
  return Math.max(...errors) / spec.bandwidthHz;
}

export class Workbench {
  spec: Spec;
  readonly filter: SimulatedFilter;
  readonly hz: Float64Array;
  readonly events: HistoryEvent[] = [];
  readonly sweeps = new Map<number, Sweep>();
  experience: Lesson[] = [];
  memory: string | null = null;

  constructor(spec: Spec, options: FilterOptions = {}) {
    this.spec = spec;
    this.filter = new SimulatedFilter(spec, options);
    this.hz = this.filter.sweepAxis();
  }

  capture(sweep = this.filter.measure(this.hz)) {
    const id = this.events.length + 1;
    this.events.push({ kind: 'capture', id });
    this.sweeps.set(id, sweep);
    return this.study();
  }

  study() {
    const { spec, events, sweeps, memory, experience } = this;
    const result = study({ spec, events, sweeps, memory, experience, operator: null });
    this.memory = result.memory;
    return { ...result, advice: result.advice! };
  }

  log({ branch, action, shiftHz = null, amount = null }) {
    this.events.push({ kind: 'step', id: this.events.length + 1, branch, action, shiftHz, amount, operator: null });
  }

  /** Does a step, logs it and captures the result. */
  work(step) {
    this.filter.apply(step);
    this.log({ ...step, amount: step.capacitanceF });
    return this.capture();
  }

  /** Follows the advice until there is none. */
  tune(mostSteps = 30) {
    const steps = [];
    let result = this.capture();
    while (result.advice.next && steps.length < mostSteps) {
      steps.push(result.advice.next);
      result = this.work(result.advice.next);
    }
    return { ...result, steps };
  }
}

/** Steps that lower a branch which was cut before. */
export function cutsUndone(steps) {
  const wasCut = (branch, before) =>
    steps.slice(0, before).some((step) => step.branch === branch && step.action === 'cut');
  return steps.filter((step, place) => step.shiftHz < 0 && step.purpose !== 'bandwidth' && wasCut(step.branch, place))
    .length;
}
