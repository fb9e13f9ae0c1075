// Bandwidth is set by the capacitors (Eqs. 16 and 17), which are changed in mirror pairs.
import type { Ladder, Unknowns } from '../model/ladder.ts';
import { resonanceWithHz } from '../study/ledger.ts';
import type { Knob, Tuning } from './optimiser.ts';
import { frequencyKnobs, type Situation } from './situation.ts';

/** ln C may go this far from the capacitor that was built in. */
const CAPACITOR_REACH = 0.5;
/** Capacitors closer than this in ln C are not worth a step. */
const SAME_CAPACITOR = 0.012;

/** The filter just after its capacitors were changed to those of `goal`, before any length is. */
export function withCapacitors(ladder: Ladder, now: Unknowns, goal: Unknowns): Unknowns {
  const changed = now.slice();
  for (let branch = 0; branch < ladder.order; branch++) {
    const index = ladder.at.strength + branch;
    if (goal[index] === now[index]) continue;
    changed[index] = goal[index];
    changed[branch] = ladder.offsetOf(
      resonanceWithHz(ladder, ladder.capacitanceF(goal, branch), ladder.lengthM(now, branch)),
    );
  }
  return changed;
}

function pairsOf(order: number): number[][] {
  return Array.from({ length: Math.ceil(order / 2) }, (_, outer) => [...new Set([outer, order - 1 - outer])]);
}

function matched(ladder: Ladder, unknowns: Unknowns, pair: number[], capacitanceF: number): Unknowns {
  const next = unknowns.slice();
  for (const branch of pair)
    next[ladder.at.strength + branch] += Math.log(capacitanceF / ladder.capacitanceF(unknowns, branch));
  return next;
}

function retuned(situation: Situation, start: Unknowns, pairs: number[][]): Tuning {
  const { ladder, optimiser, now } = situation;
  const capacitors = pairs.map(
    (pair): Knob => ({
      indices: pair.map((branch) => ladder.at.strength + branch),
      least: -CAPACITOR_REACH,
      most: CAPACITOR_REACH,
    }),
  );
  // A new capacitor moves its branch, and with it how far cuts and solder reach: so twice.
  const once = optimiser.best(start, [...frequencyKnobs(situation, withCapacitors(ladder, now, start)), ...capacitors]);
  const unknowns = once.unknowns.slice();
  for (const index of ladder.indices('strength'))
    if (Math.abs(unknowns[index] - now[index]) < SAME_CAPACITOR) unknowns[index] = now[index];
  return optimiser.best(unknowns, frequencyKnobs(situation, withCapacitors(ladder, now, unknowns)));
}

/** The tuning that reaches `wantedRoom` by changing the fewest capacitors; failing that, the best there is. */
export function withNewCapacitors(situation: Situation, from: Tuning, wantedRoom: number): Tuning {
  const { ladder, now } = situation;
  const changes = ({ unknowns }: Tuning): number =>
    ladder.indices('strength').filter((index) => unknowns[index] !== now[index]).length;
  let best = from;
  let freed: number[][] = [];
  let remaining = pairsOf(ladder.order);
  while (remaining.length > 0 && best.room < wantedRoom) {
    const options = remaining.flatMap((pair) => {
      const values = pair.map((branch) => ladder.capacitanceF(now, branch));
      const mean = values.reduce((sum, value) => sum + value) / pair.length;
      const both = retuned(situation, matched(ladder, best.unknowns, pair, mean), [...freed, pair]);
      // One capacitor made like its mirror image saves a step.
      const singles =
        pair.length === 1
          ? []
          : values.map((value) => retuned(situation, matched(ladder, best.unknowns, pair, value), freed));
      return [{ pair, free: true, tuning: both }, ...singles.map((tuning) => ({ pair, free: false, tuning }))];
    });
    const enough = options.filter(({ tuning }) => tuning.room >= wantedRoom);
    options.sort((left, right) => right.tuning.room - left.tuning.room);
    enough.sort((left, right) => changes(left.tuning) - changes(right.tuning) || right.tuning.room - left.tuning.room);
    const { pair, free, tuning } = enough[0] ?? options[0];
    if (tuning.room <= best.room + 1e-4) break;
    best = tuning;
    freed = free ? [...freed, pair] : freed;
    remaining = remaining.filter((other) => other !== pair);
  }
  return best;
}
