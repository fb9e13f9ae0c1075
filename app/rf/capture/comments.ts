// What writers say only in comments.
import type { Repeat } from '../sweep.ts';
import type { Label } from './network.ts';

const PER_POINT_COMMENT = /^(gamma|port impedance)\s*[-+!\d]/i;
const IMPEDANCE_TOLERANCE = 1e-3;

/** HFSS follows each point with its ports' impedances, as a list of complex values or as a diagonal matrix. */
function impedancesDiffer(comment: string, z0Ohm: number[]): boolean {
  const numbers = (comment.match(/[-+]?\d+\.?\d*(e[-+]?\d+)?/gi) ?? []).map(Number);
  const stride = numbers.length > 2 * z0Ohm.length || numbers[2] === 0 ? 2 * (z0Ohm.length + 1) : 2;
  return z0Ohm.some(
    (ohm, port) => Math.hypot(numbers[stride * port] - ohm, numbers[stride * port + 1]) > IMPEDANCE_TOLERANCE * ohm,
  );
}

export function isUnrenormalised(comments: string[], z0Ohm: number[]): boolean {
  return comments.some(
    (comment) =>
      /\bnot re-?normali[sz]ed/i.test(comment) ||
      (/^port impedance\s*\d/i.test(comment) && impedancesDiffer(comment, z0Ohm)),
  );
}

export function withoutPerPointComments(comments: string[]): string[] {
  return comments.filter((comment) => !PER_POINT_COMMENT.test(comment));
}

/** Under "[Calibration Info]", Copper Mountain follows each corrected parameter's format with a code, as "S11: Re/Im OP". */
function lacksCorrectionCode(comments: string[], names: string): boolean {
  if (!comments.some((comment) => /\[Calibration Info\]/i.test(comment))) return false;
  const bare = new RegExp(`\\b(${names}):\\s*\\w+/\\w+[\\s,;"]*($|S\\d\\d:)`, 'i');
  return comments.some((comment) => bare.test(comment));
}

// Files keep our own comments for good: later releases must still recognise them.
export const UNCORRECTED_COMMENT = 'Calibration: uncorrected';
const REPEAT_COMMENT = /^Second reading of (S\d\d) at ([\d.e+]+) Hz: (-?[\d.]+) dB higher, ([\d.]+) away$/;

/** Ours, Anritsu's and a FieldFox's. */
const UNCORRECTED_FILE = new RegExp(`^(${UNCORRECTED_COMMENT}$|RAW[._]DATA\\b|CORRECTION\\d*[\\s:,;]+OFF\\b)`, 'i');

/** Keysight marks each parameter, as "S21:NONE(--)", "S21:SOLT2(OFF)" or "S21(Off)". */
export function saysUncorrected(comments: string[], parameterNames: string[]): boolean {
  if (comments.some((comment) => UNCORRECTED_FILE.test(comment))) return true;
  if (!comments.some((comment) => /S\d\d[:(]/i.test(comment))) return false;
  const names = parameterNames.join('|');
  const mark = new RegExp(`\\b(${names})(:NONE\\(|(:\\w+)?\\(OFF\\b)`, 'i');
  return comments.some((comment) => mark.test(comment)) || lacksCorrectionCode(comments, names);
}

/** What a file says of single parameters is no longer true once another file has supplied them. */
export function withoutParameterMarks(comments: string[]): string[] {
  return comments.filter((comment) => !/\bS\d\d(:|\(OFF\b)|^Not measured, written|^Second reading of/i.test(comment));
}

/** The surest first: "Measurement: S21", a column's name such as "re:S21", and a line of column names. */
const TRACE_NAMINGS = [
  /\b(?:measurements?|parameter|trace)\s*[:=]\s*S([1-9])([1-9])\b/gi,
  /\b(?:re|im|db|mag|ang):?(?:\w+_)?S([1-9])([1-9])\b/gi,
  /(?<=^(?:freq|stimulus).{0,80})\bS([1-9])([1-9])\b/gi,
];

/** An analyzer saves any one trace as a one-port file, and says which only here. */
export function traceNamedIn(comments: string[]): Label | null {
  for (const naming of TRACE_NAMINGS) {
    const found = comments.flatMap((comment) => [...comment.matchAll(naming)]);
    const ports = new Set(found.map(([, to, from]) => to + from));
    if (ports.size === 1) return { to: Number(found[0][1]), from: Number(found[0][2]) };
  }
  return null;
}

/** Touchstone has one row for a frequency, so a second reading is kept as a comment. */
export function withRepeats(comments: string[], repeats: Repeat[]): string[] {
  const lines = repeats.map(
    ({ parameter, hz, offsetDb, distance }) =>
      `Second reading of ${parameter} at ${hz} Hz: ${offsetDb.toFixed(4)} dB higher, ${distance.toFixed(6)} away`,
  );
  return [...lines, ...comments.filter((comment) => !REPEAT_COMMENT.test(comment))];
}

export function repeatsIn(comments: string[], name: string): NonNullable<Label['repeats']> {
  return comments.flatMap((comment) => {
    const match = REPEAT_COMMENT.exec(comment);
    const [hz, offsetDb, distance] = match?.[1] === name ? match.slice(2).map(Number) : [];
    return Number.isFinite(hz + offsetDb + distance) ? [{ hz, offsetDb, distance }] : [];
  });
}
