import { computed, effect, signal } from '@preact/signals';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CaptureRow, ReplayFrame, ReplayState } from '../../app/bench/replay/views.ts';
import { api, feeds } from '../client.ts';
import { attempt, remembered } from '../controls/index.ts';

// The place in the series is kept here, so that it survives a visit to another screen.
export const position = signal(0);
export const playing = signal(false);
/** Null compares each capture with the one before. */
export const baselineId = signal<number | null>(null);
export const capturesPerSecond = remembered('replay.capturesPerSecond', 2);

const rows = computed((): CaptureRow[] => feeds.replay.state.value?.rows ?? []);

export function seek(index: number): void {
  playing.value = false;
  position.value = Math.max(0, Math.min(Math.round(index), rows.peek().length - 1));
}

export function togglePlaying(): void {
  if (!playing.value && position.value >= rows.value.length - 1) position.value = 0;
  playing.value = !playing.value && rows.value.length > 1;
}

let seen = { opening: 0, count: 0 };

/** A new series starts at its first capture; a watched one stays at its newest unless the user has gone back. */
effect(() => {
  const state = feeds.replay.state.value;
  if (!state) return;
  const count = state.rows.length;
  if (state.opening !== seen.opening) {
    baselineId.value = null;
    seek(state.watch ? count : 0);
  } else if (state.watch && count > seen.count && position.peek() >= seen.count - 1) seek(count);
  seen = { opening: state.opening, count };
});

/** The capture in view. One request is under way at a time, so scrubbing skips captures and never queues them. */
export function useFrame(state: ReplayState, row: CaptureRow): ReplayFrame | null {
  const request = { id: row.id, baselineId: baselineId.value };
  const baseline = state.rows.find(({ id }) => id === request.baselineId);
  const wanted = JSON.stringify([request, state.revision, row.fit, baseline?.fit]);
  const [loaded, setLoaded] = useState<{ key: string; frame: ReplayFrame | null }>({ key: '', frame: null });
  const busy = useRef(false);
  useEffect(() => {
    if (busy.current || loaded.key === wanted) return;
    busy.current = true;
    void attempt(() => api.replay.frame(request)).then((frame) => {
      busy.current = false;
      setLoaded({ key: wanted, frame: frame ?? null });
    });
  }, [wanted, loaded]);
  return row.problem === null ? loaded.frame : null;
}

/** Moves on only from a capture that has been shown in full, so that playing skips none. */
export function usePlayback(shown: boolean): void {
  const index = position.value;
  useEffect(() => {
    if (!playing.value || !shown) return;
    const timer = setTimeout(() => {
      if (index + 1 >= rows.value.length - 1) seek(index + 1);
      else position.value = index + 1;
    }, 1000 / capturesPerSecond.value);
    return () => clearTimeout(timer);
  }, [playing.value, shown, index, capturesPerSecond.value]);
}
