import type { Action } from '../design/actions.ts';
import type { Spec } from '../design/spec.ts';
import type { Reading } from './reading.ts';

export interface Prototype {
  id: number;
  name: string;
  serial: string | null;
  spec: Spec;
  /** Its captures come from the practice filter. */
  practice: boolean;
  createdAtMs: number;
}

/** Entries of all kinds share one rising sequence of ids. */
interface EntryBase {
  id: number;
  atMs: number;
  operator: string | null;
}

export interface CaptureEntry extends EntryBase {
  kind: 'capture';
}

/** The captures before and after a step in the log are its evidence. */
export interface StepEntry extends EntryBase {
  kind: 'step';
  branch: number;
  action: Action;
  /** The shift that was asked for. */
  shiftHz: number | null;
  /** Metres for a cut, farads otherwise; for `replace-capacitor`, the new value. */
  amount: number | null;
  note: string | null;
}

export interface Store {
  prototype(id: number): Prototype;
  /** Captures and steps as they stand after corrections and voids, oldest first, without sweep data. */
  effectiveLog(prototypeId: number): (CaptureEntry | StepEntry)[];
  reading(captureId: number): Reading;
  /** Results derived from the log, which can be computed again: no export holds them. */
  readCache(prototypeId: number, key: string): string | null;
  writeCache(prototypeId: number, key: string, value: string): void;
  /** The bench's own settings as JSON: preferences, calibrations, the practice filter. */
  readSetting(key: string): unknown;
  writeSetting(key: string, value: unknown): void;
}
