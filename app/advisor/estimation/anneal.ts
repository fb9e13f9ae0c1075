import type { Unknowns } from '../model/ladder.ts';
import type { Fitter, Problem, Solution } from './fitter.ts';

export interface Annealed {
  solution: Solution;
  sigma: number;
  /** The rivalry gave it up. */
  abandoned: boolean;
}

/** A fit that is to be compared with others. */
export interface Rivalry {
  /** The others' sigma, which it must reach. */
  sigma: number;
  /** It goes no further than that, whatever its residuals. */
  exactly: boolean;
  /** Whether it is no longer worth going on with. */
  hopeless(solution: Solution, sigma: number): boolean;
}

export interface Schedule extends Pick<Problem, 'prior' | 'free' | 'sigma'> {
  /** Of the first stage, which is at `sigma`. */
  firstIterations?: number;
}

const MOST_STAGES = 6;
/** The most by which one stage trusts the data more than the last. */
const COOLING = 6;

/**
 * Graduated optimisation: it trusts the data more as the residuals shrink. Trusted fully from the start, they would hold
 * the fit in a narrow, curved valley.
 */
export function anneal(
  fitter: Fitter,
  start: Unknowns,
  { prior, free, sigma: firstSigma, firstIterations = 6 }: Schedule,
  rivalry?: Rivalry,
): Annealed {
  const most = rivalry?.sigma ?? Number.POSITIVE_INFINITY;
  let sigma = firstSigma;
  let solution = fitter.refine(start, { prior, free, sigma, iterations: firstIterations, tolerance: 5 });
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    if (rivalry?.hopeless(solution, sigma)) return { solution, sigma, abandoned: true };
    const wanted = rivalry?.exactly ? most : Math.min(fitter.noise(solution.unknowns).sigma, most);
    if (stage > 0 && wanted > 0.8 * sigma && sigma <= most) break;
    sigma = Math.max(wanted, sigma / COOLING);
    const tolerance = sigma > wanted ? 3 : 0.5;
    solution = fitter.refine(solution.unknowns, { prior, free, sigma, iterations: 15, tolerance });
  }
  return { solution, sigma, abandoned: false };
}
