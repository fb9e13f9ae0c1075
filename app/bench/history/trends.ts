import { certainBranches, type Review, type ReviewedCapture } from './review.ts';
import { describeName } from './wording.ts';

export interface TrendPoint {
  /** Steps made so far. */
  x: number;
  y: number;
}

export interface TrendSeries {
  label: string;
  points: TrendPoint[];
}

/** The last capture at each count of steps. One made under a touch shows a finger, not the filter. */
function milestones({ captures, steps }: Review): ReviewedCapture[] {
  const touched = new Set(steps.flatMap((step) => (step.action === 'touch' && step.after ? step.after.id : [])));
  const kept = captures.filter((capture) => !touched.has(capture.id));
  return kept.filter((capture, index) => kept[index + 1]?.stepsBefore !== capture.stepsBefore);
}

/** In MHz, a series for each branch. */
export function branchTrends(review: Review): TrendSeries[] {
  const fitted = milestones(review).filter((capture) => certainBranches(capture).length > 0);
  return Array.from({ length: review.prototype.spec.order }, (_, branch) => ({
    label: `Branch ${branch + 1}`,
    points: fitted.map((capture) => ({ x: capture.stepsBefore, y: certainBranches(capture)[branch].hz / 1e6 })),
  }));
}

/** In dB. An incomplete verdict's margin is of a part of the mask only, and is left out. */
export function marginTrend(review: Review): TrendSeries {
  const points = milestones(review).flatMap(({ stepsBefore, verdict, marginDb }) =>
    verdict === 'incomplete' || marginDb === null ? [] : { x: stepsBefore, y: marginDb },
  );
  return { label: describeName(review.prototype), points };
}

/** In MHz: the shift that was asked for, and the one that the fits show. */
export function shiftTrends({ steps }: Review): [predicted: TrendSeries, achieved: TrendSeries] {
  const series = (label: string, field: 'shiftHz' | 'achievedShiftHz'): TrendSeries => ({
    label,
    points: steps.flatMap((step) => (step[field] === null ? [] : { x: step.number, y: step[field] / 1e6 })),
  });
  return [series('Predicted', 'shiftHz'), series('Achieved', 'achievedShiftHz')];
}
