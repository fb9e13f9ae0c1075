import type { Measurement, SettingsChange } from '../../../app/bench/analyzer.ts';
import type { SweepSettings } from '../../../app/bench/reading.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { assertAxisMatches, assertUsableSpan, checkedSweep, type Span } from '../checks.ts';
import type { Abilities, Driver, Identity, Visit } from '../driver.ts';
import { isOlderThan } from '../version.ts';
import { excerpt, outOfStep, type Wire } from '../wire.ts';
import { type Row, type Scan, scanAsBinary, scanAsText, scanThenFetch, segments } from './scan.ts';
import { Shell } from './shell.ts';
import { changedSpan } from './span.ts';

/** Frequencies are 32-bit numbers; how high a model is of any use is for its calibration to show. */
const LIMITS = { leastHz: 600, mostHz: 2 ** 32 - 1, mostPoints: 10_001 };
const USUAL_POINTS = 101;
const LARGEST_DIVIDER = 511;
/** The narrowest that any firmware has, for one that does not say. */
const NARROWEST_BANDWIDTH_HZ = 10;
const RETUNING_MS_PER_POINT = 20;

export async function identifyShell(wire: Wire): Promise<Identity> {
  const shell = new Shell(wire);
  const [version = ''] = await shell.firstLines('version');
  const info = (await shell.lines('info')).join('\n');
  if (/tinySA/i.test(version + info)) throw new BenchError('That is a tinySA, which cannot measure S-parameters.');
  const model = excerpt(/^Board: (.+)/m.exec(info)?.[1] ?? 'NanoVNA');
  return { identity: `${model},${excerpt(version)}`, model, dialect: 'nanovna', simulated: /simulated/i.test(info) };
}

function parseSpan(reply: string): Span {
  if (!/^\d+ \d+ \d+$/.test(reply)) throw outOfStep();
  const [startHz, stopHz, points] = reply.split(' ').map(Number);
  const span = { startHz, stopHz, points };
  assertUsableSpan(span);
  return span;
}

/** The NanoVNA, -H and -H4. Each scan names its own span, so the device's sweep is only ever read, and put back. */
export class ShellDriver implements Driver {
  readonly #shell: Shell;
  readonly #visit: Visit;
  #scan: Scan = scanAsText;
  #scanPoints = USUAL_POINTS;
  #span!: Span;
  #bandwidth: { divider: number; hz: number } | null = null;

  constructor(wire: Wire, visit: Visit) {
    this.#shell = new Shell(wire);
    this.#visit = visit;
  }

  async attach(): Promise<Abilities> {
    const ask = async (command: string): Promise<string> => (await this.#shell.lines(command)).join(' ');
    const commands = (await ask('help')).split(/\s+/);
    if (!commands.includes('scan'))
      throw new BenchError("This NanoVNA's firmware cannot make single sweeps. Update it to 0.2.0 or later.");
    if (commands.includes('scan_bin')) this.#scan = scanAsBinary;
    else if (isOlderThan(await ask('version'), '0.7.1')) this.#scan = scanThenFetch;
    this.#scanPoints = Math.max(Number(/\[p:(\d+)/.exec(await ask('info'))?.[1] ?? 0), USUAL_POINTS);
    if (commands.includes('bandwidth')) await this.#readBandwidth('bandwidth');

    // A scan overwrites the number of points, so after a reconnection only the visit has the user's.
    this.#visit.ownSpan ??= parseSpan(await ask('sweep'));
    this.#span = this.#visit.ownSpan;
    const { startHz, stopHz, points } = this.#span;
    this.#visit.willUndo('sweep', `sweep ${startHz} ${stopHz} ${points}`, 'resume');
    // A bandwidth that cannot be read could not be handed back, and its power is no level in dBm.
    const settable: Abilities['settable'] = ['startHz', 'stopHz', 'points'];
    if (this.#bandwidth) settable.push('ifBandwidthHz');
    return { parameters: ['S11', 'S21'], settable, hasOwnSweep: true };
  }

  async sweep(closing: AbortSignal): Promise<Measurement> {
    const msPerPoint = RETUNING_MS_PER_POINT + 3000 / (this.#bandwidth?.hz ?? NARROWEST_BANDWIDTH_HZ);
    const rows: Row[] = [];
    for (const segment of segments(this.#span, this.#scanPoints)) {
      closing.throwIfAborted();
      rows.push(...(await this.#scan(this.#shell, segment, this.#shell.wire.timeoutMs + segment.points * msPerPoint)));
    }
    // Its echo also shows that the scan just read was the last one asked for.
    const correcting = (await this.#shell.lines('cal')).join(' ').includes("cal'ed");
    const columns = (from: number, to: number): Float64Array =>
      Float64Array.from(rows.flatMap((row) => row.slice(from, to)));
    const sweep = checkedSweep(columns(0, 1), { S11: columns(1, 3), S21: columns(3, 5) });
    assertAxisMatches(sweep.hz, this.#span);
    return { sweep, settings: this.#settings, ...this.#calibration(correcting) };
  }

  async configure(change: SettingsChange): Promise<SweepSettings> {
    this.#span = changedSpan(this.#span, change, LIMITS);
    if (change.ifBandwidthHz !== undefined && this.#bandwidth) {
      const { divider, hz } = this.#bandwidth;
      const wanted = Math.round((hz * (divider + 1)) / change.ifBandwidthHz) - 1;
      this.#visit.willUndo('bandwidth', `bandwidth ${divider}`);
      await this.#readBandwidth(`bandwidth ${Math.min(Math.max(wanted, 0), LARGEST_DIVIDER)}`);
    }
    return this.#settings;
  }

  async handBack(): Promise<void> {
    for (const command of this.#visit.undoCommands()) await this.#shell.lines(command);
  }

  get #settings(): SweepSettings {
    return { ...this.#span, ifBandwidthHz: this.#bandwidth?.hz ?? null, powerDbm: null, averages: 1 };
  }

  async #readBandwidth(command: string): Promise<void> {
    const match = /(\d+) \((\d+)Hz\)/.exec((await this.#shell.lines(command)).join(' '));
    this.#bandwidth = match && { divider: Number(match[1]), hz: Math.max(Number(match[2]), 1) };
  }

  /** It does not tell the span of its calibration, which is taken to be the one on its screen. */
  #calibration(correcting: boolean): Pick<Measurement, 'calibration' | 'warnings'> {
    const [own, span] = [this.#visit.ownSpan ?? this.#span, this.#span];
    if (!correcting) return { calibration: 'uncorrected', warnings: [] };
    if (span.startHz < own.startHz || span.stopHz > own.stopHz) {
      const warning = "The sweep reaches beyond the NanoVNA's own, so its calibration is not relied on.";
      return { calibration: 'uncorrected', warnings: [warning] };
    }
    return { calibration: this.#visit.correctionAt(span), warnings: [] };
  }
}
