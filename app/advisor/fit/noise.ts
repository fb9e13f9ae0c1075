import type { Unknowns } from '../model/ladder.ts';
import type { Fitter } from './fitter.ts';

/** No ladder is the filter itself: some error is absorbed by the unknowns and never shows in the residuals. */
const UNSEEN_ERROR = 4e-4;
/** Smooth residuals are as good as this many independent ones in each trace, however many points there are. */
const SMOOTH_FREEDOMS = 8;

export interface Noise {
  /** The part of the weighted residuals that changes from point to point. */
  random: number;
  /** The part that does not, which is the model's own error. */
  smooth: number;
  /** The standard deviation that a fit should assume, so that smooth residuals do not pass for many measurements. */
  sigma: number;
}

export function noiseOf(fitter: Fitter, unknowns: Unknowns): Noise {
  const misfit = fitter.misfit(unknowns);
  const { residuals } = fitter;
  const { rows, hz } = fitter.samples;
  let lagged = 0;
  for (let row = 2; row < rows; row++) lagged += residuals[row] * residuals[row - 2];
  const smoothSquare = Math.min(Math.max(lagged / rows, 0), misfit ** 2);
  const randomSquare = misfit ** 2 - smoothSquare;
  const sigma = Math.sqrt(1.2 * randomSquare + (smoothSquare * hz.length) / SMOOTH_FREEDOMS + UNSEEN_ERROR ** 2);
  return { random: Math.sqrt(randomSquare), smooth: Math.sqrt(smoothSquare), sigma };
}
