/** What writers say only in comments. */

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

/** Anritsu marks the whole file; Keysight marks each parameter, as "S21:NONE(--)", "S21:SOLT2(OFF)" or "S21(Off)". */
export function saysUncorrected(comments: string[], parameterNames: string[]): boolean {
  const mark = new RegExp(`^RAW\\.DATA\\b|\\b(${parameterNames.join('|')})(:NONE\\(|(:\\w+)?\\(OFF\\b)`, 'i');
  return comments.some((comment) => mark.test(comment));
}
