import { expect, test } from 'vitest';
import { correctStep, logCapture, logStep, voidEntry } from '../../app/bench/history/log.ts';
import { studyReview } from '../../app/bench/history/study.ts';
import { comparisonTable } from '../../app/bench/history/tables.ts';
import { branchTrends, marginTrend, shiftTrends } from '../../app/bench/history/trends.ts';
import { localAdvisor } from '../../app/bench/local-advisor.ts';
import { logTuning, readingOf } from './samples.ts';
import { scratchStore } from './scratch.ts';

const TOLERANCE_MHZ = 0.5;

test('a review shows what each step truly did to a simulated filter', async () => {
  const store = scratchStore();
  const { id, filter, trueShiftsHz } = logTuning(store, 'Unit');
  const review = await studyReview(store, localAdvisor(), id);
  const [predicted, achieved] = shiftTrends(review);
  expect(predicted.points.map(({ x }) => x)).toEqual([1, 2, 3, 4, 5]);
  expect(marginTrend(review).points.map(({ x }) => x)).toEqual([0, 1, 2, 3, 4, 5]);
  for (const [branch, { points }] of branchTrends(review).entries()) {
    expect(Math.abs(achieved.points[branch].y - trueShiftsHz[branch] / 1e6)).toBeLessThan(TOLERANCE_MHZ);
    expect(Math.abs(points.at(-1)!.y - filter.resonancesHz()[branch] / 1e6)).toBeLessThan(TOLERANCE_MHZ);
    expect(review.cutUsedM![branch] / filter.branches()[branch].cutM).toBeCloseTo(1, 0.5);
  }

  const other = await studyReview(store, localAdvisor(), logTuning(store, 'Other', 2).id);
  const lastHz = [review, other].map(({ captures }) => captures.at(-1)!.fit!.branches[4].hz);
  const [label, , , difference] = comparisonTable(review, other).rows.at(-1)!;
  expect(label).toBe('Branch 5');
  expect(Number.parseFloat(difference)).toBeCloseTo((lastHz[0] - lastHz[1]) / 1e6, 1);
});

test('the advisor goes by corrections and voids', async () => {
  const store = scratchStore();
  const { id, filter } = logTuning(store, 'Unit');
  const advisor = localAdvisor();
  const before = await studyReview(store, advisor, id);
  const work = { branch: 4, action: 'cut', shiftHz: 3e6 } as const;
  const mislogged = logStep(store, id, { ...work, branch: 2 }, null);
  const { achievedShiftHz } = filter.apply(work);
  const capture = logCapture(store, id, readingOf(filter.measure(filter.sweepAxis()), { source: 'simulated' }), null);
  expect((await studyReview(store, advisor, id)).steps[5].notice).toContain('4');

  correctStep(store, id, mislogged.id, { branch: 4 }, null);
  const corrected = await studyReview(store, advisor, id);
  expect(corrected.steps[5]).toMatchObject({ branch: 4, corrected: true, notice: null });
  expect(Math.abs(corrected.steps[5].achievedShiftHz! - achievedShiftHz) / 1e6).toBeLessThan(TOLERANCE_MHZ);

  for (const entry of [mislogged, capture]) voidEntry(store, id, entry.id, null);
  const undone = await studyReview(store, advisor, id);
  expect(undone.steps).toHaveLength(5);
  expect(undone.cutUsedM![3]).toBeCloseTo(before.cutUsedM![3], 6);
});
