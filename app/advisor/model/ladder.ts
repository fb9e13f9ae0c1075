import { radiansPerM, resonatingLengthM, slopeOhmAt } from '../../design/resonator.ts';
import type { Spec } from '../../design/spec.ts';
import { builtFilter } from '../../design/synthesis.ts';

/** What calibration leaves is modelled as this many echoes at each port, at evenly spaced delays. */
export const ECHOES = 3;

/**
 * The model's unknowns, by group: how many of each a filter of the given order has.
 * Impedances are relative to the ports', angles are radians and losses nepers, all at the centre frequency.
 */
function groupSizes(order: number) {
  return {
    /** The resonance, in bandwidths from the centre. */
    offset: order,
    /** ln of the capacitor (or a stub's admittance) over the one built in. */
    strength: order,
    /** ln of Q over the spec's. */
    logQ: order,
    /** The capacitor's series resistance. */
    esr: order,
    /** Susceptance to ground where the branch meets the line. */
    pad: order,
    /** Beyond the design's length. */
    lineAngle: order - 1,
    /** ln of the line's admittance. */
    lineAdmittance: order - 1,
    /** Susceptance between the open ends of neighbouring resonators. */
    coupling: order - 1,
    lineLoss: 1,
    feedAngle: 2,
    /** Radians per bandwidth. */
    feedDelay: 2,
    feedLoss: 2,
    /** Susceptance at the analyzer's end of each feed. */
    connector: 2,
    /** The rest are complex: real and imaginary parts in turn, and port 1's echoes before port 2's. */
    leakage: 2,
    tracking: 2,
    directivity: 4 * ECHOES,
    match: 4 * ECHOES,
  } as const;
}

export type Group = keyof ReturnType<typeof groupSizes>;

/** The values of all unknowns, laid out as `Ladder.at` says. */
export type Unknowns = Float64Array;

/** The circuit that a spec describes, and where each of its unknowns lies in a vector of them. */
export class Ladder {
  readonly spec: Spec;
  readonly order: number;
  readonly stub: boolean;
  readonly size: number;
  readonly at = {} as Record<Group, number>;
  readonly groupOf: Group[] = [];
  readonly everyIndex: number[];
  readonly lineRadians: number[];
  readonly builtCapacitancesF: number[];
  /** As built: each capacitor's susceptance at the centre, or each stub's admittance. */
  readonly builtStrengths: number[];

  constructor(spec: Spec) {
    this.spec = spec;
    this.order = spec.order;
    this.stub = spec.branchKind === 'stub';
    for (const [group, count] of Object.entries(groupSizes(spec.order)) as [Group, number][]) {
      this.at[group] = this.groupOf.length;
      for (let member = 0; member < count; member++) this.groupOf.push(group);
    }
    this.size = this.groupOf.length;
    this.everyIndex = [...this.groupOf.keys()];
    const { branches, lines } = builtFilter(spec);
    this.lineRadians = lines.map((line) => (line.degrees * Math.PI) / 180);
    this.builtCapacitancesF = branches.map((branch) => branch.capacitanceF ?? 0);
    this.builtStrengths = branches.map(({ capacitanceF, impedanceOhm }) =>
      capacitanceF === null ? spec.z0 / impedanceOhm : 2 * Math.PI * spec.centerHz * capacitanceF * spec.z0,
    );
  }

  indices(...groups: Group[]): number[] {
    return this.groupOf.flatMap((group, index) => (groups.includes(group) ? index : []));
  }

  offsetOf(hz: number): number {
    return (hz - this.spec.centerHz) / this.spec.bandwidthHz;
  }

  hzOf(offset: number): number {
    return this.spec.centerHz + offset * this.spec.bandwidthHz;
  }

  capacitanceF(unknowns: Unknowns, branch: number): number {
    return this.builtCapacitancesF[branch] * Math.exp(unknowns[this.at.strength + branch]);
  }

  /** The effective length that puts the branch's resonance where the unknowns have it. */
  lengthM(unknowns: Unknowns, branch: number): number {
    const hz = this.hzOf(unknowns[branch]);
    if (this.stub) return Math.PI / 2 / radiansPerM(this.spec.resonator.epsR, hz);
    return resonatingLengthM(this.spec.resonator, this.capacitanceF(unknowns, branch), hz);
  }

  slopeOhm(unknowns: Unknowns, branch: number): number {
    const { z0, resonator } = this.spec;
    if (this.stub)
      return (Math.PI * z0) / (4 * this.builtStrengths[branch] * Math.exp(unknowns[this.at.strength + branch]));
    const phi = this.lengthM(unknowns, branch) * radiansPerM(resonator.epsR, this.hzOf(unknowns[branch]));
    return slopeOhmAt(resonator.impedanceOhm, phi);
  }

  q(unknowns: Unknowns, branch: number): number {
    return Math.min(this.spec.resonator.unloadedQ, MOST_NOMINAL_Q) * Math.exp(unknowns[this.at.logQ + branch]);
  }

  /** For each unknown, the one that takes its place when the filter and its feeds are turned round. */
  mirrorIndices(): number[] {
    const sizes = groupSizes(this.order);
    return this.groupOf.map((group, index) => {
      const member = index - this.at[group];
      if (group === 'leakage' || group === 'tracking' || group === 'directivity' || group === 'match') return index;
      return this.at[group] + sizes[group] - 1 - member;
    });
  }
}

/** A spec may say "lossless" with a huge Q, from which no fit would find its way down. */
const MOST_NOMINAL_Q = 1e6;
