// The reader's inner loop. It takes the numbers that instruments write, correctly rounded, and stops at anything else.
import type { Cursor } from './cursor.ts';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;

/** The largest power of ten that a double holds exactly. */
const MAX_EXACT_POWER = 22;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_EXACT_POWER + 1 }, (_, power) => Number(`1e${power}`));
/** The digits are gathered in two parts, a head and a tail, each of which a double holds exactly. */
const HEAD_DIGITS = 15;
const MAX_DIGITS = 2 * HEAD_DIGITS;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** The value of four digits in a little-endian word, or -1 where they are not all digits. */
function fourDigits(word: number): number {
  const values = word ^ 0x30303030;
  if ((values | (values + 0x06060606)) & 0xf0f0f0f0) return -1;
  const pairs = (Math.imul(values, 10) + (values >>> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >>> 16);
}

const SPLITTER = 2 ** 27 + 1;

/** a·b − product, exactly, where product is the rounded a·b (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** (head·shift + tail) / divisor in twice the precision. NaN where that is too close to a tie to round by. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const shifted = head * shift;
  const high = shifted + tail;
  const low = productError(head, shift, shifted) + (shifted - high + tail);
  const quotient = high / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const rounded = quotient + correction * (1 + 1e-9);
  return rounded === quotient + correction * (1 - 1e-9) ? rounded : Number.NaN;
}

/**
 * Reads numbers of one line into `out`, from index `from` up to `to`, the first of them times 10^firstExponent.
 * Gives the index that it reached, and leaves the cursor after the last number read.
 */
export function readPlainNumbers(
  cursor: Cursor,
  out: Float64Array,
  from: number,
  to: number,
  firstExponent: number,
): number {
  const { bytes, view, separator } = cursor;
  // Where commas part the fields, one is a decimal mark only inside quotes.
  const mark = cursor.mark === separator ? -1 : cursor.mark;
  // A number that reaches the last byte is left to the caller, so that no read falls beyond it.
  const last = bytes.length - 1;
  let at = cursor.at;
  let readUpTo = at;
  let index = from;
  for (; index < to && at < last; index++) {
    let byte = bytes[at];
    while ((byte === SPACE || byte === TAB || byte === separator) && at < last) byte = bytes[++at];
    // Signs come at random, so they are handled without a branch to mispredict.
    const minus = +(byte === MINUS);
    at += minus | +(byte === PLUS);

    let head = 0;
    let tail = 0;
    const start = at;
    for (; at < last && isDigit(bytes[at]); at++) head = head * 10 + (bytes[at] - ZERO);
    const wholeDigits = at - start;
    let digits = wholeDigits;
    if (bytes[at] === mark) {
      for (at++; digits + 4 <= HEAD_DIGITS && at + 4 <= last; at += 4, digits += 4) {
        const four = fourDigits(view.getInt32(at, true));
        if (four < 0) break;
        head = head * 10_000 + four;
      }
      for (; at < last && isDigit(bytes[at]); at++) {
        if (digits++ < HEAD_DIGITS) head = head * 10 + (bytes[at] - ZERO);
        else tail = tail * 10 + (bytes[at] - ZERO);
      }
    }
    if (at >= last || digits === 0 || wholeDigits > HEAD_DIGITS || digits > MAX_DIGITS) break;
    let exponent = (index === from ? firstExponent : 0) + wholeDigits - digits;

    byte = bytes[at];
    if ((byte | LOWER_CASE_BIT) === LOWER_E) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const first = at;
      let written = 0;
      while (at < last && at < first + 3 && isDigit(bytes[at])) written = written * 10 + bytes[at++] - ZERO;
      if (at === first) break;
      exponent += sign === MINUS ? -written : written;
      byte = bytes[at];
    }
    if (byte !== SPACE && byte !== LINE_FEED && byte !== TAB && byte !== CARRIAGE_RETURN && byte !== separator) break;
    if (exponent < -MAX_EXACT_POWER || exponent > MAX_EXACT_POWER) break;

    // One operation on two exact doubles is correctly rounded (Clinger 1990).
    const shift = POWERS_OF_TEN[Math.max(digits - HEAD_DIGITS, 0)];
    let value = head * shift + tail;
    if (value <= Number.MAX_SAFE_INTEGER)
      value = exponent < 0 ? value / POWERS_OF_TEN[-exponent] : value * POWERS_OF_TEN[exponent];
    else value = exponent > 0 ? Number.NaN : longQuotient(head, shift, tail, POWERS_OF_TEN[0 - exponent]);
    if (Number.isNaN(value)) break;
    out[index] = value * (1 - 2 * minus);
    readUpTo = at;
  }
  cursor.at = readUpTo;
  return index;
}
