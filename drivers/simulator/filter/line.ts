import { Complex } from '../complex.ts';
import type { Branch } from './circuit.ts';

/** sinh and cosh of (nepers + j radians). */
export function hyperbolic(nepers: number, radians: number): { sinh: Complex; cosh: Complex } {
  const sinh = Math.sinh(nepers);
  const cosh = Math.sqrt(1 + sinh * sinh);
  const sin = Math.sin(radians);
  const cos = Math.cos(radians);
  return { sinh: new Complex(sinh * cos, cosh * sin), cosh: new Complex(cosh * cos, sinh * sin) };
}

export function lineRadians(branch: Branch, omega: number): number {
  return (omega * (branch.lengthM + branch.tapeM)) / branch.velocityMPerS;
}

/** A resonator's line with its loss, and the admittance across its open end. */
export function lossyLine(branch: Branch, omega: number): { sinh: Complex; cosh: Complex; openEnd: Complex } {
  const radians = lineRadians(branch, omega);
  const { sinh, cosh } = hyperbolic(radians / (2 * branch.q), radians);
  return { sinh, cosh, openEnd: new Complex(branch.leakSiemens, omega * branch.ferruleF) };
}
