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
  /** How many times the usual scatter the capacitors have, and the lines. */
  partsScatter: number;
  lineScatter: number;
  /** Of the resonances about their mean, in bandwidths. Where they merge, this keeps noise from passing for a pattern. */
  branchScatter: number;
  /** The mean susceptance between neighbours; null before it has been fitted. */
  coupling: number | null;
}

export const USUAL_SCATTER = { partsScatter: 1, lineScatter: 1, branchScatter: 30, coupling: null };

/** Its own inductance makes a capacitor seem larger than marked, by about this much in ln C. */
export const LEAD_GAIN = 0.015;
const FLAT = 30;
const T = (globalThis as any).T ?? {};

/** Lines near their design, slopes near theirs and small parasitics: this is what tells the physical order from its rivals. */
function spreads(ladder: Ladder, setting: Setting): Record<Group, Spread> {
  const { centerHz, z0 } = ladder.spec;
  const pF = 2 * Math.PI * Math.max(centerHz, 200e6) * 1e-12 * z0;
  const fF = pF / 1000;
  const feedLoss = setting.passbandNepers / 2;
  const ceramic: Record<Group, Spread> = {
    offset: [0, setting.branchScatter, FLAT],
    strength: [LEAD_GAIN, 0.035 * setting.partsScatter, 0.04 * setting.partsScatter],
    logQ: [0, 0.18, 0.7],
    esr: [0.5 / z0, 0.25 / z0, 0.25 / z0],
    pad: [0.07 * pF, 0.035 * pF, 0.05 * pF],
    lineAngle: [0.01, 0.03 * setting.lineScatter, 0.03 * setting.lineScatter],
    lineAdmittance: [0, 0.018, 0.015],
    coupling: [
      (T.cm ?? 0.7) * fF,
      setting.coupling === null ? 0.6 * fF : (T.c0 ?? 0.25) * fF + (T.c1 ?? 0.35) * setting.coupling,
      (T.cc ?? 1) * fF,
    ],
    lineLoss: [0.004, 0.004, 0],
    feedAngle: [0, FLAT, 0],
    feedDelay: [
      setting.feedDelay / 2,
      0.3 * Math.abs(setting.feedDelay) + 0.02,
      0.3 * Math.abs(setting.feedDelay) + 0.02,
    ],
    feedLoss: [feedLoss, 0.02 + Math.abs(feedLoss) / 2, 0.02 + Math.abs(feedLoss) / 4],
    connector: [0, T.conn ?? 0.02, 0],
    leakage: [0, 1e-3, 0],
    tracking: [0, T.trk ?? 0.002, 0],
    directivity: [0, T.echo ?? 0.0015, 0],
    match: [0, T.echo ?? 0.0015, 0],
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
const UNCORRECTED_MATCH = T.unc ?? 0.012;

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
    covariance[row * (size + 1)] += (uncorrected ? UNCORRECTED_MATCH : own) ** 2;
  }
  return { mean, covariance };
}
