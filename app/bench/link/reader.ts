import { at, magnitude } from '../../rf/calibration/complex.ts';
import { correct } from '../../rf/calibration/error-model.ts';
import { sameFrequencies } from '../../rf/calibration/resample.ts';
import type { Analyzer, Measurement, SettingsChange } from '../analyzer.ts';
import type { Reading, SweepSettings } from '../reading.ts';
import { MovingAverage } from './average.ts';
import type { CalibrationSummary, Calibrations, FittingCalibration } from './calibrations.ts';

const DAY_MS = 24 * 3600 * 1000;
/** A return loss of 20 dB. */
const GOOD_LOAD_MATCH = 0.1;

interface Choice {
  identity: string;
  hz: Float64Array;
  fitting: FittingCalibration | null;
  warnings: string[];
}

/** Turns an analyzer's sweeps into readings: averaged, corrected where they come raw, and honestly labelled. */
export class Reader {
  /** How many sweeps the bench averages. */
  averages = 1;
  /** How many it had for the last reading. */
  averaged = 0;
  /** The bench's own calibration, where the last reading had one. */
  applied: CalibrationSummary | null = null;
  readonly #analyzer: Analyzer;
  readonly #calibrations: Calibrations;
  readonly #average = new MovingAverage();
  #averageOf = '';
  #choice: Choice | null = null;

  constructor(analyzer: Analyzer, calibrations: Calibrations) {
    this.#analyzer = analyzer;
    this.#calibrations = calibrations;
  }

  /** An analyzer without a sweep of its own starts from the one that it was last calibrated for. */
  async start(change: SettingsChange = {}): Promise<void> {
    const { hasOwnSweep, identity } = this.#analyzer.info;
    const [newest] = hasOwnSweep ? [] : this.#calibrations.list(identity);
    const { startHz = newest?.startHz, stopHz = newest?.stopHz, points = newest?.points } = change;
    const wanted = { ...change, startHz, stopHz, points };
    if (Object.values(wanted).some((value) => value !== undefined)) await this.#analyzer.configure(wanted);
  }

  /** For when the stored calibrations have changed, or something else has been connected. */
  startAfresh(): void {
    this.#choice = null;
    this.#average.restart();
  }

  async read(): Promise<Reading> {
    const sweepStartedAtMs = Date.now();
    const measurement = await this.#analyzer.sweep();
    const { identity, simulated } = this.#analyzer.info;
    const { settings, calibration } = measurement;
    const averageOf = JSON.stringify([identity, settings, calibration]);
    if (averageOf !== this.#averageOf) this.#average.restart();
    this.#averageOf = averageOf;
    const { sweep, startedAtMs, count } = this.#average.add(measurement.sweep, sweepStartedAtMs, this.averages);
    const choice = calibration === 'uncorrected' ? this.#choose(identity, sweep.hz) : null;
    const fitting = sweep.traces.S11 ? choice?.fitting : null;
    this.averaged = count;
    this.applied = fitting?.summary ?? null;
    return {
      sweep: fitting ? correct(sweep, fitting.model) : sweep,
      raw: fitting ? sweep : null,
      source: simulated ? 'simulated' : 'analyzer',
      instrument: identity,
      settings: { ...settings, averages: settings.averages * count },
      calibration: fitting ? (fitting.interpolated ? 'interpolated' : 'corrected') : calibration,
      takenAtMs: startedAtMs,
      comments: [],
      warnings: [
        ...(choice?.warnings ?? []),
        ...(fitting ? agingWarnings(fitting.summary, settings) : []),
        ...analyzerWarnings(measurement),
      ],
    };
  }

  #choose(identity: string, hz: Float64Array): Choice {
    if (this.#choice?.identity === identity && sameFrequencies(this.#choice.hz, hz)) return this.#choice;
    const fitting = this.#calibrations.fitting(identity, hz);
    const missing =
      this.#calibrations.list(identity).length > 0
        ? 'No stored calibration fits this sweep, so it is uncorrected and cannot pass. Calibrate for this span.'
        : 'The sweep is uncorrected, so it cannot pass. Calibrate first.';
    this.#choice = { identity, hz, fitting, warnings: fitting ? loadMatchWarnings(fitting) : [missing] };
    return this.#choice;
  }
}

/** Without a reverse sweep, the mismatch of port 2 cannot be taken out. */
function loadMatchWarnings({ model }: FittingCalibration): string[] {
  if (model.reverse) return [];
  const sum = model.hz.reduce((total, _, point) => total + magnitude(at(model.forward.loadMatch, point)), 0);
  const match = sum / model.hz.length;
  if (match <= GOOD_LOAD_MATCH) return [];
  return [
    `Port 2 has a return loss of only ${Math.round(-20 * Math.log10(match))} dB, which shows in the passband's S11. ` +
      'Put a 6 dB attenuator on it and calibrate again.',
  ];
}

function agingWarnings({ madeAtMs, powerDbm }: CalibrationSummary, settings: SweepSettings): string[] {
  const days = Math.floor((Date.now() - madeAtMs) / DAY_MS);
  return [
    days >= 1 && `The calibration is ${days === 1 ? 'a day' : `${days} days`} old. Repeat it if a cable has changed.`,
    powerDbm !== settings.powerDbm && `The calibration was made at another power (${powerDbm} dBm).`,
  ].filter((warning) => warning !== false);
}

function analyzerWarnings({ settings, calibration, warnings }: Measurement): string[] {
  return [
    ...warnings,
    calibration === 'unknown' && 'The analyzer does not say whether it is calibrated. Check on its screen.',
    settings.averages > 1 &&
      `The analyzer averages ${settings.averages} sweeps, so its trace may lag behind your work.`,
  ].filter((warning) => warning !== false);
}
