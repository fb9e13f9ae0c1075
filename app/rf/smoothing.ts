// Recognises an analyzer's smoothing, a moving average over w points, by what it does to the noise. From one point to the
// next, one reading enters the average and one leaves it; w points later the first leaves in its turn. So the trace's
// differences are anticorrelated at a lag of exactly w. Their signs suffice, and no outlier can sway those.
import { measuredParameters, type Sweep, type Trace } from './sweep.ts';

/** These bound the cost, since every verdict asks. */
const MOST_POINTS = 2048;
const MOST_APERTURE = 400;
/** An average of two points leaves no mark of its own, and does no harm. */
const LEAST_APERTURE = 3;
/** A dip is 0.6 deep where noise alone makes the differences. The response itself takes over on the skirts. */
const LEAST_DIP = 0.25;
/** Over the scatter of the dips at other lags. Chance, and the patterns that rounding and spurs leave, stay under it. */
const SIGNIFICANCE = 6;
/** Under this, differences are only the rounding of computed values, which has patterns of its own. */
const LEAST_NOISE = 1e-12;
/** A dip has ripples this many lags to either side, as has a lag of zero. */
const RIPPLES = 4;
/** Fourth differences of any noise have this dip at a lag of three. */
const DIP_OF_WHITE_NOISE = 0.21;

/** The signs of one part's fourth differences, which leave little of the response itself: 32 to a word. */
function signsOf(trace: Trace, part: number, words: number): Int32Array {
  const signs = new Int32Array(words);
  for (let point = 0, k = part; point < 32 * words; point++, k += 2) {
    const difference = trace[k] + trace[k + 8] - 4 * (trace[k + 2] + trace[k + 6]) + 6 * trace[k + 4];
    if (difference > LEAST_NOISE) signs[point >> 5] |= 1 << (point & 31);
  }
  return signs;
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** From −1 to 1. The lag wraps round, which only dilutes it. */
function correlation(series: Int32Array[], lag: number): number {
  const shift = lag & 31;
  const words = series[0].length;
  let unlike = 0;
  for (const signs of series) {
    let lagged = lag >> 5;
    for (let word = 0; word < words; word++) {
      const low = signs[lagged];
      lagged = lagged + 1 < words ? lagged + 1 : 0;
      unlike += bitCount(signs[word] ^ (shift === 0 ? low : (low >>> shift) | (signs[lagged] << (32 - shift))));
    }
  }
  return 1 - unlike / (16 * words * series.length);
}

/** Uneven steps put a pattern of their own into the differences. A few segments, or a logarithmic sweep, do not. */
function evenlyStepped(hz: Float64Array, points: number): boolean {
  let jumps = 0;
  for (let point = 2; point < points; point++) {
    if (Math.abs((hz[point] - hz[point - 1]) / (hz[point - 1] - hz[point - 2]) - 1) > 0.05) jumps++;
  }
  return jumps < points / 50;
}

/** How many points the traces were smoothed over; 1 where they show no smoothing, or have no noise to show it by. */
export function smoothingPoints(sweep: Sweep): number {
  const words = (Math.min(sweep.hz.length, MOST_POINTS) - 4) >> 5;
  if (words < 3 || !evenlyStepped(sweep.hz, 32 * words)) return 1;
  const series = measuredParameters(sweep)
    .flatMap((parameter) => [0, 1].map((part) => signsOf(sweep.traces[parameter] as Trace, part, words)))
    .filter((signs) => signs.some((word) => word !== 0));
  if (series.length === 0) return 1;
  const longest = Math.min(15 * words, MOST_APERTURE);
  const at = new Float64Array(longest + 2).map((_, lag) => correlation(series, lag));
  const dip = (lag: number): number => (at[lag - 1] + at[lag + 1]) / 2 - at[lag] - (lag === 3 ? DIP_OF_WHITE_NOISE : 0);
  let aperture = LEAST_APERTURE;
  for (let lag = aperture; lag <= longest; lag++) if (dip(lag) > dip(aperture)) aperture = lag;
  let [squares, count] = [0, 0];
  for (let lag = RIPPLES + 1; lag <= longest; lag++) {
    if (Math.abs(lag - aperture) <= RIPPLES) continue;
    squares += dip(lag) ** 2;
    count++;
  }
  return dip(aperture) > Math.max(LEAST_DIP, SIGNIFICANCE * Math.sqrt(squares / count)) ? aperture : 1;
}
