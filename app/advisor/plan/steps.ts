// Turns a move of a branch into an instruction.
import type { Action } from '../../design/actions.ts';
import { formatHz, formatQuantity } from '../../rf/quantity.ts';
import type { Unknowns } from '../model/ladder.ts';
import { LEAD_GAIN } from '../model/prior.ts';
import { amountForShift } from '../study/ledger.ts';
import type { PlannedStep } from '../types.ts';
import type { Situation } from './situation.ts';

/** A scrap of metal adds, and scraping takes off, at most this share of a capacitor. */
const TRIMMABLE = 0.06;

const OPENINGS: Record<Exclude<Action, 'replace-capacitor' | 'touch'>, string> = {
  cut: 'Cut',
  'add-solder': 'Add solder to the ferrule of',
  'remove-solder': 'Remove solder from the ferrule of',
  'add-capacitance': 'Add capacitance at the capacitor of',
  'remove-capacitance': 'Remove capacitance at the capacitor of',
};

function amountText({ value, unit }: NonNullable<PlannedStep['amount']>): string {
  return unit === 'm' ? `${Number((value * 1e3).toPrecision(2))} mm of length` : formatQuantity(value, 'F', 2);
}

function movement(shiftHz: number): string {
  return `${shiftHz > 0 ? 'raise' : 'lower'} it ${formatHz(Math.abs(shiftHz), Math.abs(shiftHz) < 1e7 ? 2 : 3)}`;
}

/** `shiftHz` is what the branch should do; the step asks for what makes this technician achieve it. */
export function shiftStep(
  { ladder, technique }: Situation,
  from: Unknowns,
  branch: number,
  action: keyof typeof OPENINGS,
  shiftHz: number,
  purpose: PlannedStep['purpose'],
): PlannedStep {
  const { gain, amountGain } = technique(action);
  const askedHz = shiftHz / gain;
  const value = amountForShift(ladder, from, branch, action, askedHz) / amountGain;
  const amount = { value, unit: action === 'cut' ? 'm' : 'F' } as const;
  const part = ladder.stub ? 'stub' : 'resonator';
  const opening = ladder.stub ? OPENINGS[action].replace('ferrule', 'open end') : OPENINGS[action];
  const why = { frequency: '', bandwidth: `, to ${shiftHz > 0 ? 'narrow' : 'widen'} its notch`, probe: ', as a probe' }[
    purpose
  ];
  const sentence = `${opening} ${part} ${branch + 1}${why}: ${movement(askedHz)} (about ${amountText(amount)})`;
  return { branch: branch + 1, action, shiftHz: askedHz, amount, purpose, sentence };
}

/** Takes a branch's capacitor from `now` to `changed`, by the lightest means that will do. */
export function capacitorStep(situation: Situation, changed: Unknowns, branch: number): PlannedStep {
  const { ladder, now, ledger } = situation;
  const shiftHz = (changed[branch] - now[branch]) * ladder.spec.bandwidthHz;
  const ratio = ladder.capacitanceF(changed, branch) / ladder.capacitanceF(now, branch);
  if (ratio > 1 && ratio < 1 + TRIMMABLE)
    return shiftStep(situation, now, branch, 'add-capacitance', shiftHz, 'bandwidth');
  if (ratio < 1 && shiftHz < ledger[branch].capacitanceHz) {
    return shiftStep(situation, now, branch, 'remove-capacitance', shiftHz, 'bandwidth');
  }
  const capacitanceF = ladder.capacitanceF(changed, branch) * Math.exp(-LEAD_GAIN);
  const effect = `this ${ratio > 1 ? 'widens' : 'narrows'} its notch, and will ${movement(shiftHz)}`;
  return {
    branch: branch + 1,
    action: 'replace-capacitor',
    shiftHz,
    capacitanceF,
    amount: { value: capacitanceF, unit: 'F' },
    purpose: 'bandwidth',
    sentence: `Replace the capacitor of resonator ${branch + 1} with ${formatQuantity(capacitanceF, 'F', 3)}: ${effect}`,
  };
}
