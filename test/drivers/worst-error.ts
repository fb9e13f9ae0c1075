import { measuredParameters, type Sweep } from '../../app/rf/sweep.ts';

/** The largest difference in any part of any parameter of `sweep`; infinite if the two differ in shape. */
export function worstError(sweep: Sweep, truth: Sweep): number {
  let worst = measuredParameters(sweep).length > 0 ? 0 : Infinity;
  for (const parameter of measuredParameters(sweep)) {
    const [got, wanted] = [sweep.traces[parameter]!, truth.traces[parameter]];
    if (got.length !== wanted?.length) return Infinity;
    for (let index = 0; index < got.length; index++) worst = Math.max(worst, Math.abs(got[index] - wanted[index]));
  }
  return worst;
}

/** The original NanoVNA's terms are its own, and leave port 2's mismatch of 0.02 in the result. */
export function toleranceOf(model: string): number {
  return model === 'nanovna-original' ? 0.009 : 2e-4;
}
