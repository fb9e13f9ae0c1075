import type { BenchError } from '../errors.ts';
import { quoted } from '../quantity.ts';
import { decodeNarrow } from '../text.ts';
import { lineError, printable } from './network.ts';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const FORM_FEED = 0x0c;
const CARRIAGE_RETURN = 0x0d;
const DOS_END_OF_FILE = 0x1a;
const SPACE = 0x20;
const BANG = 0x21;
const QUOTE = 0x22;
const HASH = 0x23;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const SEMICOLON = 0x3b;
const BRACKET = 0x5b;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;

const IN_TOKEN = 0;
const BLANK = 1;
const ENDS_LINE = 2;
/** Semicolons, commas and quotes are what a spreadsheet puts between fields. */
const BYTE_CLASS = new Uint8Array(256);
for (const byte of [SPACE, TAB, FORM_FEED, DOS_END_OF_FILE, QUOTE, SEMICOLON, COMMA]) BYTE_CLASS[byte] = BLANK;
for (const byte of [LINE_FEED, CARRIAGE_RETURN, BANG]) BYTE_CLASS[byte] = ENDS_LINE;

/** Each is exact as a double, so one product or quotient with an exact integer is correctly rounded (Clinger 1990). */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const MAX_COMMENTS = 200;
const MAX_COMMENT_LENGTH = 1000;
const MAX_TEXT_BYTES = 4096;
const MAX_TOKEN_BYTES = 400;

export type LineKind = 'options' | 'keyword' | 'data' | 'end';

