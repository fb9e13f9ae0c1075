/** The normal distribution function, to within 2e-4, by its logistic approximation. */
export function chanceBelow(sigmas: number): number {
  return 1 / (1 + Math.exp(-1.5957691 * sigmas * (1 + 0.044715 * sigmas * sigmas)));
}
