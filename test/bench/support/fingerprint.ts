import { PARAMETERS, type Sweep } from '../../../app/rf/sweep.ts';

/** A weighted sum of every value and frequency. Noise makes each sweep's its own; a swap or a shift changes it. */
export function fingerprint({ hz, traces }: Sweep): number {
  let [sum, weight] = [0, 1];
  for (const values of [hz.map((each) => each / 1e9), ...PARAMETERS.map((parameter) => traces[parameter] ?? [NaN])]) {
    for (const value of values) {
      weight = 1 + ((weight + 0.618_033_988_75) % 1);
      sum += weight * value;
    }
  }
  return sum;
}
