import type { Unknowns } from '../model/ladder.ts';
import type { Prior } from '../model/prior.ts';
import { HOPELESS } from './estimate.ts';
import type { Fitter, Solution } from './fitter.ts';
import { noiseOf } from './noise.ts';

export interface Annealed {
  solution: Solution;
  sigma: number;
  /** It was given up, far behind the incumbent. */
  outclassed: boolean;
}

/** The best solution so far, and the `sigma` that its residuals call for. */
export interface Incumbent {
  unknowns: Unknowns;
  sigma: number;
}

const MOST_STAGES = 6;
/** The most by which one stage trusts the data more than the last. */
const COOLING = 6;

/**
 * Frees every unknown, and trusts the data more as the residuals shrink: trusted fully from the start, they would hold
 * the fit in a narrow, curved valley. With an incumbent, it goes on to that one's `sigma`, or gives up once it is far behind.
 */
export function anneal(
  fitter: Fitter,
  start: Unknowns,
  prior: Prior,
  firstSigma: number,
  incumbent?: Incumbent,
): Annealed {
  const free = fitter.ladder.everyIndex;
  let sigma = firstSigma;
  let solution = fitter.refine(start, { prior, free, sigma, iterations: 4, tolerance: 5 });
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    if (incumbent && solution.cost > fitter.assess(incumbent.unknowns, { prior, sigma }).cost + 1.5 * HOPELESS)
      return { solution, sigma, outclassed: true };
    const wanted = Math.min(noiseOf(fitter, solution.unknowns).sigma, incumbent?.sigma ?? Number.POSITIVE_INFINITY);
    if (stage > 0 && wanted > 0.8 * sigma && sigma <= (incumbent?.sigma ?? sigma)) break;
    sigma = Math.max(wanted, sigma / COOLING);
    solution = fitter.refine(solution.unknowns, {
      prior,
      free,
      sigma,
      iterations: 15,
      tolerance: sigma > wanted ? 3 : 0.5,
    });
  }
  return { solution, sigma, outclassed: false };
}
