import type { Limit } from '../../app/design/spec.ts';
import type { Point } from '../../app/rf/thin.ts';
import type { Scene } from './scene.ts';

export interface Range {
  min: number;
  max: number;
}

const SMITH_REACH = 1.06;
const LEVELS = { roomDb: 8, stepDb: 20, lowestDb: -100 };

/** The vertical scale that suits a view of these lines. */
export function fittingRange({ view, limits }: Scene, lines: Point[][]): Range {
  switch (view) {
    case 'smith':
      return { min: -SMITH_REACH, max: SMITH_REACH };
    case 'phase':
      return { min: -180, max: 180 };
    case 'passband':
      return {
        min: Math.floor(Math.min(-2, ...limits.flatMap(({ minDb = 0, minDbAtEnd = 0 }) => [minDb, minDbAtEnd]))) - 1,
        max: 0.5,
      };
    case 'delay':
      return delayRange(lines);
    case 'magnitude':
      return levelRange(lines, Math.min(0, ...limits.flatMap(levelsOf)));
  }
}

function levelsOf({ minDb = 0, maxDb = 0, minDbAtEnd = 0, maxDbAtEnd = 0 }: Limit): number[] {
  return [minDb, maxDb, minDbAtEnd, maxDbAtEnd];
}

function levelRange(lines: Point[][], lowestLimitDb: number): Range {
  const { roomDb, stepDb, lowestDb } = LEVELS;
  let [lowest, highest] = [0, roomDb];
  for (const line of lines)
    for (const { y } of line) {
      if (y < lowest) lowest = y;
      if (y > highest) highest = y;
    }
  const floorDb = Math.min(Math.max(lowest, lowestDb), lowestLimitDb - roomDb);
  return { min: stepDb * Math.floor(floorDb / stepDb), max: roomDb * Math.ceil(highest / roomDb) };
}

/** Inside the notch the phase is noise, so the scale goes by most of the points and not by all. */
function delayRange(lines: Point[][]): Range {
  const sizes = Float64Array.from(lines.flat(), ({ y }) => Math.abs(y) || 0).sort();
  const reach = 2 ** Math.ceil(Math.log2(3 * Math.max(sizes[Math.floor(0.85 * sizes.length)] ?? 0, 0.01)));
  return { min: -reach, max: reach };
}
