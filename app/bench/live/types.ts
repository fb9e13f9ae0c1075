import type { Advice, PlannedStep } from '../../advisor/types.ts';
import type { Verdict } from '../../design/mask.ts';
import type { Sweep } from '../../rf/sweep.ts';
import type { Step } from '../history/entries.ts';
import type { Reading } from '../reading.ts';
import type { Prototype, StepEntry } from '../store.ts';

export type SourceKind = 'none' | 'practice' | 'analyzer' | 'file';

export interface LiveState {
  prototype: Prototype | null;
  source: SourceKind;
  operator: string | null;
  /** The prototype or the source is being changed. */
  switching: boolean;
  /** A fault of the advisor or of the database, which no call was there to report. */
  problem: string | null;
}

export interface Frame {
  /** Without its raw data. */
  reading: Reading;
  /** Null without a prototype. It must not be shown from `staleAtMs` on. */
  verdict: Verdict | null;
  /** The advice is of a sweep like this one. */
  advised: boolean;
  arrivedAtMs: number;
  /** Null for a file, which does not age. */
  staleAtMs: number | null;
}

export interface Move {
  branch: number;
  shiftHz: number;
}

/** Where a step stands. `moves` are since the sweep before, largest first, and empty where the fit cannot tell. */
export type Work =
  /** The log has changed, and the advisor is reading it. */
  | { phase: 'studying' }
  /** The response is the one stored for the prototype that was on the bench before, named `from`. */
  | { phase: 'left-over'; from: string }
  /** The filter is as it was last seen. */
  | { phase: 'ready'; advised: PlannedStep | null }
  /** It has been worked on, and nothing is logged yet. `advised` is what was advised before that. */
  | { phase: 'changed'; advised: PlannedStep | null; moves: Move[]; asAdvised: boolean }
  /** It is connected the other way round, so its resonators' numbers are not those of the last advice. */
  | { phase: 'turned' }
  /** Steps are logged, and their sweep after is not yet taken. */
  | { phase: 'logged'; steps: Step[]; moves: Move[]; changed: boolean }
  /** A touch has been measured, and the tool is still there. */
  | { phase: 'release'; branch: number };

export interface Guidance {
  advice: Advice | null;
  work: Work;
  /** The key was pressed during a disturbance, and takes effect when that is over. */
  pressed: boolean;
  /** Of the sweep that the advice is for. */
  arrivedAtMs: number;
}

export interface LoggedStep extends StepEntry {
  /** From 1. */
  number: number;
  achievedShiftHz: number | null;
  /** Of its sweep after; null until that is taken. */
  marginDb: number | null;
  notice: string | null;
}

export interface LogView {
  /** The latest, newest first. */
  steps: LoggedStep[];
  canUndo: boolean;
  /** The sweep before the last step. */
  previous: Sweep | null;
  cutUsedM: number[];
}

export interface Reference {
  label: string;
  sweep: Sweep;
}
