import type { Fit } from '../../advisor/types.ts';
import { formatHz } from '../../rf/quantity.ts';

export interface BranchShift {
  /** From 1, at port 1. */
  branch: number;
  shiftHz: number;
  sigmaHz: number;
  moved: boolean;
}

export interface Movement {
  /** Empty unless both captures were fitted. */
  shifts: BranchShift[];
  sentence: string;
}

const MOVED_SIGMAS = 3;

function describeShift({ branch, shiftHz }: BranchShift): string {
  return `resonator ${branch} ${shiftHz > 0 ? 'rose' : 'fell'} ${formatHz(Math.abs(shiftHz), 3)}`;
}

/** Which branches moved from one fit of a series to another. */
export function movementBetween(from: Fit, to: Fit): Movement {
  if (from.status === 'no-fit' || to.status === 'no-fit')
    return { shifts: [], sentence: 'Without a fit of both captures, it cannot be told what moved.' };
  const shifts = to.branches.map((after, index) => {
    const before = from.branches[index];
    const shiftHz = after.hz - before.hz;
    const sigmaHz = Math.hypot(before.sigmaHz, after.sigmaHz);
    return { branch: index + 1, shiftHz, sigmaHz, moved: Math.abs(shiftHz) > MOVED_SIGMAS * sigmaHz };
  });
  const moved = shifts.filter((shift) => shift.moved).sort((a, b) => Math.abs(b.shiftHz) - Math.abs(a.shiftHz));
  if (moved.length === 0) return { shifts, sentence: 'No resonator moved by more than the fits can tell.' };
  const doubt = from.status === 'ok' && to.status === 'ok' ? '' : ' The order of the resonators is in doubt.';
  return { shifts, sentence: `R${moved.map(describeShift).join(', ').slice(1)}.${doubt}` };
}
