const MOST_STEPS = 100;

/** Newton's method on a rising convex function, where it falls steadily to the root from any start above it. `stepAt` is f / f′. */
export function newtonFromAbove(start: number, stepAt: (value: number) => number): number {
  let value = start;
  for (let count = 0; count < MOST_STEPS; count++) {
    const step = stepAt(value);
    if (!(step > 1e-15 * value)) break;
    value -= step;
  }
  return value;
}
