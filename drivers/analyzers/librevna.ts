import type { Measurement, SettingsChange } from '../../app/bench/analyzer.ts';
import type { SweepSettings } from '../../app/bench/reading.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { PARAMETERS, type Parameter, type Sweep, type Trace } from '../../app/rf/sweep.ts';
import { assertAxisMatches, assertUsableSpan, axisMatches, checkedSweep, wrongCount } from './checks.ts';
import { type Abilities, type Driver, keepsChanging, Refusal } from './driver.ts';
import { decodeNumbers, isTrue } from './scpi/reply.ts';
import type { ScpiSession } from './scpi/session.ts';
import { ALL_SETTINGS, readSettings, sweepAllowanceMs, writeSettings } from './scpi/settings.ts';
import { isSurveyDue } from './scpi/survey.ts';
import { OWN_TRACE_PREFIX } from './scpi/traces.ts';
import { isOlderThan } from './version.ts';
import { outOfStep } from './wire.ts';

const HEADERS = {
  startHz: 'VNA:FREQ:START',
  stopHz: 'VNA:FREQ:STOP',
  points: 'VNA:ACQ:POINTS',
  ifBandwidthHz: 'VNA:ACQ:IFBW',
  powerDbm: 'VNA:STIM:LVL',
};

const PRECONDITIONS: [query: string, reply: RegExp, otherwise: string][] = [
  ['DEV:CONN?', /^(?!Not connected)/i, 'LibreVNA-GUI is running, but has no device. Check its USB cable.'],
  ['DEV:MODE?', /^VNA$/i, 'LibreVNA-GUI is not in its vector network analyzer mode. Switch to that.'],
  ['VNA:SWEEP?', /^FREQUENCY$/i, 'The LibreVNA is set to a power sweep. Set it to a frequency sweep.'],
];

const HARDWARE_FLAGS = {
  'DEV:STA:ADCOVER?': "The LibreVNA's receiver is overloaded: lower the power.",
  'DEV:STA:UNLO?': 'A synthesiser of the LibreVNA is unlocked, so the trace may be wrong.',
  'DEV:STA:UNLEV?': 'The LibreVNA cannot reach the power that is set.',
};

/** Command, execution, device and query errors in the event status register. */
const ERROR_BITS = 0b11_1100;

interface Setup {
  settings: SweepSettings;
  /** The name of the trace that each parameter is read from. */
  names: Partial<Record<Parameter, string>>;
}

/** The SCPI server of LibreVNA-GUI: its own commands, text only, and no error queue. */
export class LibreVnaDriver implements Driver {
  readonly #session: ScpiSession;
  readonly #version: string;
  #setup!: Setup;
  #surveyed = { atMs: 0, warnings: [] as string[] };

  constructor(session: ScpiSession, version: string) {
    this.#session = session;
    this.#version = version;
  }

