import { BenchError } from '../../../app/rf/errors.ts';
import type { Trace } from '../../../app/rf/sweep.ts';
import { axisMatches, isRising } from '../checks.ts';
import type { ScpiDialect } from './dialects.ts';
import { decodeNumbers, isTrue, type Reply } from './reply.ts';
import { ERROR_QUERY, type ScpiSession } from './session.ts';
import type { Survey } from './survey.ts';
import type { TraceSource } from './traces.ts';

const JOINING = 'joined queries';

/** Fetches a finished sweep, in the fastest way that this analyzer has shown to work. */
export class Readout {
  readonly #session: ScpiSession;
  #axisQuery = '';
  #littleEndian = true;

  constructor(session: ScpiSession) {
    this.#session = session;
  }

  /** Binary if the frequencies then decode to the sweep's own, in either byte order; else text. */
  async prepare({ format, axis }: ScpiDialect, survey: Survey): Promise<void> {
    const session = this.#session;
    const { header, text, binary, byteOrder, textOverSocket } = format;
    const wantsBinary = binary && !(textOverSocket && session.wire.transport.kind === 'socket');
    if (wantsBinary && (await session.probe(`${header}?`)) !== null) {
      await session.borrow({ header, value: binary, usual: text });
      if (byteOrder) await session.borrow(byteOrder);
      await session.takeErrors();
    }
    const reply = await this.#findAxisQuery(axis);
    const littleEndian = typeof reply === 'string' || findByteOrder(reply, survey);
    if (littleEndian === undefined) await session.borrow({ header, value: text, usual: text });
    else this.#littleEndian = littleEndian;
    await this.#probeJoining(survey);
  }

  async trace({ select, read }: TraceSource, points: number): Promise<Trace> {
    return decodeNumbers(await this.#session.exchange([...select, read], undefined, 16 * points), this.#littleEndian);
  }

  /** What has to be known of each sweep besides its traces. The error queue comes last, and must be empty. */
  async conclude({ settings, correctionQuery }: Survey): Promise<{ hz: Float64Array; correcting: boolean | null }> {
    const session = this.#session;
    const queries = [...(correctionQuery === null ? [] : [correctionQuery]), ERROR_QUERY];
    const ask = session.visit.unsupported.has(JOINING) ? session.askInTurn : session.askJoined;
    const [axis, answers] = await ask.call(session, this.#axisQuery, queries, 8 * settings.points);
    await session.assertNoErrors(answers.at(-1));
    return { hz: decodeNumbers(axis, this.#littleEndian), correcting: correctionQuery ? isTrue(answers[0]) : null };
  }

  async #findAxisQuery(candidates: string[]): Promise<Reply> {
    const session = this.#session;
    for (const query of candidates) {
      const reply = await session.probeReply(query, session.wire.timeoutMs);
      this.#axisQuery = query;
      if (reply !== null) return reply;
    }
    for (const query of candidates) session.visit.unsupported.delete(query);
    throw new BenchError('The analyzer does not give its frequencies. Is the dialect right?');
  }

  /** IEEE 488.2 lets queries share a message, which saves two round trips in eight. Not every firmware follows it. */
  async #probeJoining(survey: Survey): Promise<void> {
    const { visit, wire } = this.#session;
    if (visit.unsupported.has(JOINING)) return;
    try {
      await this.conclude(survey);
    } catch {
      visit.unsupported.add(JOINING);
      wire.log('note', 'Joined queries are not answered; resynchronising');
      await wire.transport.clear();
      await this.#session.takeErrors();
    }
  }
}

/** True for little-endian; undefined if neither order gives the sweep's frequencies. */
function findByteOrder(block: Buffer, { settings, segmented }: Survey): boolean | undefined {
  if (block.length % 8 !== 0) return undefined;
  return [true, false].find((littleEndian) => {
    const hz = decodeNumbers(block, littleEndian);
    return isRising(hz) && (segmented ? hz[0] >= 1 && hz[0] < 1e13 : axisMatches(hz, settings));
  });
}
