// How far a technician's work really moves a branch.
import type { Action } from '../../design/actions.ts';
import type { Lesson } from '../types.ts';

export interface Technique {
  /** Achieved over asked for, and the relative scatter of the next attempt about that. */
  gain: number;
  scatter: number;
  /** The achieved shift over the one that the circuit gives for a logged physical amount. */
  amountGain: number;
}

/** Before any lesson: as asked, give or take this much, and as firmly held as this many lessons. */
const USUAL = { scatter: 0.12, scatterLessons: 3, gainLessons: 0.7 };
/** A few lucky cuts must not make the next one bold: a steadier hand is believed more slowly than a shakier one. */
const LESSONS_TO_PROVE_STEADY = 10;
/** Older lessons fade by this much each. */
const FADING = 0.97;
/** A lesson from another hand, or from another kind of work, counts this much. */
const KINSHIP = 0.15;

function kindOf(action: Action): string {
  return action === 'cut' ? action : action.endsWith('solder') ? 'solder' : 'capacitance';
}

interface Weighed {
  logRatio: number;
  weight: number;
}

function meanLog(lessons: Weighed[], priorWeight: number): { mean: number; weight: number } {
  const weight = lessons.reduce((sum, lesson) => sum + lesson.weight, priorWeight);
  return { mean: lessons.reduce((sum, lesson) => sum + lesson.weight * lesson.logRatio, 0) / weight, weight };
}

/** `lessons` are oldest first. */
export function techniqueOf(lessons: Lesson[], operator: string | null, action: Action): Technique {
  const weighed = (measure: Lesson['measure']): Weighed[] =>
    lessons
      .filter((lesson) => lesson.measure === measure)
      .filter((lesson) => measure === 'shift' || kindOf(lesson.action) === kindOf(action))
      .map((lesson, place, all) => ({
        logRatio: Math.log(lesson.ratio),
        weight:
          FADING ** (all.length - 1 - place) *
          (lesson.operator === operator ? 1 : KINSHIP) *
          (kindOf(lesson.action) === kindOf(action) ? 1 : KINSHIP),
      }));
  const shifts = weighed('shift');
  const { mean, weight } = meanLog(shifts, USUAL.gainLessons);
  const squares = shifts.reduce((sum, lesson) => sum + lesson.weight * (lesson.logRatio - mean) ** 2, 0);
  const varianceWith = (usualLessons: number): number =>
    (usualLessons * USUAL.scatter ** 2 + squares) / (usualLessons + weight - USUAL.gainLessons);
  const variance = Math.max(varianceWith(USUAL.scatterLessons), varianceWith(LESSONS_TO_PROVE_STEADY));
  return {
    gain: Math.exp(mean),
    scatter: Math.sqrt(variance * (1 + 1 / weight)),
    // A real cut is a notch in one edge, which no circuit predicts: the first measurement outweighs the model.
    amountGain: Math.exp(meanLog(weighed('amount'), 0.05).mean),
  };
}
