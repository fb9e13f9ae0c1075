import type { Spec } from '../../design/spec.ts';
import type { Sweep } from '../../rf/sweep.ts';
import { fitCold } from '../fit/cold.ts';
import { type Estimate, HOPELESS, type Rival } from '../fit/estimate.ts';
import { type Scene, sceneOf } from '../fit/scene.ts';
import { noFit, summarise, whyNoFit } from '../fit/summary.ts';
import { Ladder } from '../model/ladder.ts';
import type { Fit } from '../types.ts';
import type { Work } from './change.ts';
import { Explainer, type Explanation } from './explain.ts';
import { Glance } from './glance.ts';

/** Carries what is known of a filter from sweep to sweep. */
export class Tracker {
  readonly ladder: Ladder;
  #estimate: Estimate | null;
  #glance: Glance | null = null;

  constructor(spec: Spec, estimate: Estimate | null = null) {
    this.ladder = new Ladder(spec);
    this.#estimate = estimate;
  }

  /** From the last sweep that could be fitted. */
  get estimate(): Estimate | null {
    return this.#estimate;
  }

  /** Fits the next sweep of a series. One that cannot be fitted changes nothing. */
  next(sweep: Sweep): Fit {
    const scene = sceneOf(sweep, this.ladder.spec);
    if (typeof scene === 'string') return noFit(scene);
    const estimate = this.glance(scene) ?? this.accept(this.explain(scene, null).estimate, scene);
    return summarise(this.ladder, estimate);
  }

  /** Takes in a scene in which the resonances have only crept; null for any other. */
  glance(scene: Scene): Estimate | null {
    const estimate = this.#glance?.at(scene) ?? null;
    if (estimate) this.#estimate = estimate;
    return estimate;
  }

  /** `work` is null where no log says what was done. */
  explain(scene: Scene, work: Work[] | null): Explanation {
    if (!this.#estimate) return { change: 'new', estimate: fitCold(this.ladder, scene), before: () => [] };
    return new Explainer(this.ladder, scene, this.#estimate, work ?? []).byAnything(work !== null);
  }

  /** Goes on from an estimate, unless it is a no-fit. Its scene, if given, lets the next sweep be glanced at. */
  accept(estimate: Estimate, scene: Scene | null): Estimate {
    if (whyNoFit(this.ladder, estimate) === null) {
      this.#estimate = estimate;
      this.#glance = scene && new Glance(this.ladder, estimate, scene);
    }
    return estimate;
  }
}

/** The filter once a touch is over: as it was before, but with all that the touch has shown. */
export function released(touched: Estimate, before: Rival[]): Estimate {
  return { ...touched, rivals: before.filter(({ surprise }) => surprise < HOPELESS) };
}
