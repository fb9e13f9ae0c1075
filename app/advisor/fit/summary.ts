// Says what an estimate allows one to claim.
import { formatHz } from '../../rf/quantity.ts';
import type { Ladder } from '../model/ladder.ts';
import { USUAL_RESIDUE } from '../model/prior.ts';
import type { BranchFit, Fit } from '../types.ts';
import type { Estimate, Rival } from './estimate.ts';

/** The curved valleys of this problem are longer than their Gaussian approximation. */
const SIGMA_INFLATION = 1.4;
/** In bandwidths. No branch is claimed to be known better, as "its" resonance is not defined more sharply. */
const LEAST_SIGMA = 0.001;
/** A rival less surprising than this (odds of about 400 to 1) is still in the running. */
const DECISIVE = 12;
/** In bandwidths. A rival that differs by less only widens the error bars. */
const MATERIAL_OFFSET = 0.12;
/** In bandwidths. With an error bar beyond this, a branch is not located. */
const VAGUE_SIGMA = 0.2;
/** Lines this many times further from their design than usual no longer tell the orders apart. */
const DOUBTFUL_LINES = 2.3;
/** The largest smooth residual that still shows a ladder of this kind. Printed stubs stray further from theirs. */
const MOST_MISFIT = { ceramic: 0.04, stub: 0.2 };
/** Beyond this factor in the capacitors, the parts are not the spec's. */
const MOST_STRENGTH = Math.log(2.5);

export function noFit(reason: string, rms: number | null = null): Fit {
  return { status: 'no-fit', reason, rms, branches: [], probe: null };
}

function sigmaOf({ belief }: Rival, index: number): number {
  return SIGMA_INFLATION * Math.sqrt(belief.covariance[index * (belief.mean.length + 1)]);
}

/** In bandwidths, over all rivals. Their odds are softened, since they rest on priors. */
export function offsetSigma({ rivals }: Estimate, branch: number): number {
  let [squares, total] = [0, 0];
  for (const rival of rivals) {
    const weight = Math.exp(-rival.surprise / 4);
    const apart = rival.belief.mean[branch] - rivals[0].belief.mean[branch];
    squares += weight * (sigmaOf(rival, branch) ** 2 + apart ** 2);
    total += weight;
  }
  return Math.sqrt(squares / total + LEAST_SIGMA ** 2);
}

function branchFit(ladder: Ladder, estimate: Estimate, branch: number): BranchFit {
  const [best] = estimate.rivals;
  const { mean } = best.belief;
  const [slopeOhm, q] = [ladder.slopeOhm(mean, branch), ladder.q(mean, branch)];
  return {
    hz: ladder.hzOf(mean[branch]),
    sigmaHz: offsetSigma(estimate, branch) * ladder.spec.bandwidthHz,
    slopeOhm,
    // A slope goes with 1 / C², and a stub's with its impedance.
    sigmaSlopeOhm: slopeOhm * (ladder.stub ? 1 : 2) * sigmaOf(best, ladder.at.strength + branch),
    q,
    sigmaQ: q * sigmaOf(best, ladder.at.logQ + branch),
  };
}

/** Why the best solution is not this filter, if it is not. */
export function whyNoFit(ladder: Ladder, estimate: Estimate): string | null {
  const { order, spec, at } = ladder;
  const { mean } = estimate.rivals[0].belief;
  const [from, to] = estimate.span;
  // What the model blames on the calibration is misfit too.
  const misfit = Math.max(estimate.noise.smooth, 2 * USUAL_RESIDUE * estimate.setting.residueScatter);
  if (!(misfit < MOST_MISFIT[spec.branchKind])) {
    return `no ladder of ${order} ${spec.branchKind} ${order === 1 ? 'branch' : 'branches'} gives this response: check the spec, the calibration and the joints`;
  }
  for (let branch = 0; branch < order; branch++) {
    if (mean[branch] < from || mean[branch] > to) {
      const side =
        mean[branch] < from ? `under ${formatHz(ladder.hzOf(from), 4)}` : `over ${formatHz(ladder.hzOf(to), 4)}`;
      return `one of the ${order} branches does not resonate in the sweep: widen the span to look ${side}, and check its joints and the spec's order`;
    }
    if (Math.abs(mean[at.strength + branch]) > MOST_STRENGTH) {
      const size = mean[at.strength + branch] > 0 ? 'wider' : 'narrower';
      return `a branch's notch is far ${size} than the spec makes it: check the spec's bandwidth and order, and the parts`;
    }
  }
  return null;
}

/** The branch in most doubt, and why. */
function doubtOf(ladder: Ladder, estimate: Estimate, branches: BranchFit[]): { branch: number; reason: string } | null {
  const [best, ...others] = estimate.rivals;
  const greatest = (values: number[]): number => values.indexOf(Math.max(...values));
  for (const rival of others.filter(({ surprise }) => surprise < DECISIVE)) {
    const apart = branches.map((_, branch) => Math.abs(rival.belief.mean[branch] - best.belief.mean[branch]));
    const disputed = apart.flatMap((offset, branch) => (offset > MATERIAL_OFFSET ? branch + 1 : []));
    if (disputed.length === 0) continue;
    const which = `${disputed.length > 1 ? 'resonators' : 'resonator'} ${disputed.join(', ')}`;
    return { branch: greatest(apart), reason: `another order of the resonances fits as well: it differs at ${which}` };
  }
  const vaguest = greatest(branches.map(({ sigmaHz }) => sigmaHz));
  const { sigmaHz } = branches[vaguest];
  if (sigmaHz > VAGUE_SIGMA * ladder.spec.bandwidthHz) {
    return { branch: vaguest, reason: `resonator ${vaguest + 1} is only known to ±${formatHz(sigmaHz, 2)}` };
  }
  if (estimate.setting.lineScatter > DOUBTFUL_LINES && ladder.order > 1 && !estimate.confirmed) {
    return {
      branch: vaguest,
      reason: 'the lines fit far from their design lengths, so the order of the resonances is in doubt',
    };
  }
  return null;
}

export function summarise(ladder: Ladder, estimate: Estimate): Fit {
  const { rms } = estimate;
  const refusal = whyNoFit(ladder, estimate);
  if (refusal) return noFit(refusal, rms);
  const branches = Array.from({ length: ladder.order }, (_, branch) => branchFit(ladder, estimate, branch));
  const doubt = doubtOf(ladder, estimate, branches);
  if (!doubt) return { status: 'ok', reason: null, rms, branches, probe: null };
  const branch = doubt.branch + 1;
  const instruction = `Touch the open end of resonator ${branch} with a plastic tool, and hold it there for one capture`;
  return { status: 'ambiguous', reason: doubt.reason, rms, branches, probe: { branch, instruction } };
}
