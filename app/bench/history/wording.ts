import type { Action } from '../../design/actions.ts';
import type { Spec } from '../../design/spec.ts';
import { formatHz, formatQuantity, formatSigned } from '../../rf/quantity.ts';
import type { Reading } from '../reading.ts';
import type { Prototype } from '../store.ts';
import type { CaptureHeading, Entry, Step } from './entries.ts';
import type { PrototypeState } from './standing.ts';
import { amountUnit } from './step.ts';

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

export function describeName({ name, simulated }: Prototype): string {
  return simulated ? `${name} (simulated)` : name;
}

export function describeSpec(spec: Spec): string {
  return `${formatHz(spec.centerHz)}, ${formatHz(spec.bandwidthHz)} wide, order ${spec.order}`;
}

export const STALE_EXPLANATION = 'The filter or its limits have changed since the last capture.';
/** Stands in a table for a value that is not known. */
export const UNKNOWN = '–';

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

/** In this machine's time zone: 2026-03-02 14:05:09. */
export function formatTime(atMs: number): string {
  const at = new Date(atMs);
  const date = [at.getFullYear(), at.getMonth() + 1, at.getDate()].map(twoDigits).join('-');
  return `${date} ${[at.getHours(), at.getMinutes(), at.getSeconds()].map(twoDigits).join(':')}`;
}

export function formatMegahertz(hz: number | undefined): string {
  return hz === undefined ? UNKNOWN : `${(hz / 1e6).toFixed(2)} MHz`;
}

export function formatShift(shiftHz: number | null): string {
  return shiftHz === null ? UNKNOWN : `${formatSigned(Math.round(shiftHz / 1e4) / 100)} MHz`;
}

export function formatMargin(marginDb: number | null): string {
  return marginDb === null ? UNKNOWN : `${formatSigned(marginDb)} dB`;
}

export function formatAmount({ action, amount }: Step): string {
  return amount === null ? UNKNOWN : formatQuantity(amount, amountUnit(action));
}

export function formatCutUsed(usedM: number, budgetM: number): string {
  const over = usedM > budgetM ? ', over budget' : '';
  return `${(usedM * 1e3).toFixed(2)} of ${(budgetM * 1e3).toFixed(2)} mm${over}`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function nameStep({ action, branch }: Step): string {
  return `${ACTION_NAMES[action]}, resonator ${branch}`;
}

export function describeStep(step: Step): string {
  const sizes = [formatShift(step.shiftHz), formatAmount(step)].filter((size) => size !== UNKNOWN);
  return [nameStep(step), ...sizes].join(', ');
}

export function describeVerdict({ verdict, marginDb }: Pick<CaptureHeading, 'verdict' | 'marginDb'>): string {
  return marginDb === null ? STATE_NAMES[verdict] : `${STATE_NAMES[verdict]}, margin ${formatMargin(marginDb)}`;
}

export function describeEntry(entry: Entry): string {
  switch (entry.kind) {
    case 'capture':
      return `Capture${entry.simulated ? ' (simulated)' : ''}: ${describeVerdict(entry)}`;
    case 'step':
      return describeStep(entry);
    case 'note':
      return 'Note';
    case 'limits':
      return entry.limits
        ? `Limits changed: ${counted(entry.limits.length, 'limit')}`
        : 'Limits derived from the design';
    case 'serial':
      return entry.serial === null ? 'Serial removed' : `Serial set to ${entry.serial}`;
    case 'correction':
      return `Corrects #${entry.targetId} to: ${describeStep(entry.step)}${entry.doneBy ? `, by ${entry.doneBy}` : ''}`;
    case 'void':
      return `Voids #${entry.targetId}`;
  }
}

/** The free text that goes with an entry. */
export function remarkOf(entry: Entry): string | null {
  if (entry.kind === 'step' || entry.kind === 'note') return entry.note;
  if (entry.kind === 'correction') return [entry.step.note, entry.reason].filter(Boolean).join(' · ') || null;
  return entry.kind === 'serial' ? null : entry.reason;
}

/** Where a capture came from, as labelled lines. */
export function provenanceOf(reading: Reading): [label: string, text: string][] {
  const { sweep, settings } = reading;
  const span = `${formatHz(sweep.hz[0])} to ${formatHz(sweep.hz[sweep.hz.length - 1])}, ${sweep.hz.length} points`;
  const setUp = [
    settings?.ifBandwidthHz != null && `IF bandwidth ${formatHz(settings.ifBandwidthHz)}`,
    settings?.powerDbm != null && formatQuantity(settings.powerDbm, 'dBm'),
    settings !== null && settings.averages > 1 && `${settings.averages} averages`,
  ];
  return [
    [reading.source === 'file' ? 'File' : 'Instrument', reading.instrument],
    ['Taken', formatTime(reading.takenAtMs)],
    ['Sweep', [span, ...setUp.filter(Boolean)].join(', ')],
    ['Calibration', reading.calibration],
  ];
}