/** Walks a Touchstone file line by line and number by number, and collects its comments on the way. */
export class Scanner {
  line = 1;
  readonly comments: string[] = [];
  readonly #bytes: Uint8Array;
  #at = 0;
  #commasSeparate = false;
  /** The byte that the data has used so far, or 0. */
  #decimalMark = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get bytesLeft(): number {
    return this.#bytes.length - this.#at;
  }

  /** A second cursor at the same place, to look ahead with. */
  fork(): Scanner {
    const ahead = new Scanner(this.#bytes);
    ahead.line = this.line;
    ahead.#at = this.#at;
    ahead.#commasSeparate = this.#commasSeparate;
    return ahead;
  }

  error(cause: string): BenchError {
    return lineError(this.line, cause);
  }

  /** Moves past blanks, comments and line ends to the next thing to read. */
  nextLine(): LineKind {
    const bytes = this.#bytes;
    while (!this.moreOnLine()) {
      if (this.#at >= bytes.length) return 'end';
      if (bytes[this.#at] === BANG) {
        this.#takeComment();
        continue;
      }
      // A text-mode write of CR LF gives CR CR LF, which is still one line end.
      if (bytes[this.#at + 1] === CARRIAGE_RETURN && bytes[this.#at + 2] === LINE_FEED && bytes[this.#at] !== LINE_FEED)
        this.#at++;
      if (bytes[this.#at++] === CARRIAGE_RETURN && bytes[this.#at] === LINE_FEED) this.#at++;
      this.line++;
    }
    const byte = bytes[this.#at];
    return byte === HASH ? 'options' : byte === BRACKET ? 'keyword' : 'data';
  }

  /** Skips blanks, and tells whether a token follows on this line. */
  moreOnLine(): boolean {
    const bytes = this.#bytes;
    let at = this.#at;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (BYTE_CLASS[byte] === BLANK && (byte !== COMMA || !this.#isDecimalComma(at))) at++;
      else if (byte === 0xa0) at++;
      else if (byte === 0xc2 && bytes[at + 1] === 0xa0) at += 2;
      else break;
    }
    this.#at = at;
    return at < bytes.length && BYTE_CLASS[bytes[at]] !== ENDS_LINE;
  }

  /** The rest of the line up to its comment, without moving on. */
  peekText(): string {
    return decodeNarrow(this.#bytes.subarray(this.#at, Math.min(this.#endOfText(), this.#at + MAX_TEXT_BYTES)));
  }

  takeText(): string {
    const text = this.peekText();
    this.#at = this.#endOfText();
    return text;
  }

  /** Call at the first line of data. Its commas are decimal marks unless nothing else parts its numbers. */
  detectSeparator(): void {
    const text = this.peekText();
    this.#commasSeparate = text.includes(',') && !/[\d.]["\s;]+[-+\d.]|\d",/.test(text);
  }

  /** The number at the cursor times a power of ten, correctly rounded. The whole token must be a number. */
  number(scaleExponent: number): number {
    const bytes = this.#bytes;
    const end = bytes.length;
    const start = this.#at;
    let at = start;
    const sign = bytes[at];
    if (sign === MINUS || sign === PLUS) at++;

    let mantissa = 0;
    let digits = 0;
    let digitsBeforeMark = -1;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) {
        mantissa = mantissa * 10 + (byte - ZERO);
        digits++;
      } else if (digitsBeforeMark < 0 && (byte === POINT || (byte === COMMA && this.#isDecimalComma(at)))) {
        if (byte !== this.#decimalMark) this.#adoptDecimalMark(byte);
        digitsBeforeMark = digits;
      } else break;
    }
    let exponent = scaleExponent + (digitsBeforeMark < 0 ? 0 : digitsBeforeMark - digits);

    if (at < end && (bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      const exponentSign = bytes[++at];
      if (exponentSign === MINUS || exponentSign === PLUS) at++;
      const firstDigit = at;
      let written = 0;
      while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) written = written * 10 + (bytes[at++] - ZERO);
      if (at === firstDigit) digits = 0;
      exponent += exponentSign === MINUS ? -written : written;
    }

    const tokenGoesOn = at < end && (BYTE_CLASS[bytes[at]] === IN_TOKEN || this.#isDecimalComma(at));
    if (digits === 0 || tokenGoesOn || at - start > MAX_TOKEN_BYTES) return this.#unusualNumber(scaleExponent);
    this.#at = at;
    let value: number;
    if (mantissa > Number.MAX_SAFE_INTEGER || exponent < -22 || exponent > 22)
      value = this.#longNumber(start, digits, exponent);
    else value = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
    return sign === MINUS ? -value : value;
  }

  /** Too many digits for one exact operation: the engine's own conversion takes over. */
  #longNumber(start: number, digits: number, exponent: number): number {
    const codes: number[] = [];
    for (let at = start; codes.length < digits; at++) if (this.#bytes[at] >= ZERO) codes.push(this.#bytes[at]);
    const value = Number(`${String.fromCharCode(...codes)}e${exponent}`);
    if (Number.isFinite(value)) return value;
    throw this.error(`${quoted(decodeNarrow(this.#bytes.subarray(start, this.#at)))} is out of range`);
  }

  /** What is left: minus infinity (zero, in dB), typographic minus signs and spaces, and what is no number. */
  #unusualNumber(scaleExponent: number): number {
    const bytes = this.#bytes;
    const start = this.#at;
    let at = start;
    while (at < bytes.length && at - start <= MAX_TOKEN_BYTES && !this.#endsToken(at)) at++;
    this.#at = at;
    const token = decodeNarrow(bytes.subarray(start, at));
    const plain = token.replaceAll('\u2212', '-');
    if (/^-inf(inity)?$/i.test(plain)) return Number.NEGATIVE_INFINITY;
    const parts = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+))(?:[de]([-+]?\d{1,3}))?$/i.exec(plain);
    const value = parts ? Number(`${parts[1].replace(',', '.')}e${Number(parts[2] ?? 0) + scaleExponent}`) : Number.NaN;
    if (Number.isFinite(value) && at - start <= MAX_TOKEN_BYTES) return value;
    if (token.includes('\0')) throw this.error('this is not text: the file is damaged, or is not a Touchstone file');
    const grouped = /^[-+]?\d+([.,']\d+){2,}$/.test(plain);
    throw this.error(`${quoted(token)} is not a number${grouped ? ': write it without thousands separators' : ''}`);
  }

  #endsToken(at: number): boolean {
    const byte = this.#bytes[at];
    if (byte === 0xa0 || (byte === 0xc2 && this.#bytes[at + 1] === 0xa0)) return true;
    return BYTE_CLASS[byte] !== IN_TOKEN && !this.#isDecimalComma(at);
  }

  #isDecimalComma(at: number): boolean {
    const bytes = this.#bytes;
    return bytes[at] === COMMA && !this.#commasSeparate && bytes[at + 1] >= ZERO && bytes[at + 1] <= ZERO + 9;
  }

  #adoptDecimalMark(byte: number): void {
    if (this.#decimalMark !== 0)
      throw this.error(
        'the data has both points and commas in its numbers: use one decimal mark and no thousands separators',
      );
    this.#decimalMark = byte;
  }

  #endOfText(): number {
    let at = this.#at;
    while (at < this.#bytes.length && BYTE_CLASS[this.#bytes[at]] !== ENDS_LINE) at++;
    return at;
  }

  #takeComment(): void {
    const bytes = this.#bytes;
    const start = this.#at + 1;
    let at = start;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    this.#at = at;
    if (this.comments.length >= MAX_COMMENTS) return;
    const text = decodeNarrow(bytes.subarray(start, Math.min(at, start + 4 * MAX_COMMENT_LENGTH)));
    const comment = printable(text.slice(0, MAX_COMMENT_LENGTH)).trim();
    if (comment !== '') this.comments.push(comment);
  }
}
