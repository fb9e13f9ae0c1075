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
const SOLDER_REACH = 0.08;
/** In bandwidths, each way. */
const TUNING_RANGE = 1;

/** A branch's resonance as a knob: up to where the cut budget ends, and down to where the ferrule is full. */
export function frequencyKnob({ ladder, ledger }: Situation, from: Unknowns, branch: number): Knob {
  const { spec } = ladder;
  const { cutM, solderHz } = ledger[branch];
  const shortestM = ladder.lengthM(from, branch) - Math.max(spec.resonator.cutBudgetM - cutM, 0);
  const highestHz = resonanceWithHz(ladder, ladder.capacitanceF(from, branch), shortestM) + solderHz;
  const lowestHz = ladder.hzOf(from[branch]) - Math.max(SOLDER_REACH * spec.centerHz - solderHz, 0);
  return { indices: [branch], least: ladder.offsetOf(lowestHz), most: ladder.offsetOf(highestHz) };
}

/** Further from its design, a branch has left the filter, and the search for a hopeless mask would wander off with it. */
export function nearDesign({ centred }: Situation, branch: number): Knob {
  return { indices: [branch], least: centred[branch] - TUNING_RANGE, most: centred[branch] + TUNING_RANGE };
}

/** What can be reached of each branch's tuning range; failing that, the point closest to it. */
export function frequencyKnobs(situation: Situation, from = situation.now): Knob[] {
  return situation.ladder.indices('offset').map((branch) => {
    const reach = frequencyKnob(situation, from, branch);
    const { indices, least, most } = nearDesign(situation, branch);
    const reachable = (offset: number): number => Math.min(Math.max(offset, reach.least), reach.most);
    return { indices, least: reachable(least), most: reachable(most) };
  });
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
