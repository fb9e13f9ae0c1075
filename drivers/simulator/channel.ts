import { linearAxis, PARAMETERS, type Parameter, type Sweep, type Trace } from '../../app/rf/sweep.ts';
import type { Traces } from './scattering.ts';
import { type Device, uncorrected } from './test-set.ts';

export interface Stimulus {
  startHz: number;
  stopHz: number;
  points: number;
  spacing: 'linear' | 'logarithmic' | 'cw';
  ifBandwidthHz: number;
  powerDbm: number;
  averaging: boolean;
  averages: number;
}

export type NumericSetting = Exclude<keyof Stimulus, 'spacing' | 'averaging'>;

export type Correction = 'corrected' | 'interpolated' | 'uncorrected';

export type Range = readonly [least: number, most: number];

/** What a model's hardware can do. */
export interface Limits {
  hz: Range;
  points: Range;
  /** The bandwidths that it has, rising. A request is rounded up to one of them. */
  ifBandwidthsHz: readonly number[];
  powerDbm: Range;
}

interface Measurement {
  hz: Float64Array;
  corrected: Traces;
  raw?: Traces;
  swept: readonly Parameter[];
}

/** A calibration can be interpolated this many times below its start and above its stop; beyond, it goes off. */
const CALIBRATED_BEYOND = 4;

function clamp(value: number, [least, most]: Range): number {
  return Math.min(Math.max(value, least), most);
}

/** The measuring part of an analyzer, whatever language it speaks: stimulus, calibration and sweeps. */
export class Channel {
  readonly limits: Limits;
  device: Device;
  correctionOn = true;
  readonly #sweepMs: number;
  #stimulus: Stimulus;
  #calibratedAt: Stimulus;
  #latest: Measurement | null = null;
  #running: Promise<void> | null = null;

  constructor(limits: Limits, device: Device, sweepMs: number) {
    this.limits = limits;
    this.device = device;
    this.#sweepMs = sweepMs;
    this.#stimulus = this.#calibratedAt = this.#presetStimulus();
  }

  get stimulus(): Readonly<Stimulus> {
    return this.#stimulus;
  }

  get sweeping(): boolean {
    return this.#running !== null;
  }

  get sweepSeconds(): number {
    return Math.max(this.#sweepMs, 1) / 1000;
  }

  get correction(): Correction {
    if (!this.correctionOn || this.#beyondCalibration()) return 'uncorrected';
    const same = (['startHz', 'stopHz', 'points', 'spacing'] as const).every(
      (setting) => this.#stimulus[setting] === this.#calibratedAt[setting],
    );
    return same ? 'corrected' : 'interpolated';
  }

  /** The last sweep's true values, before any error box and any fault. */
  get lastSweep(): Sweep | null {
    return this.#latest && { hz: this.#latest.hz, z0Ohm: 50, traces: this.#latest.corrected };
  }

  /** Rounds and clamps without a word, as instruments do. A start above the stop drags the stop along. */
  change(changes: Partial<Stimulus>): void {
    const wanted = { ...this.#stimulus, ...changes };
    const { hz, points, ifBandwidthsHz, powerDbm } = this.limits;
    const startHz = clamp(Math.round(wanted.startHz), hz);
    const stopHz = clamp(Math.round(wanted.stopHz), hz);
    this.#stimulus = {
      ...wanted,
      startHz: changes.startHz === undefined ? Math.min(startHz, stopHz) : startHz,
      stopHz: changes.startHz === undefined ? stopHz : Math.max(startHz, stopHz),
      points: clamp(Math.round(wanted.points), points),
      ifBandwidthHz: ifBandwidthsHz.find((offered) => offered >= wanted.ifBandwidthHz) ?? Math.max(...ifBandwidthsHz),
      powerDbm: clamp(wanted.powerDbm, powerDbm),
      averages: clamp(Math.round(wanted.averages), [1, 999]),
    };
    this.#latest = null;
  }

  /** The user calibrates at the present sweep. */
  calibrate(): void {
    this.#calibratedAt = this.#stimulus;
    this.correctionOn = true;
  }

  preset(): void {
    this.change(this.#presetStimulus());
    this.correctionOn = false;
  }

  axis(): Float64Array {
    const { startHz, stopHz, points, spacing } = this.#stimulus;
    if (spacing === 'logarithmic') return linearAxis(0, 1, points).map((part) => startHz * (stopHz / startHz) ** part);
    return linearAxis(startHz, spacing === 'cw' ? startHz : stopHz, points);
  }

  /** Starts a sweep. The device is seen as it is now, though the data is whole only once `finished` resolves. */
  trigger(parameters: readonly Parameter[] = PARAMETERS, hz = this.axis()): void {
    this.#measure(parameters, hz);
    const running = new Promise<void>((resolve) => {
      const finish = (): void => {
        if (this.#running === running) this.#running = null;
        resolve();
      };
      if (this.#sweepMs > 0) setTimeout(finish, this.#sweepMs);
      else setImmediate(finish);
    });
    this.#running = running;
  }

  async finished(): Promise<void> {
    while (this.#running) await this.#running;
  }

  /** While an analyzer runs free, each read finds another sweep. */
  freeRun(parameters: readonly Parameter[] = PARAMETERS): void {
    if (!this.#running) this.#measure(parameters, this.axis());
  }

  /** Points that have not been measured hold the filler: all of them without a sweep, half in the middle of one. */
  read(parameter: Parameter, filler: number, raw = false): Trace {
    const latest = this.#latest;
    if (!latest?.swept.includes(parameter)) return new Float64Array(2 * this.#stimulus.points).fill(filler);
    let traces = latest.corrected;
    if (raw || this.correction === 'uncorrected') traces = latest.raw ??= uncorrected(latest.hz, latest.corrected);
    const trace = traces[parameter];
    return this.#running ? trace.slice().fill(filler, 2 * Math.floor(latest.hz.length / 2)) : trace;
  }

  #measure(swept: readonly Parameter[], hz: Float64Array): void {
    const { traces } = this.device(hz);
    const { averaging, averages } = this.#stimulus;
    const before = averaging && this.#latest?.hz.length === hz.length ? this.#latest.corrected : null;
    const corrected = {} as Traces;
    for (const parameter of PARAMETERS) {
      const now = traces[parameter] ?? new Float64Array(2 * hz.length);
      corrected[parameter] = before?.[parameter].map((old, at) => old + (now[at] - old) / averages) ?? now;
    }
    this.#latest = { hz, corrected, swept };
  }

  #beyondCalibration(): boolean {
    const { startHz, stopHz } = this.#calibratedAt;
    return this.#stimulus.startHz < startHz / CALIBRATED_BEYOND || this.#stimulus.stopHz > stopHz * CALIBRATED_BEYOND;
  }

  #presetStimulus(): Stimulus {
    const [startHz, stopHz] = this.limits.hz;
    const points = clamp(201, this.limits.points);
    return {
      startHz,
      stopHz,
      points,
      spacing: 'linear',
      ifBandwidthHz: 1e4,
      powerDbm: -5,
      averaging: false,
      averages: 1,
    };
  }
}
