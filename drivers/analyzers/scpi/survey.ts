import type { CalibrationState, SweepSettings } from '../../../app/bench/reading.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { excerpt } from '../wire.ts';
import type { ScpiDialect } from './dialects.ts';
import { isTrue, unquoted } from './reply.ts';
import { asNumber, type ScpiSession } from './session.ts';
import { readSettings, sweepAllowanceMs } from './settings.ts';
import type { TraceSource } from './traces.ts';

/** The frequencies and the correction switch are read with every sweep; the rest of the set-up this often. */
const SURVEY_INTERVAL_MS = 1000;
const WORST_FIRST: CalibrationState[] = ['uncorrected', 'interpolated', 'corrected'];

/** How the user has the analyzer set up. */
export interface Survey {
  atMs: number;
  settings: SweepSettings;
  /** Start, stop and points then say nothing of the frequencies. */
  segmented: boolean;
  allowanceMs: number;
  correctionQuery: string | null;
  correcting: boolean | null;
  calibration: CalibrationState;
}

export function isSurveyDue({ atMs }: { atMs: number }): boolean {
  return performance.now() - atMs > SURVEY_INTERVAL_MS;
}

export async function survey(session: ScpiSession, dialect: ScpiDialect, sources: TraceSource[]): Promise<Survey> {
  const probeNumber = async (query: string | undefined, usual: number): Promise<number> =>
    asNumber((await session.probe(query)) ?? String(usual));

  // First, since in other modes a query for the start frequency may get no reply.
  const sweepType = unquoted((await session.probe(dialect.sweepType)) ?? 'LIN');
  if (!/^(LIN|LOG|SEG)/i.test(sweepType))
    throw new BenchError(`The analyzer's sweep type is ${excerpt(sweepType, 20)}. Set it to a frequency sweep.`);

  const { state, count } = dialect.averaging;
  const averaging = state === undefined || isTrue((await session.probe(state)) ?? '0');
  const settings = await readSettings(session, dialect.settings, averaging ? await probeNumber(count, 1) : 1);
  const sweeps = Math.max(await probeNumber(dialect.sweepsPerTrigger, 1), settings.averages, 1);
  const allowanceMs = sweeps * sweepAllowanceMs(settings, await probeNumber(dialect.sweepSeconds, 0));
  const correction = await readCorrection(session, dialect, sources, settings);
  await session.assertNoErrors();
  return { atMs: performance.now(), settings, segmented: /^SEG/i.test(sweepType), allowanceMs, ...correction };
}

async function readCorrection(
  session: ScpiSession,
  dialect: ScpiDialect,
  sources: TraceSource[],
  settings: SweepSettings,
): Promise<Pick<Survey, 'correctionQuery' | 'correcting' | 'calibration'>> {
  for (const correctionQuery of dialect.correction) {
    const reply = await session.probe(correctionQuery);
    if (reply === null) continue;
    const correcting = isTrue(reply);
    const told = correcting ? await worstCorrection(session, dialect, sources) : 'uncorrected';
    return { correctionQuery, correcting, calibration: told ?? session.visit.correctionAt(settings) };
  }
  return { correctionQuery: null, correcting: null, calibration: 'unknown' };
}

/** A one-port or a response calibration switches correction on, yet leaves some parameters raw. */
async function worstCorrection(
  session: ScpiSession,
  { correctionDetail }: ScpiDialect,
  sources: TraceSource[],
): Promise<CalibrationState | undefined> {
  if (!correctionDetail) return undefined;
  const states: CalibrationState[] = [];
  for (const { select } of sources) {
    await session.send(...select);
    const reply = await session.probe(correctionDetail.query);
    if (reply === null) break;
    states.push(correctionDetail.replies.find(([pattern]) => pattern.test(unquoted(reply)))?.[1] ?? 'uncorrected');
  }
  return WORST_FIRST.find((state) => states.includes(state));
}
