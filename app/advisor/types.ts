import type { Action } from '../design/actions.ts';
import type { Verdict } from '../design/mask.ts';
import type { Spec } from '../design/spec.ts';
import type { Sweep } from '../rf/sweep.ts';

export interface BranchFit {
  hz: number;
  /** One standard deviation, what the model leaves out included. */
  sigmaHz: number;
  slopeOhm: number;
  sigmaSlopeOhm: number;
  q: number;
  sigmaQ: number;
}

/** A small reversible act that would settle an ambiguous fit. */
export interface Probe {
  branch: number;
  instruction: string;
}

export interface Fit {
  status: 'ok' | 'ambiguous' | 'no-fit';
  /** Why it is not ok. */
  reason: string | null;
  /** Distance between model and data, in linear S. Null where no model was fitted. */
  rms: number | null;
  /** From analyzer port 1. Empty for a no-fit. */
  branches: BranchFit[];
  probe: Probe | null;
}

export interface PlannedStep {
  /** From 1, at analyzer port 1. */
  branch: number;
  action: Action;
  /** Positive raises the branch. */
  shiftHz: number;
  /** The new value, for `replace-capacitor`. */
  capacitanceF?: number;
  /** The estimated physical size, in this technician's hands: length for a cut, capacitance otherwise. */
  amount: { value: number; unit: 'm' | 'F' } | null;
  purpose: 'frequency' | 'bandwidth' | 'probe';
  /** The whole instruction, ready to show. */
  sentence: string;
}

/** Where a branch should end up, and the zone around it in which the mask is still met. */
export interface Target {
  hz: number;
  fromHz: number;
  toHz: number;
}

export interface Advice {
  /** Of the measured sweep, never of the model. */
  verdict: Verdict;
  fit: Fit;
  /** The response is disturbed, as `reason` says. The fit may follow it; the step is from before, and must not be acted on. */
  waiting: boolean;
  /** Null on a pass, or with a `reason`. */
  next: PlannedStep | null;
  reason: string | null;
  /** All the steps that remain, `next` first. */
  plan: PlannedStep[];
  /** One for each branch; empty without a fit. */
  targets: Target[];
  /** The model's margin once the plan is carried out. */
  plannedMarginDb: number | null;
  /** Computed responses: the fitted model, and the model after `next`. */
  fitted: Sweep | null;
  predicted: Sweep | null;
  /** Such as: another branch moved than the one logged. */
  notices: string[];
}

export interface StepEvent {
  kind: 'step';
  id: number;
  branch: number;
  action: Action;
  /** The shift that was asked for. */
  shiftHz: number | null;
  /** Metres for a cut, farads otherwise; for `replace-capacitor`, the new value. */
  amount: number | null;
  operator: string | null;
}

export interface CaptureEvent {
  kind: 'capture';
  id: number;
}

/** The log as it stands after corrections, oldest first. */
export type HistoryEvent = StepEvent | CaptureEvent;

/** What the advisor has learnt from a history so far. Opaque to callers, and safe to lose. */
export type Memory = string;

/** What became of each entry of the log. */
export interface Trail {
  captures: { id: number; fit: Fit }[];
  steps: { id: number; achievedShiftHz: number | null; notice: string | null }[];
  /** Effective length cut off each resonator, to set against the spec's cut budget. */
  cutUsedM: number[];
}

/** What one step showed of a technician's hand. */
export interface Lesson {
  operator: string | null;
  action: Action;
  /** The achieved shift over the one asked for, or over the one that the logged amount should give. */
  measure: 'shift' | 'amount';
  ratio: number;
}

export interface StudyRequest {
  spec: Spec;
  events: HistoryEvent[];
  /** The sweeps that `capturesNeeded` names, by capture id. */
  sweeps: Map<number, Sweep>;
  /** Those among them that were taken without error correction. */
  uncorrected?: number[];
  memory: Memory | null;
  /** Who will carry out the advice. */
  operator: string | null;
  /** The lessons of other prototypes, oldest first. */
  experience?: Lesson[];
}

export interface Study {
  /** Null before the first capture. */
  advice: Advice | null;
  trail: Trail;
  memory: Memory;
  /** This prototype's own. */
  lessons: Lesson[];
}
