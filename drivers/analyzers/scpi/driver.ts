import type { Measurement, SettingsChange } from '../../../app/bench/analyzer.ts';
import type { CalibrationState, SweepSettings } from '../../../app/bench/reading.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import type { Parameter, Sweep, Trace } from '../../../app/rf/sweep.ts';
import { assertAxisMatches, assertUsableSpan, axisMatches, checkedSweep, isBlank } from '../checks.ts';
import { type Abilities, type Driver, keepsChanging, Refusal } from '../driver.ts';
import type { ScpiDialect } from './dialects.ts';
import { Readout } from './readout.ts';
import { unquoted } from './reply.ts';
import type { ScpiSession } from './session.ts';
import { ALL_SETTINGS, writeSettings } from './settings.ts';
import { isSurveyDue, type Survey, survey } from './survey.ts';
import { planTraces, type TracePlan } from './traces.ts';

/** Enough for each of four blank traces to be revived, and for a change at the front panel. */
const SWEEP_ATTEMPTS = 6;

/** Drives every analyzer that a `ScpiDialect` describes. */
export class ScpiDriver implements Driver {
  readonly #session: ScpiSession;
  readonly #dialect: ScpiDialect;
  readonly #readout: Readout;
  #traces!: TracePlan;
  #survey!: Survey;

  constructor(session: ScpiSession, dialect: ScpiDialect) {
    this.#session = session;
    this.#dialect = dialect;
    this.#readout = new Readout(session);
  }

  async attach(): Promise<Abilities> {
    const session = this.#session;
    const { precondition, channels, traces, hold } = this.#dialect;
    // What is in the queue now is from before this connection.
    await session.takeErrors();
    const state = await session.probe(precondition?.query);
    if (precondition && state !== null && !precondition.reply.test(unquoted(state)))
      throw new BenchError(precondition.otherwise);
    const listed = unquoted((await session.probe(channels)) ?? '1').split(',');
    const numbers = listed.map(Number).filter((channel) => Number.isInteger(channel) && channel > 0);
    if (numbers.length === 0) throw new BenchError('The analyzer has no measurement channel. Set one up on it.');
    session.channel = Math.min(...numbers);

    this.#traces = await planTraces(session, traces);
    const parameters = this.#traces.sources.map((source) => source.parameter);
    const [refusal] = await session.takeErrors();
    if (!parameters.includes('S21'))
      throw new BenchError(`The analyzer cannot be set to measure S21${refusal ? `: ${refusal}` : ''}.`);
    await this.#resurvey();
    // Some analyzers give the frequencies only of a selected trace.
    await session.send(...this.#traces.sources[0].select);
    await this.#readout.prepare(this.#dialect, this.#survey);
    for (const setting of hold) await session.borrow(setting);
    await session.complete([]);
    await session.assertNoErrors();
    return { parameters, settable: ALL_SETTINGS, hasOwnSweep: true };
  }

  async sweep(): Promise<Measurement> {
    for (let attempt = 0; attempt < SWEEP_ATTEMPTS; attempt++) {
      const measurement = await this.#trySweep();
      if (measurement) return measurement;
    }
    throw keepsChanging();
  }

  async configure(change: SettingsChange): Promise<SweepSettings> {
    await this.#resurvey();
    const { manualPower } = this.#dialect;
    if (change.powerDbm !== undefined && manualPower && (await this.#session.probe(`${manualPower.header}?`)) !== null)
      await this.#session.borrow(manualPower);
    await writeSettings(this.#session, this.#dialect.settings, this.#survey.settings, change);
    await this.#session.complete([]);
    const [refusal] = await this.#session.takeErrors();
    await this.#resurvey();
    if (refusal) throw new Refusal(`The analyzer refused a setting: ${refusal}.`);
    return this.#survey.settings;
  }

  async handBack(): Promise<void> {
    const session = this.#session;
    const { transport } = session.wire;
    await session.send(...session.visit.undoCommands());
    // The reply shows that all has been carried out. Errors are expected if the analyzer has restarted meanwhile.
    await session.takeErrors();
    if (transport.kind === 'socket' && this.#dialect.local) await session.send(this.#dialect.local);
    await transport.goToLocal();
  }

  /** Null if the set-up changed on the way, so that the data may be of the old one or the new. */
  async #trySweep(): Promise<Measurement | null> {
    const { settings, allowanceMs, segmented, leftOut } = this.#survey;
    await this.#session.sweep(this.#dialect.trigger, allowanceMs);
    const traces: Sweep['traces'] = {};
    for (const source of this.#traces.sources.filter(({ parameter }) => !leftOut.includes(parameter)))
      traces[source.parameter] = await this.#readout.trace(source, settings.points);
    const { hz, correcting } = await this.#readout.conclude(this.#survey);

    const asExpected = correcting === this.#survey.correcting && (segmented || axisMatches(hz, settings));
    if ((!asExpected || isSurveyDue(this.#survey)) && (await this.#resurvey())) return null;
    if (!segmented) assertAxisMatches(hz, settings);
    for (const [parameter, trace] of Object.entries(traces) as [Parameter, Trace][]) {
      if (isBlank(trace) && (await this.#traces.revive(parameter))) return null;
      this.#assertMeasured(parameter, trace);
    }
    const sweep = checkedSweep(hz, traces);
    const calibration: CalibrationState = correcting === false ? 'uncorrected' : this.#survey.calibration;
    const span = segmented ? { startHz: hz[0], stopHz: hz[hz.length - 1], points: hz.length } : {};
    const warnings =
      leftOut.length > 0 ? [`Left out, as the analyzer's calibration does not cover them: ${leftOut.join(', ')}.`] : [];
    return { sweep, settings: { ...settings, ...span }, calibration, warnings };
  }

  #assertMeasured(parameter: Parameter, trace: Trace): void {
    const floor = this.#dialect.unmeasuredBelow;
    if (floor === undefined) return;
    for (let index = 0; index < trace.length; index += 2) {
      if (Math.abs(trace[index]) < floor && Math.abs(trace[index + 1]) < floor)
        throw new BenchError(`The analyzer has not measured ${parameter} at point ${index / 2 + 1}.`);
    }
  }

  /** Reads the set-up again, and says whether it has changed. */
  async #resurvey(): Promise<boolean> {
    const before: Survey | undefined = this.#survey;
    const replanned = before !== undefined && !(await this.#traces.stillHolds());
    if (replanned) this.#traces = await planTraces(this.#session, this.#dialect.traces);
    this.#survey = await survey(this.#session, this.#dialect, this.#traces.sources);
    assertUsableSpan(this.#survey.settings);
    const essence = ({ settings, correcting, calibration, segmented, leftOut }: Survey): string =>
      JSON.stringify([settings, correcting, calibration, segmented, leftOut]);
    return replanned || (before !== undefined && essence(before) !== essence(this.#survey));
  }
}
