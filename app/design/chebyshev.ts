import type { Spec } from './spec.ts';

export interface Span {
  fromHz: number;
  toHz: number;
}

/** Element values g₁…g_N of the Chebyshev lowpass prototype. Odd orders only, which end in equal terminations. */
export function prototypeValues(order: number, rippleDb: number): number[] {
  const beta = -Math.log(Math.tanh((rippleDb * Math.LN10) / 40));
  const gamma = Math.sinh(beta / (2 * order));
  const a = (k: number): number => Math.sin(((2 * k - 1) * Math.PI) / (2 * order));
  const b = (k: number): number => gamma ** 2 + Math.sin((k * Math.PI) / order) ** 2;
  const g = [(2 * a(1)) / gamma];
  for (let k = 2; 2 * k <= order + 1; k++) g.push((4 * a(k - 1) * a(k)) / (b(k - 1) * g[k - 2]));
  return mirrored(g, order);
}

/** A symmetric list of `length` entries from its first half. */
export function mirrored<T>(half: ArrayLike<T>, length: number): T[] {
  return Array.from({ length }, (_, index) => half[Math.min(index, length - 1 - index)]);
}

/** The stopband's edges: a bandwidth apart, with the centre as their geometric mean (the paper's Eqs. 8 and 9). */
export function bandEdges(band: { centerHz: number; bandwidthHz: number }): { lowerHz: number; upperHz: number } {
  const lowerHz = Math.hypot(band.centerHz, band.bandwidthHz / 2) - band.bandwidthHz / 2;
  return { lowerHz, upperHz: lowerHz + band.bandwidthHz };
}

/** Three bandwidths each way, short of 0 Hz and of the branches' next resonance. */
export function passbandSpan(spec: Spec): Span {
  const { lowerHz, upperHz } = bandEdges(spec);
  const usableHz = Math.max((spec.branchKind === 'stub' ? 1.65 : 1.5) * spec.centerHz, 1.15 * upperHz);
  return {
    fromHz: Math.max(spec.centerHz - 3 * spec.bandwidthHz, lowerHz / 2),
    toHz: Math.min(spec.centerHz + 3 * spec.bandwidthHz, usableHz),
  };
}
