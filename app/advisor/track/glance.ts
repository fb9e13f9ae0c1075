import { fineFitter } from '../fit/cold.ts';
import { type Estimate, rmsOf } from '../fit/estimate.ts';
import type { Fitter, Problem } from '../fit/fitter.ts';
import { noiseOf } from '../fit/noise.ts';
import { distance } from '../fit/pool.ts';
import { sample } from '../fit/samples.ts';
import type { Scene } from '../fit/scene.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';

/** In bandwidths. A branch that has gone further has something to teach about the rest of the filter. */
const REACH = 0.2;

/**
 * Follows small moves by fitting the resonances alone. With lines, slopes and Q held at an estimate's values, it is
 * quick, and two branches that cross cannot be taken for each other.
 */
export class Glance {
  readonly anchor: Estimate;
  readonly #fitter: Fitter;
  readonly #sceneHz: Float64Array;
  readonly #problem: Problem;
  #unknowns: Unknowns;

  /** The estimate is of this scene. */
  constructor(ladder: Ladder, anchor: Estimate, scene: Scene) {
    const { mean } = anchor.rivals[0].belief;
    const none = new Float64Array(ladder.size ** 2);
    const prior = { mean, covariance: none, precision: none, logDeterminant: 0 };
    this.anchor = anchor;
    this.#fitter = fineFitter(ladder, scene);
    this.#sceneHz = scene.hz;
    this.#problem = {
      prior,
      free: ladder.indices('offset'),
      sigma: anchor.noise.sigma,
      iterations: 6,
      tolerance: 3000,
    };
    this.#unknowns = mean;
  }

  /** Null where the scene takes more than that. */
  at(scene: Scene): Estimate | null {
    const fitter = this.#fitter;
    const { anchor } = this;
    const { order } = fitter.ladder;
    const { points, hz, rows } = fitter.samples;
    if (scene.hz.length !== this.#sceneHz.length || points.some((point, k) => scene.hz[point] !== hz[k])) return null;
    const samples = sample(scene, points);
    if (samples.rows !== rows) return null;
    fitter.samples = samples;
    const { unknowns } = fitter.refine(this.#unknowns, this.#problem);
    const anchored = anchor.rivals[0].belief.mean;
    const noise = noiseOf(fitter, unknowns);
    const tolerated = Math.max(1.5 * anchor.noise.smooth, anchor.noise.random / 2, 8e-4);
    if (!(noise.smooth < tolerated) || distance(unknowns, anchored, order) > REACH) return null;
    this.#unknowns = unknowns;
    const rivals = anchor.rivals.map(({ belief, surprise }) => {
      const mean = belief.mean.slice();
      for (let branch = 0; branch < order; branch++) mean[branch] += unknowns[branch] - anchored[branch];
      return { belief: { mean, covariance: belief.covariance }, surprise };
    });
    return { ...anchor, rivals, noise, rms: rmsOf(fitter) };
  }
}
