import { messageOf } from '../../rf/errors.ts';
import type { Network } from '../../rf/touchstone/network.ts';
import { readTouchstone } from '../../rf/touchstone/read.ts';
import type { FileFacts } from './capture-file.ts';

/** A file of a series. One that cannot be read keeps its place, with the cause. */
export type LoadedFile = FileFacts & ({ network: Network; problem: null } | { network: null; problem: string });

export function unreadableFile({ name, takenAtMs }: FileFacts, problem: string): LoadedFile {
  return { name, takenAtMs, network: null, problem };
}

export function loadFile({ name, takenAtMs }: FileFacts, bytes: Uint8Array): LoadedFile {
  try {
    return { name, takenAtMs, network: readTouchstone(bytes, name), problem: null };
  } catch (error) {
    return unreadableFile({ name, takenAtMs }, messageOf(error));
  }
}

export const MAX_SERIES_FILES = 5000;
/** Counted in two-port points: a four-port's point weighs four. */
const MAX_SERIES_POINTS = 5_000_000;

/** Why these files are too much to hold at once, if they are. */
export function excessOf(files: LoadedFile[]): string | null {
  if (files.length > MAX_SERIES_FILES) return `A series is limited to ${MAX_SERIES_FILES} files.`;
  const points = files.reduce(
    (sum, { network }) => sum + (network ? (network.hz.length * network.s.length) / 4 : 0),
    0,
  );
  return points > MAX_SERIES_POINTS ? `A series is limited to ${MAX_SERIES_POINTS / 1e6} million points in all.` : null;
}