  async attach(): Promise<Abilities> {
    const session = this.#session;
    if (isOlderThan(this.#version, '1.6.0'))
      throw new BenchError(
        `LibreVNA-GUI ${this.#version} does not tell when a sweep has ended. Update it to 1.6 or later.`,
      );
    await this.#takeError();
    await this.#survey();
    const single = await session.text('VNA:ACQ:SINGLE?');
    const running = isTrue(await session.text('VNA:ACQ:RUN?'));
    await this.#assertNoError();
    session.willUndo('trigger', `VNA:ACQ:SINGLE ${single}`, running ? 'VNA:ACQ:RUN' : 'VNA:ACQ:STOP');
    await session.send('VNA:ACQ:SINGLE TRUE');
    return { parameters: [...PARAMETERS], settable: ALL_SETTINGS, hasOwnSweep: true };
  }

  async sweep(): Promise<Measurement> {
    const measurement = (await this.#trySweep()) ?? (await this.#trySweep()) ?? (await this.#trySweep());
    if (!measurement) throw keepsChanging();
    return measurement;
  }

  async configure(change: SettingsChange): Promise<SweepSettings> {
    await this.#survey();
    await writeSettings(this.#session, HEADERS, this.#setup.settings, change);
    const refused = await this.#takeError();
    await this.#survey();
    if (refused) throw new Refusal('The LibreVNA refused a setting.');
    return this.#setup.settings;
  }

  async handBack(): Promise<void> {
    await this.#session.send(...this.#session.visit.undoCommands());
    await this.#takeError();
  }

  /** Null if the set-up changed on the way. */
  async #trySweep(): Promise<Measurement | null> {
    const session = this.#session;
    const { settings, names } = this.#setup;
    await session.sweep('VNA:ACQ:RUN', settings.averages * sweepAllowanceMs(settings));
    const traces: Sweep['traces'] = {};
    const axes: Float64Array[] = [];
    for (const parameter of PARAMETERS) {
      const { hz, trace } = decodePoints(await session.text(`VNA:TRAC:DATA? ${names[parameter]}`));
      traces[parameter] = trace;
      axes.push(hz);
    }
    const active = await session.text('VNA:CAL:ACTIVE?');
    await this.#assertNoError();
    const asExpected = axes.every((hz) => axisMatches(hz, settings));
    if ((!asExpected || isSurveyDue(this.#surveyed)) && (await this.#survey())) return null;
    for (const [index, hz] of axes.entries()) {
      if (hz.length !== settings.points) throw wrongCount(PARAMETERS[index], hz.length, settings.points);
      assertAxisMatches(hz, settings);
    }
    const { warnings } = this.#surveyed;
    // Any other type, or one port alone, leaves some parameters raw.
    const calibration = /^(SOLT|TRL)_12/i.test(active) ? session.visit.correctionAt(settings) : 'uncorrected';
    return { sweep: checkedSweep(axes[0], traces), settings, calibration, warnings };
  }

  /** Reads the set-up, and says whether it has changed. */
  async #survey(): Promise<boolean> {
    const session = this.#session;
    for (const [query, reply, otherwise] of PRECONDITIONS)
      if (!reply.test(await session.text(query))) throw new BenchError(otherwise);
    const settings = await readSettings(session, HEADERS, await session.number('VNA:ACQ:AVG?'));
    assertUsableSpan(settings);
    const warnings: string[] = [];
    for (const [query, warning] of Object.entries(HARDWARE_FLAGS))
      if (isTrue(await session.text(query))) warnings.push(warning);
    const before = JSON.stringify(this.#setup);
    this.#setup = { settings, names: await this.#findTraces() };
    this.#surveyed = { atMs: performance.now(), warnings };
    await this.#assertNoError();
    return before !== JSON.stringify(this.#setup);
  }

  /** A trace's name is only a label, and a paused or a max-hold trace does not show the last sweep. */
  async #findTraces(): Promise<Setup['names']> {
    const session = this.#session;
    const listed = (await session.text('VNA:TRAC:LIST?')).split(',');
    const live = new Map<string, string>();
    for (const name of listed.filter((label) => /^\w+$/.test(label))) {
      const parameter = (await session.text(`VNA:TRAC:PARAM? ${name}`)).toUpperCase();
      if (live.has(parameter) || isTrue(await session.text(`VNA:TRAC:PAUSED? ${name}`))) continue;
      if (/^OVERWRITE$/i.test(await session.text(`VNA:TRAC:TYPE? ${name}`))) live.set(parameter, name);
    }
    for (const parameter of PARAMETERS.filter((wanted) => !live.has(wanted))) {
      const name = OWN_TRACE_PREFIX + parameter;
      session.willUndo(name, `VNA:TRAC:DEL ${name}`);
      if (listed.includes(name)) await session.send(`VNA:TRAC:DEL ${name}`);
      await session.send(`VNA:TRAC:NEW ${name}`, `VNA:TRAC:PARAM ${name} ${parameter}`);
      live.set(parameter, name);
    }
    return Object.fromEntries(PARAMETERS.map((parameter) => [parameter, live.get(parameter)]));
  }

  /** Reading the register clears it. */
  async #takeError(): Promise<boolean> {
    const status = await this.#session.text('*ESR?');
    if (!/^\d{1,3}$/.test(status)) throw outOfStep();
    return (Number(status) & ERROR_BITS) !== 0;
  }

  async #assertNoError(): Promise<void> {
    if (await this.#takeError()) throw new BenchError('The analyzer reports an error: a command failed.');
  }
}

/** `[f,re,im],[f,re,im],…` */
function decodePoints(reply: string): { hz: Float64Array; trace: Trace } {
  if (reply !== 'EMPTY' && !/^\[.*\]$/.test(reply)) throw outOfStep();
  const points = reply === 'EMPTY' ? [] : reply.slice(1, -1).split('],[');
  const hz = new Float64Array(points.length);
  const trace = new Float64Array(2 * points.length);
  for (const [point, text] of points.entries()) {
    const numbers = decodeNumbers(text, true);
    if (numbers.length !== 3) throw new BenchError(`Point ${point + 1} from the analyzer is incomplete.`);
    [hz[point], trace[2 * point], trace[2 * point + 1]] = numbers;
  }
  return { hz, trace };
}
