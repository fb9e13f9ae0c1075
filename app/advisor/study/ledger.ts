import type { Action } from '../../design/actions.ts';
import { radiansPerM, resonanceHzOf } from '../../design/resonator.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';

/** What tuning has done to one branch so far. */
export interface Account {
  /** Effective length. */
  cutM: number;
  /** How far the solder on the ferrule, and the capacitance added, hold the branch down. */
  solderHz: number;
  capacitanceHz: number;
}

/** From analyzer port 1. */
export type Ledger = Account[];

export function emptyLedger(order: number): Ledger {
  return Array.from({ length: order }, () => ({ cutM: 0, solderHz: 0, capacitanceHz: 0 }));
}

function shifted(ladder: Ladder, unknowns: Unknowns, branch: number, shiftHz: number): Unknowns {
  return unknowns.slice().fill(unknowns[branch] + shiftHz / ladder.spec.bandwidthHz, branch, branch + 1);
}

/**
 * The length to take off (negative: to add) that shifts a branch. This follows Z tan(ωl/v) = 1/(ωC) itself; the paper's
 * Eq. 14 holds φ fixed as ω moves, and overstates the shift some twenty to thirty times.
 */
export function lengthForShiftM(ladder: Ladder, unknowns: Unknowns, branch: number, shiftHz: number): number {
  return ladder.lengthM(unknowns, branch) - ladder.lengthM(shifted(ladder, unknowns, branch, shiftHz), branch);
}

/** Where a branch resonates with other parts; a stub has no capacitor. */
export function resonanceWithHz(ladder: Ladder, capacitanceF: number, lengthM: number): number {
  const { resonator } = ladder.spec;
  return ladder.stub
    ? Math.PI / 2 / (radiansPerM(resonator.epsR, 1) * lengthM)
    : resonanceHzOf(resonator, capacitanceF, lengthM);
}

/** The physical size of the work that shifts a branch, by the circuit alone: metres for a cut, farads otherwise. */
export function amountForShift(
  ladder: Ladder,
  unknowns: Unknowns,
  branch: number,
  action: Action,
  shiftHz: number,
): number {
  const cutM = Math.abs(lengthForShiftM(ladder, unknowns, branch, shiftHz));
  if (action === 'cut') return cutM;
  // Near a quarter wave, capacitance at the open end and length are interchangeable: ωC = βl / Z.
  const { resonator } = ladder.spec;
  const impedanceOhm = ladder.stub ? (4 * ladder.slopeOhm(unknowns, branch)) / Math.PI : resonator.impedanceOhm;
  return (cutM * radiansPerM(resonator.epsR, 1)) / (2 * Math.PI * impedanceOhm);
}

/** Where taking something off achieves much less than was asked for, none of it is left. */
export function booked(
  account: Account,
  action: Action,
  shiftHz: number,
  cutM: number,
  askedHz: number | null = null,
): Account {
  const exhausted = action.startsWith('remove') && shiftHz < Math.abs(askedHz ?? 0) / 2;
  const left = (heldHz: number): number => (exhausted ? 0 : Math.max(heldHz - shiftHz, 0));
  switch (action) {
    case 'cut':
      return { ...account, cutM: account.cutM + Math.max(cutM, 0) };
    case 'add-solder':
    case 'remove-solder':
      return { ...account, solderHz: left(account.solderHz) };
    case 'add-capacitance':
    case 'remove-capacitance':
      return { ...account, capacitanceHz: left(account.capacitanceHz) };
    case 'replace-capacitor':
      return { ...account, capacitanceHz: 0 };
    case 'touch':
      return account;
  }
}
