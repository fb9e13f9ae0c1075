import type { Signal } from '@preact/signals';
import { measuredParameters, type Sweep } from '../../app/rf/sweep.ts';
import { type Band, indexAfter } from '../../app/rf/thin.ts';
import { type Marker, markerPoint } from './markers.ts';

const MOST_MARKERS = 6;
/** A key held down crosses the band in view in about this many steps, however many points it has. */
const NUDGES_ACROSS = 500;

export interface MarkerEditor {
  markers: Marker[];
  full: boolean;
  set(markers: Marker[]): void;
  /** In the middle of the band in view, or searching it. */
  add(search: Marker['search']): void;
  /** This and `nudge` move the newest marker that is not searching. */
  moveTo(hz: number): void;
  nudge(direction: 1 | -1): void;
}

export function markerEditor(setting: Signal<Marker[]>, sweep: Sweep | null, band: Band): MarkerEditor {
  const markers = setting.value;
  const full = markers.length >= MOST_MARKERS;
  const movable = markers.findLastIndex(({ search }) => search === 'fixed');
  const set = (changed: Marker[]): void => {
    if (sweep) setting.value = changed;
  };
  const add = (search: Marker['search'], hz = (band.fromHz + band.toHz) / 2): void => {
    if (!sweep || full) return;
    set([...markers, { parameter: sweep.traces.S21 ? 'S21' : measuredParameters(sweep)[0], search, hz, band }]);
  };
  const moveTo = (hz: number): void =>
    movable < 0 ? add('fixed', hz) : set(markers.with(movable, { ...markers[movable], hz }));
  const nudge = (direction: 1 | -1): void => {
    if (!sweep || movable < 0) return;
    const { hz } = sweep;
    const stride = Math.ceil((indexAfter(hz, band.toHz) - indexAfter(hz, band.fromHz) + 1) / NUDGES_ACROSS);
    moveTo(hz[Math.min(Math.max(markerPoint(markers[movable], sweep) + direction * stride, 0), hz.length - 1)]);
  };
  return { markers, full, set, add, moveTo, nudge };
}
