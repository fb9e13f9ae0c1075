import type { Unknowns } from '../model/ladder.ts';
import type { PlannedStep } from '../types.ts';
import { cautiousShift } from './aim.ts';
import { withCapacitors, withNewCapacitors } from './bandwidth.ts';
import { culpritOf } from './culprit.ts';
import { fewestMoves, isDoubtful, LEAST_ROOM } from './fewest.ts';
import type { Tuning } from './optimiser.ts';
import { frequencyAction, frequencyKnobs, type Situation } from './situation.ts';
import { capacitorStep, shiftStep } from './steps.ts';

export interface Plan {
  steps: PlannedStep[];
  /** Why there are none. */
  reason: string | null;
  /** The filter after the first step, and after all. */
  predicted: Unknowns | null;
  goal: Unknowns;
}

/** In bandwidths: the room that makes a change of capacitors worth its steps. */
const WANTED_ROOM = 0.006;
/** In bandwidths: a shortfall so small that the model may be wrong about it, while the filter is far from its goal. */
const DOUBTFUL_SHORTFALL = 0.004;
/** In bandwidths. No hand makes a smaller move. */
const LEAST_SHIFT = 0.001;

/** A small blob of solder, which can be taken off again, shows which resonance is this branch's. */
export function probeStep(situation: Situation, branch: number): PlannedStep {
  const { ladder, now } = situation;
  return shiftStep(
    situation,
    now,
    branch,
    'add-solder',
    -Math.min(ladder.spec.bandwidthHz / 8, ladder.spec.centerHz / 100),
    'probe',
  );
}

/** The largest move comes first, so that the later ones can make up for what it misses by. */
function frequencyPlan(situation: Situation, best: Tuning, cautious: boolean): Plan {
  const { ladder, now } = situation;
  const { bandwidthHz } = ladder.spec;
  const choice = fewestMoves(situation, best);
  const goal = choice.unknowns;
  const shiftOf = (branch: number): number => goal[branch] - now[branch];
  const actionOf = (branch: number) => frequencyAction(situation, branch, shiftOf(branch) * bandwidthHz);
  const doubtful = (branch: number): number =>
    Number(actionOf(branch) === 'cut' && isDoubtful(situation, branch, shiftOf(branch)));
  const moved = choice.moved
    .filter((branch) => Math.abs(shiftOf(branch)) > LEAST_SHIFT)
    .sort((left, right) => doubtful(left) - doubtful(right) || Math.abs(shiftOf(right)) - Math.abs(shiftOf(left)));
  const step = (branch: number, shift: number): PlannedStep =>
    shiftStep(situation, now, branch, actionOf(branch), shift * bandwidthHz, 'frequency');
  const steps = moved.map((branch) => step(branch, shiftOf(branch)));
  if (moved.length === 0 || !cautious) return { steps, reason: null, predicted: null, goal };

  const [first] = moved;
  if (doubtful(first)) return { steps: [probeStep(situation, first)], reason: null, predicted: null, goal };
  const shift = actionOf(first) === 'cut' ? cautiousShift(situation, choice, first) : shiftOf(first);
  const rest = shiftOf(first) - shift;
  steps[0] = step(first, shift);
  if (rest > 0.05) steps.push(step(first, rest));
  return { steps, reason: null, predicted: now.slice().fill(now[first] + shift, first, first + 1), goal };
}

/** Capacitors come before any cut, since each moves its branch. */
function capacitorPlan(situation: Situation, best: Tuning): Plan {
  const { ladder, now } = situation;
  const changed = withCapacitors(ladder, now, best.unknowns);
  const branches = ladder.indices('offset').filter((branch) => changed[branch] !== now[branch]);
  const fromEnd = (branch: number): number => Math.min(branch, ladder.order - 1 - branch);
  branches.sort((left, right) => fromEnd(left) - fromEnd(right));
  const after = frequencyPlan({ ...situation, now: changed }, best, false);
  const first = ladder.at.strength + branches[0];
  return {
    steps: [...branches.map((branch) => capacitorStep(situation, changed, branch)), ...after.steps],
    reason: null,
    predicted: withCapacitors(ladder, now, now.slice().fill(changed[first], first, first + 1)),
    goal: after.goal,
  };
}

export function makePlan(situation: Situation): Plan {
  const { ladder, optimiser, now, centred } = situation;
  const knobs = frequencyKnobs(situation);
  let best = optimiser.best(centred, knobs);
  const away = Math.max(...ladder.indices('offset').map((branch) => Math.abs(now[branch] - best.unknowns[branch])));
  if (away < 0.5) {
    const nearby = optimiser.best(now, knobs);
    if (nearby.room > best.room) best = nearby;
  }
  const tolerated = away < 0.1 ? 0 : -DOUBTFUL_SHORTFALL;
  const cramped = best.room < (away < 0.1 ? LEAST_ROOM : WANTED_ROOM / 3);
  if (cramped && !ladder.stub) {
    const refitted = withNewCapacitors(situation, best, WANTED_ROOM);
    const changed = ladder.indices('strength').some((index) => refitted.unknowns[index] !== now[index]);
    if (changed && refitted.room > (best.room > LEAST_ROOM ? WANTED_ROOM : tolerated))
      return capacitorPlan(situation, refitted);
    if (best.room < tolerated) best = refitted.room > best.room ? refitted : best;
  }
  if (best.room >= tolerated) return frequencyPlan(situation, best, true);
  const shortDb = -optimiser.margins.worstDb(best.unknowns);
  const reason = `no tuning can meet the mask, which the best misses by ${shortDb.toFixed(1)} dB; ${culpritOf(situation, best)}`;
  return { steps: [], reason, predicted: null, goal: centred };
}
