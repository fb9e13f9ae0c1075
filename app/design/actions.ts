/** What can be done to a branch (the paper's section 8), and `touch`: a probe that leaves no trace. */
export const ACTIONS = [
  'cut',
  'add-solder',
  'remove-solder',
  'add-capacitance',
  'remove-capacitance',
  'replace-capacitor',
  'touch',
] as const;
export type Action = (typeof ACTIONS)[number];

/** Which way each action moves a resonance; a new capacitor can go either way. */
export const DIRECTION: Record<Action, 1 | -1 | 0> = {
  cut: 1,
  'add-solder': -1,
  'remove-solder': 1,
  'add-capacitance': -1,
  'remove-capacitance': 1,
  'replace-capacitor': 0,
  touch: -1,
};
