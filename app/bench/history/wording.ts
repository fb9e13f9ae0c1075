import type { Action } from '../../design/actions.ts';
import type { Spec } from '../../design/spec.ts';
import { formatHz } from '../../rf/quantity.ts';
import type { PrototypeState } from './standing.ts';

export const ACTION_NAMES: Record<Action, string> = {
  cut: 'Cut',
  'add-solder': 'Add solder',
  'remove-solder': 'Remove solder',
  'add-capacitance': 'Add capacitance',
  'remove-capacitance': 'Remove capacitance',
  'replace-capacitor': 'Replace capacitor',
  touch: 'Touch',
};

export const STATE_NAMES: Record<PrototypeState, string> = {
  new: 'New',
  pass: 'Pass',
  fail: 'Fail',
  incomplete: 'Incomplete',
  stale: 'Stale',
};

export function describeSpec(spec: Spec): string {
  return `${formatHz(spec.centerHz)}, ${formatHz(spec.bandwidthHz)} wide, order ${spec.order}`;
}
