// A bandstop ladder has one pole for each branch, however the branches are tuned. Counting poles gives the order.
import type { Sweep, Trace } from '../../rf/sweep.ts';
import { type Stopband, sampleStopband } from './stopband.ts';
import { vectorFit } from './vector-fitting.ts';

const POLE_COUNT = {
  /** One more than a spec allows, so that the highest order shows its plateau too. */
  most: 12,
  /** A pole that the filter has cuts the misfit by this factor at least; one that fits noise, by a few percent. */
  leastGain: 2,
  /** In linear S. Under this, further poles only fit a computed file's rounding and dispersion. */
  exactRms: 2e-5,
  /** In linear S. A plateau above this is not noise: the response is no rational function of few poles. */
  mostRms: 0.01,
  /** Wider than this share of its centre, a stopband's lines bring poles of their own. */
  widestStopband: 0.25,
};

export interface PoleCount {
  order: number;
  /** The sum of the poles' half-widths, which the branches' slopes fix whatever their tuning. */
  totalHalfWidthHz: number;
}

/** The number of poles after which the misfit stops falling. Null where it shows no such knee. */
export function countPoles(sweep: Sweep, s21: Trace, stopband: Stopband): PoleCount | null {
  const widthHz = stopband.toHz - stopband.fromHz;
  if (widthHz > POLE_COUNT.widestStopband * stopband.centerHz) return null;
  const { x, traces, halfSpanHz } = sampleStopband(sweep, s21, stopband);
  const most = Math.min(POLE_COUNT.most, Math.floor(x.length / 3) - 3);
  const fits = Array.from({ length: most + 1 }, (_, count) => vectorFit(x, traces, count, widthHz / 2 / halfSpanHz));
  const floorRms = Math.max(Math.min(...fits.map(({ rms }) => rms)), POLE_COUNT.exactRms);
  const order = fits.findIndex(({ rms }) => rms < POLE_COUNT.leastGain * floorRms);
  if (order < 1 || order === most || floorRms > POLE_COUNT.mostRms) return null;
  return { order, totalHalfWidthHz: halfSpanHz * fits[order].poles.reduce((sum, { im }) => sum + im, 0) };
}
