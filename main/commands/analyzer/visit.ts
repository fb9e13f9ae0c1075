import { type Analyzer, DIALECTS, type Dialect, type SettingsChange } from '../../../app/bench/analyzer.ts';
import { checkChange } from '../../../app/bench/link/settings-change.ts';
import { TrafficLog } from '../../../app/bench/link/traffic-log.ts';
import { suggestedSpan } from '../../../app/design/limits.ts';
import { BenchError, messageOf } from '../../../app/rf/errors.ts';
import { parseQuantity, quoted, type Unit } from '../../../app/rf/quantity.ts';
import { openAnalyzer } from '../../../drivers/port.ts';
import { writeWhole } from '../../files/write-whole.ts';
import { loadSpec } from '../design/load-spec.ts';
import { printWarning } from '../history/terminal.ts';
import { STOP_SIGNALS } from '../long-running.ts';
import type { CommonOptions } from '../output.ts';

export interface VisitOptions extends CommonOptions {
  dialect?: string;
  spec?: string;
  start?: string;
  stop?: string;
  points?: string;
  ifBandwidth?: string;
  power?: string;
  timeout?: string;
  trace?: string;
}

const LONGEST_TIMEOUT_S = 600;

export function numberOption(flag: string, typed: string | undefined, unit: Unit): number | undefined {
  try {
    return typed === undefined ? undefined : parseQuantity(typed, unit);
  } catch (error) {
    throw new BenchError(`${flag}: ${messageOf(error)}`);
  }
}

function requestedChange(options: VisitOptions): SettingsChange {
  const suggested = options.spec === undefined ? undefined : suggestedSpan(loadSpec(options.spec));
  const change = {
    startHz: numberOption('--start', options.start, 'Hz') ?? suggested?.startHz,
    stopHz: numberOption('--stop', options.stop, 'Hz') ?? suggested?.stopHz,
    points: numberOption('--points', options.points, '') ?? suggested?.points,
    ifBandwidthHz: numberOption('--if-bandwidth', options.ifBandwidth, 'Hz'),
    powerDbm: numberOption('--power', options.power, 'dBm'),
  };
  checkChange(change);
  return change;
}

function chosenDialect(typed: string | undefined): Dialect | undefined {
  const dialect = DIALECTS.find((name) => name === typed?.toLowerCase());
  if (typed !== undefined && !dialect) throw new BenchError(`${quoted(typed)} is not one of ${DIALECTS.join(', ')}.`);
  return dialect;
}

function timeoutMsOf(typed: string | undefined): number | undefined {
  const seconds = numberOption('--timeout', typed, 's');
  if (seconds !== undefined && !(seconds > 0 && seconds <= LONGEST_TIMEOUT_S))
    throw new BenchError(`--timeout must be above 0 and at most ${LONGEST_TIMEOUT_S} seconds.`);
  return seconds && 1000 * seconds;
}

/**
 * Connects for the length of one command. However that ends, by Ctrl-C too, the analyzer is handed back as it was.
 * `work` is given the settings asked for, and a signal that tells of an interruption.
 */
export async function visit<Result>(
  resource: string,
  options: VisitOptions,
  work: (analyzer: Analyzer, change: SettingsChange, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const change = requestedChange(options);
  const opening = { dialect: chosenDialect(options.dialect), timeoutMs: timeoutMsOf(options.timeout) };
  const traffic = new TrafficLog();
  const interruption = new AbortController();
  const { signal } = interruption;
  let analyzer: Analyzer | undefined;
  // It stays in place until the end, so that a second Ctrl-C cannot cut short the handing back.
  const interrupt = (): void => {
    interruption.abort();
    analyzer?.close().catch(() => {});
  };
  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  try {
    analyzer = await openAnalyzer(resource, { ...opening, signal, onTraffic: traffic.record });
    return await work(analyzer, change, signal);
  } catch (error) {
    throw signal.aborted ? new BenchError('Interrupted.') : error;
  } finally {
    await analyzer?.close().catch((error: unknown) => printWarning(messageOf(error)));
    for (const name of STOP_SIGNALS) process.off(name, interrupt);
    if (options.trace !== undefined) writeWhole(options.trace, traffic.text());
  }
}
