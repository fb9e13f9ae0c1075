import { invert } from '../linear.ts';
import type { Group, Ladder, Unknowns } from './ladder.ts';

/** A Gaussian belief about the unknowns. */
export interface Belief {
  mean: Unknowns;
  covariance: Float64Array;
}

/** A belief in the form that a fit uses. */
export interface Prior extends Belief {
  precision: Float64Array;
  /** Of the covariance. */
  logDeterminant: number;
}

export function priorFrom(belief: Belief): Prior {
  const { inverse, logDeterminant } = invert(belief.covariance, belief.mean.length);
  return { mean: belief.mean, covariance: belief.covariance, precision: inverse, logDeterminant };
}

/** The mean of a group's members, how far each strays from the others, and how far they stray together. */
type Spread = [mean: number, own: number, common: number];

/** What the sweep itself shows about which priors suit it. */
export interface Setting {
  /** S22 was not measured, so port 2's match is not corrected either. */
  forwardOnly: boolean;
  /** What the passband loses in all. */
  passbandNepers: number;
  /** Of both feeds together, in radians per bandwidth. */
  feedDelay: number;
  /** How many times the usual scatter the capacitors have, the lines, and what calibration leaves. */
  partsScatter: number;
  lineScatter: number;
  residueScatter: number;
  /** Of the resonances about their mean, in bandwidths. Where they merge, this keeps noise from passing for a pattern. */
  branchScatter: number;
  coupling: CouplingLevel;
}

/** The capacitance between neighbours, on average over the filter. */
export interface CouplingLevel {
  meanFf: number;
  sigmaFf: number;
}

export const USUAL_SCATTER = {
  partsScatter: 1,
  lineScatter: 1,
  residueScatter: 1,
  branchScatter: 30,
  coupling: { meanFf: 0.8, sigmaFf: 1.1 },
};

/** Of each part of each echo: together about −49 dB. */
export const USUAL_RESIDUE = 0.0015;

/** Its own inductance makes a capacitor seem larger than marked, by about this much in ln C. */
export const LEAD_GAIN = 0.015;
const FLAT = 100;

/** The susceptance of a picofarad. Larger, slower filters have larger strays. */
function picofarad({ spec }: Ladder): number {
  return 2 * Math.PI * Math.max(spec.centerHz, 200e6) * 1e-12 * spec.z0;
}

/** The gaps between resonators are alike, so their couplings differ in proportion to their level. */
export function couplingSpread(ladder: Ladder, { meanFf, sigmaFf }: CouplingLevel): Spread {
  const fF = picofarad(ladder) / 1000;
  return [meanFf * fF, (0.05 + 0.45 * Math.hypot(meanFf, sigmaFf)) * fF, sigmaFf * fF];
}

/** Lines near their design, slopes near theirs and small parasitics: this is what tells the physical order from its rivals. */
function spreads(ladder: Ladder, setting: Setting): Record<Group, Spread> {
  const { z0 } = ladder.spec;
  const pF = picofarad(ladder);
  const residue = USUAL_RESIDUE * setting.residueScatter;
  const feedDelaySigma = 0.3 * Math.abs(setting.feedDelay) + 0.04;
  const feedLoss = setting.passbandNepers / 2;
  const ceramic: Record<Group, Spread> = {
    offset: [0, setting.branchScatter, FLAT],
    strength: [LEAD_GAIN, 0.035 * setting.partsScatter, 0.04 * setting.partsScatter],
    logQ: [0, 0.18, 0.7],
    esr: [0.5 / z0, 0.25 / z0, 0.25 / z0],
    pad: [0.07 * pF, 0.035 * pF, 0.05 * pF],
    lineAngle: [0.01, 0.03 * setting.lineScatter, 0.03 * setting.lineScatter],
    lineAdmittance: [0, 0.018, 0.015],
    coupling: couplingSpread(ladder, setting.coupling),
    lineLoss: [0.004, 0.004, 0],
    feedAngle: [0, FLAT, 0],
    feedDelay: [setting.feedDelay / 2, feedDelaySigma, feedDelaySigma],
    feedLoss: [feedLoss, 0.02 + Math.abs(feedLoss) / 2, 0.02 + Math.abs(feedLoss) / 4],
    connector: [0, 0.02, 0],
    leakage: [0, 1e-3, 0],
    tracking: [0, 1.5 * residue, 0],
    directivity: [0, residue, 0],
    match: [0, residue, 0],
  };
  if (!ladder.stub) return ceramic;
  // Printed lines are at the mercy of the laminate and the etching, and a junction moves their reference planes.
  return {
    ...ceramic,
    strength: [0, 0.1 * setting.partsScatter, 0.2 * setting.partsScatter],
    logQ: [0, 0.3, 0.7],
    pad: [0, 0.08, 0.1],
    lineAngle: [0, 0.06 * setting.lineScatter, 0.15 * setting.lineScatter],
    lineAdmittance: [0, 0.05, 0.1],
    coupling: [0, 0.002, 0.002],
    lineLoss: [0.015, 0.015, 0],
    connector: [0, 0.1, 0],
    leakage: [0, 3e-3, 0],
  };
}

/** An analyzer's port 2, left uncorrected, reflects about −30 dB. */
const UNCORRECTED_MATCH = 0.012;

/** What is known of a filter before any sweep. */
export function designBelief(ladder: Ladder, setting: Setting): Belief {
  const { size, groupOf, at } = ladder;
  const table = spreads(ladder, setting);
  const mean = new Float64Array(size);
  const covariance = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    const group = groupOf[row];
    const [centre, own, common] = table[group];
    const uncorrected = setting.forwardOnly && group === 'match' && 2 * (row - at.match) >= size - at.match;
    mean[row] = centre;
    for (let column = at[group]; groupOf[column] === group; column++) covariance[row * size + column] = common ** 2;
    covariance[row * (size + 1)] += (uncorrected ? Math.hypot(UNCORRECTED_MATCH, own) : own) ** 2;
  }
  return { mean, covariance };
}
