// How much of a cut to ask for. One that falls short costs another step; one that goes too far cannot be undone.
import { chanceBelow } from './chance.ts';
import type { Choice } from './fewest.ts';
import { frequencyKnob, frequencyKnobs, type Situation } from './situation.ts';

/** What a cut too far costs, in steps. */
const OVERSHOOT_STEPS = 5;
/** The chance that a second cut needs a third, for each width of the landing zone that it scatters by. */
const REPEAT_PER_ZONE = 0.7;
/** In bandwidths. */
const WIDEST_LEEWAY = 0.32;
/** The share of the room that must be left after a miss. */
const ROOM_KEPT = 0.2;
const SHARES = Array.from({ length: 51 }, (_, step) => 1 - step / 100);

/** How far a branch may end up from its goal, in bandwidths, with the others still able to make up for it. */
function leeway(situation: Situation, { unknowns, moved, room }: Choice, branch: number, direction: 1 | -1): number {
  const knobs = frequencyKnobs(situation).filter((_, other) => other !== branch && moved.includes(other));
  let [within, beyond] = [0, WIDEST_LEEWAY];
  let start = unknowns;
  for (let halving = 0; halving < 5; halving++) {
    const miss = (within + beyond) / 2;
    const missed = start.slice().fill(unknowns[branch] + direction * miss, branch, branch + 1);
    const tuning = situation.optimiser.best(missed, knobs);
    if (tuning.room > ROOM_KEPT * room) [within, start] = [miss, tuning.unknowns];
    else beyond = miss;
  }
  return Math.max(within, room);
}

/** The part of a cut to make now, in bandwidths: never more than the whole. */
export function cautiousShift(situation: Situation, choice: Choice, branch: number): number {
  const { now, sigmas, technique } = situation;
  const { scatter } = technique('cut');
  const whole = choice.unknowns[branch] - now[branch];
  const least = whole - leeway(situation, choice, branch, -1);
  const most = Math.min(
    whole + leeway(situation, choice, branch, 1),
    frequencyKnob(situation, now, branch).most - now[branch],
  );
  const costs = SHARES.map((share) => {
    const aim = share * whole;
    const sigma = Math.hypot(scatter * aim, sigmas[branch]);
    const again = 1 + (REPEAT_PER_ZONE * scatter * (whole - aim + sigma)) / Math.max(most - least, 1e-3);
    return chanceBelow((least - aim) / sigma) * again + chanceBelow((aim - most) / sigma) * OVERSHOOT_STEPS;
  });
  return whole * SHARES[costs.indexOf(Math.min(...costs))];
}
