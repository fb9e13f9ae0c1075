import type { CalibrationState, SweepSettings } from '../../../app/bench/reading.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import type { Parameter } from '../../../app/rf/sweep.ts';
import { excerpt } from '../wire.ts';
import type { ScpiDialect } from './dialects.ts';
import { isTrue, unquoted } from './reply.ts';
import { asNumber, type ScpiSession } from './session.ts';
import { readSettings, sweepAllowanceMs } from './settings.ts';
import type { TraceSource } from './traces.ts';

/** The frequencies and the correction switch are read with every sweep; the rest of the set-up this often. */
const SURVEY_INTERVAL_MS = 1000;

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
  /** Parameters that the calibration does not cover, and that are therefore not read. */
  leftOut: Parameter[];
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

type Correction = Pick<Survey, 'correctionQuery' | 'correcting' | 'calibration' | 'leftOut'>;

async function readCorrection(
  session: ScpiSession,
  dialect: ScpiDialect,
  sources: TraceSource[],
  settings: SweepSettings,
): Promise<Correction> {
  for (const correctionQuery of dialect.correction) {
    const reply = await session.probe(correctionQuery);
    if (reply === null) continue;
    const correcting = isTrue(reply);
    const states = new Map<Parameter, CalibrationState>();
    for (const source of sources) {
      const told = correcting ? await correctionOf(session, dialect, source) : 'uncorrected';
      states.set(source.parameter, told ?? session.visit.correctionAt(settings));
    }
    return { correctionQuery, correcting, ...summarise(states) };
  }
  return { correctionQuery: null, correcting: null, calibration: 'unknown', leftOut: [] };
}

/** Null if nothing speaks against the trace's correction. */
async function correctionOf(
  session: ScpiSession,
  { correctionDetail }: ScpiDialect,
  { select, number }: TraceSource,
): Promise<CalibrationState | null> {
  if (!correctionDetail || session.visit.unsupported.has(correctionDetail.query)) return null;
  await session.send(...select);
  const reply = await session.probe(correctionDetail.query.replace('<t>', String(number)));
  if (reply !== null) return correctionDetail.replies.find(([pattern]) => pattern.test(unquoted(reply)))?.[1] ?? null;
  session.visit.unsupported.add(correctionDetail.query);
  return null;
}

/** A response or a one-path calibration leaves some parameters raw. As long as S21 is not one of them, the rest serves. */
function summarise(states: Map<Parameter, CalibrationState>): Pick<Survey, 'calibration' | 'leftOut'> {
  if (states.get('S21') === 'uncorrected') return { calibration: 'uncorrected', leftOut: [] };
  return {
    calibration: [...states.values()].includes('interpolated') ? 'interpolated' : 'corrected',
    leftOut: [...states.keys()].filter((parameter) => states.get(parameter) === 'uncorrected'),
  };
}
