import type { Sweep, Trace } from '../sweep.ts';
import { at, type Complex, minus, ONE, over, plus, put, times, ZERO } from './complex.ts';

export const TERMS = [
  'directivity',
  'sourceMatch',
  'reflectionTracking',
  'isolation',
  'loadMatch',
  'transmissionTracking',
] as const;

/** The six error terms that apply while one port drives. */
export type PathTerms = Record<(typeof TERMS)[number], Trace>;

/** The twelve-term model of a two-port analyzer. One that drives only port 1 has no reverse terms. */
export interface ErrorModel {
  hz: Float64Array;
  forward: PathTerms;
  reverse: PathTerms | null;
}

export function mapTerms<Value>(make: (term: keyof PathTerms) => Value): Record<keyof PathTerms, Value> {
  return Object.fromEntries(TERMS.map((term) => [term, make(term)])) as Record<keyof PathTerms, Value>;
}

interface Path {
  /** (measured − directivity) / reflection tracking */
  reflected: Complex;
  /** (measured − isolation) / transmission tracking */
  transmitted: Complex;
  sourceMatch: Complex;
  loadMatch: Complex;
}

const UNDRIVEN: Path = { reflected: ZERO, transmitted: ZERO, sourceMatch: ZERO, loadMatch: ZERO };

function pathAt(terms: PathTerms, reflection: Trace, transmission: Trace, point: number): Path {
  return {
    reflected: over(minus(at(reflection, point), at(terms.directivity, point)), at(terms.reflectionTracking, point)),
    transmitted: over(
      minus(at(transmission, point), at(terms.isolation, point)),
      at(terms.transmissionTracking, point),
    ),
    sourceMatch: at(terms.sourceMatch, point),
    loadMatch: at(terms.loadMatch, point),
  };
}

/**
 * With r, t the normalised reflection and transmission, Es, El the source and load match, and ′ the other path:
 *
 *     D = (1 + r Es)(1 + r′ Es′) − t t′ El El′
 *     S11 = (r (1 + r′ Es′) − El t t′) / D        S21 = t (1 + r′ (Es′ − El)) / D
 *
 * and the mirror image for S22 and S12. With r′ = t′ = 0 this is the enhanced-response correction.
 */
function correctPath(own: Path, other: Path, reflection: Trace, transmission: Trace, point: number): void {
  const otherLoop = plus(ONE, times(other.reflected, other.sourceMatch));
  const roundTrip = times(times(own.transmitted, other.transmitted), own.loadMatch);
  const ownLoop = plus(ONE, times(own.reflected, own.sourceMatch));
  const denominator = minus(times(ownLoop, otherLoop), times(roundTrip, other.loadMatch));
  put(reflection, point, over(minus(times(own.reflected, otherLoop), roundTrip), denominator));
  const farEnd = minus(otherLoop, times(other.reflected, own.loadMatch));
  put(transmission, point, over(times(own.transmitted, farEnd), denominator));
}

/** Takes the errors out of a raw sweep at the model's own frequencies. Gives only the parameters that it corrected. */
export function correct(raw: Sweep, { forward, reverse }: ErrorModel): Sweep {
  const { S11, S21, S12, S22 } = raw.traces;
  if (!S11 || !S21) throw new Error('Correction needs S11 and S21.');
  const blank = (): Trace => new Float64Array(S11.length);
  const forth = { S11: blank(), S21: blank() };
  const back = { S12: blank(), S22: blank() };
  const twoPaths = reverse && S12 && S22;
  for (let point = 0; point < raw.hz.length; point++) {
    const fromPort1 = pathAt(forward, S11, S21, point);
    const fromPort2 = twoPaths ? pathAt(reverse, S22, S12, point) : UNDRIVEN;
    correctPath(fromPort1, fromPort2, forth.S11, forth.S21, point);
    if (twoPaths) correctPath(fromPort2, fromPort1, back.S22, back.S12, point);
  }
  return { ...raw, traces: twoPaths ? { ...forth, ...back } : forth };
}
