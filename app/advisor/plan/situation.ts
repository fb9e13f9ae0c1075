import type { Action } from '../../design/actions.ts';
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { type Ledger, resonanceWithHz } from '../study/ledger.ts';
import type { Technique } from '../study/technique.ts';
import type { Knob, Optimiser } from './optimiser.ts';

/** All that a plan is made from. */
export interface Situation {
  ladder: Ladder;
  optimiser: Optimiser;
  /** The filter as it is, and as it would be with every branch where the design has it. */
  now: Unknowns;
  centred: Unknowns;
  /** Of each resonance, in bandwidths. */
  sigmas: number[];
  ledger: Ledger;
  technique(action: Action): Technique;
}

/** Solder on a ferrule lowers a branch by at most this share of its frequency. */
export const SOLDER_REACH = 0.08;

/** A branch's resonance as a knob: up to where the cut budget ends, and down to where the ferrule is full. */
export function frequencyKnob({ ladder, ledger }: Situation, from: Unknowns, branch: number): Knob {
  const { spec } = ladder;
  const { cutM, solderHz } = ledger[branch];
  const shortestM = ladder.lengthM(from, branch) - Math.max(spec.resonator.cutBudgetM - cutM, 0);
  const highestHz = resonanceWithHz(ladder, ladder.capacitanceF(from, branch), shortestM) + solderHz;
  const lowestHz = ladder.hzOf(from[branch]) - Math.max(SOLDER_REACH * spec.centerHz - solderHz, 0);
  return { indices: [branch], least: ladder.offsetOf(lowestHz), most: ladder.offsetOf(highestHz) };
}

export function frequencyKnobs(situation: Situation, from = situation.now): Knob[] {
  return situation.ladder.indices('offset').map((branch) => frequencyKnob(situation, from, branch));
}

/** What can be undone is preferred: solder that is there comes off before ceramic does. */
export function frequencyAction(
  { ledger }: Situation,
  branch: number,
  shiftHz: number,
): 'add-solder' | 'remove-solder' | 'cut' {
  if (shiftHz < 0) return 'add-solder';
  return ledger[branch].solderHz > 0.8 * shiftHz ? 'remove-solder' : 'cut';
}
