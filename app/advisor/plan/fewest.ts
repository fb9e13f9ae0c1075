// Which branches can be left alone: the others make up for them.
import type { Unknowns } from '../model/ladder.ts';
import { chanceBelow } from './chance.ts';
import type { Tuning } from './optimiser.ts';
import { frequencyAction, frequencyKnobs, type Situation } from './situation.ts';

export interface Choice extends Tuning {
  /** The branches to move. */
  moved: number[];
  /** In steps, as expected. */
  cost: number;
}

/** What each of these costs, in steps. */
const PENALTY = { missing: 1.5, cut: 0.03, undoingCut: 1.2, doubtfulCut: 3 };
/** In bandwidths. A branch further from its goal is not left alone. */
const FAR = 0.6;
/** In bandwidths: the least room that counts as meeting the mask. */
export const LEAST_ROOM = 0.0005;
/** The share of an earlier step's error that the later ones cannot make up for. */
const UNCOMPENSATED = 0.6;
const BEAM = 4;

/** The direction of a cut must stand this many error bars clear. */
export function isDoubtful({ sigmas }: Situation, branch: number, shift: number): boolean {
  return shift < 2 * sigmas[branch];
}

/** The chance that the hand's scatter breaks a limit. Later steps make up for much of what earlier ones miss by. */
function chanceOfMissing(situation: Situation, goal: Unknowns, moved: number[]): number {
  const { optimiser, now, technique } = situation;
  const margins = optimiser.margins.at(goal);
  const variances = margins.map(() => 0.02 ** 2);
  const sizes = moved.map((branch) => Math.abs(goal[branch] - now[branch]));
  for (const [place, branch] of moved.entries()) {
    const sigma = technique('cut').scatter * sizes[place] * (sizes[place] === Math.min(...sizes) ? 1 : UNCOMPENSATED);
    for (const [k, slope] of optimiser.margins.slopes([branch]).entries()) variances[k] += (slope * sigma) ** 2;
  }
  const clearances = optimiser.margins.biasDb.map(() => Number.POSITIVE_INFINITY);
  for (const [k, { limit }] of optimiser.margins.checks.entries()) {
    clearances[limit] = Math.min(clearances[limit], margins[k] / Math.sqrt(variances[k]));
  }
  return 1 - clearances.reduce((chance, clearance) => chance * chanceBelow(clearance), 1);
}

function choiceOf(situation: Situation, tuning: Tuning, moved: number[]): Choice {
  const { now, ledger, ladder } = situation;
  let cost = moved.length + PENALTY.missing * chanceOfMissing(situation, tuning.unknowns, moved);
  for (const branch of moved) {
    const shift = tuning.unknowns[branch] - now[branch];
    const action = frequencyAction(situation, branch, shift * ladder.spec.bandwidthHz);
    if (action === 'cut') cost += isDoubtful(situation, branch, shift) ? PENALTY.doubtfulCut : PENALTY.cut;
    else if (action === 'add-solder' && ledger[branch].cutM > 0) cost += PENALTY.undoingCut;
  }
  return { ...tuning, moved, cost };
}

/** Starting from the best tuning of all branches, leaves out one after another for as long as the mask can be met. */
export function fewestMoves(situation: Situation, best: Tuning): Choice {
  const { now, optimiser, ladder } = situation;
  const knobs = frequencyKnobs(situation);
  let chosen = choiceOf(situation, best, ladder.indices('offset'));
  let beam = [chosen];
  const leastRoom = Math.min(LEAST_ROOM, best.room - LEAST_ROOM);
  const tried = new Set<string>();
  const hopeless: number[][] = [];
  while (beam.length > 0 && beam[0].moved.length > 1) {
    const next: Choice[] = [];
    for (const parent of beam) {
      for (const left of parent.moved) {
        const moved = parent.moved.filter((branch) => branch !== left);
        if (Math.abs(now[left] - best.unknowns[left]) > FAR || tried.has(String(moved))) continue;
        if (hopeless.some((wider) => moved.every((branch) => wider.includes(branch)))) continue;
        tried.add(String(moved));
        const start = parent.unknowns.slice().fill(now[left], left, left + 1);
        const tuning = optimiser.best(
          start,
          moved.map((branch) => knobs[branch]),
        );
        if (tuning.room >= leastRoom) next.push(choiceOf(situation, tuning, moved));
        else hopeless.push(moved);
      }
    }
    beam = next.sort((left, right) => left.cost - right.cost || right.room - left.room).slice(0, BEAM);
    if (beam.length > 0 && beam[0].cost < chosen.cost) [chosen] = beam;
  }
  return chosen;
}
