import type { SettingsChange } from '../../../app/bench/analyzer.ts';
import { formatHz } from '../../../app/rf/quantity.ts';
import type { Span } from '../checks.ts';
import { Refusal } from '../driver.ts';

export interface SpanLimits {
  leastHz: number;
  mostHz: number;
  mostPoints: number;
}

/** A NanoVNA takes any number without complaint, so the rounding and clamping that other analyzers do is done here. */
export function changedSpan(now: Span, change: SettingsChange, { leastHz, mostHz, mostPoints }: SpanLimits): Span {
  const within = (value: number, least: number, most: number): number =>
    Math.min(Math.max(Math.round(value), least), most);
  const startHz = within(change.startHz ?? now.startHz, leastHz, mostHz);
  const stopHz = within(change.stopHz ?? now.stopHz, leastHz, mostHz);
  const points = within(change.points ?? now.points, 2, mostPoints);
  if (stopHz - startHz < points - 1)
    throw new Refusal(
      `This analyzer sweeps upwards between ${formatHz(leastHz, 3)} and ${formatHz(mostHz, 3)}, in steps of 1 Hz or more.`,
    );
  return { startHz, stopHz, points };
}
