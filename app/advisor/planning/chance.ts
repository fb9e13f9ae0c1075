/** The normal distribution function, to within 2e-4, by its logistic approximation. */
export function chanceBelow(sigmas: number): number {
  return 1 / (1 + Math.exp(-1.5957691 * sigmas * (1 + 0.044715 * sigmas * sigmas)));
}

/** Of a normal distribution with mean zero. */
export function normalDensity(value: number, sigma: number): number {
  return Math.exp(-0.5 * (value / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
}
