import { BenchError } from '../../../app/rf/errors.ts';
import { type Chunk, SilenceError } from '../../transports/transport.ts';
import type { Visit } from '../driver.ts';
import { excerpt, outOfStep, type Wire } from '../wire.ts';
import { isOnlyLineEnds, JoinedReplyParser, parseDecimal, type Reply, ReplyParser, unquoted } from './reply.ts';

export const ERROR_QUERY = 'SYST:ERR?';
const PROBE_TIMEOUT_MS = 1000;
const LONGEST_UNFORESEEN_SWEEP_MS = 60_000;
const LONGEST_ERROR_QUEUE = 100;

/** A setting that the bench needs its own way for as long as it is connected. */
export interface Borrowed {
  header: string;
  value: string;
  /** What to put back if the analyzer will not say how it was. */
  usual: string;
}

/** SCPI messages over a wire: one query at a time, and every reply accounted for. */
export class ScpiSession {
  readonly wire: Wire;
  readonly visit: Visit;
  /** Stands for `<ch>` in every command. */
  channel = 1;

  constructor(wire: Wire, visit: Visit) {
    this.wire = wire;
    this.visit = visit;
  }

  /** A line each, since not every instrument takes commands joined by semicolons. */
  async send(...commands: string[]): Promise<void> {
    if (commands.length > 0) await this.#sendLines(commands.map((command) => this.#addressed(command)));
  }

  /** The last of the commands is the query. */
  exchange(commands: string[], waitMs = this.wire.timeoutMs, expectedBlockBytes?: number): Promise<Reply> {
    return this.#ask(commands, waitMs, this.#parser(expectedBlockBytes), describe);
  }

  /** A query for data, and then some for text, in one message. */
  async askJoined(first: string, others: string[], expectedBlockBytes: number): Promise<[Reply, string[]]> {
    const parser = new JoinedReplyParser(this.#parser(expectedBlockBytes));
    const message = [first, ...others].join(';:');
    const [reply, tail] = await this.#ask([message], this.wire.timeoutMs, parser, (parts) =>
      parts.map(describe).join(''),
    );
    const answers = tail.split(';').slice(1);
    if (!tail.startsWith(';') || answers.length < others.length) throw outOfStep();
    // The text of an error may have semicolons of its own.
    return [reply, [...answers.slice(0, others.length - 1), answers.slice(others.length - 1).join(';')]];
  }

  /** The same as `askJoined`, in a message each. */
  async askInTurn(first: string, others: string[], expectedBlockBytes: number): Promise<[Reply, string[]]> {
    const reply = await this.exchange([first], undefined, expectedBlockBytes);
    const answers: string[] = [];
    for (const query of others) answers.push(await this.text(query));
    return [reply, answers];
  }

  async text(...commands: string[]): Promise<string> {
    return asText(await this.exchange(commands));
  }

  async number(query: string): Promise<number> {
    return asNumber(await this.text(query));
  }

  /** Sends commands and waits until the analyzer has carried them out. */
  async complete(commands: string[], waitMs?: number): Promise<void> {
    if (!/^\+?1$/.test(asText(await this.exchange([...commands, '*OPC?'], waitMs)))) throw outOfStep();
  }

  /** Other channels or a sweep delay can make a sweep outlast its allowance, so each wait in vain doubles the next. */
  async sweep(trigger: string, allowanceMs: number): Promise<void> {
    const startedMs = performance.now();
    try {
      await this.complete([trigger], this.wire.timeoutMs + Math.max(allowanceMs, 2 * this.visit.lastSweepMs));
    } finally {
      this.visit.lastSweepMs = Math.min(performance.now() - startedMs, LONGEST_UNFORESEEN_SWEEP_MS);
    }
  }

  /** Asks what this model or firmware may not know. A rejected query gets no reply at all, which gives null. */
  async probeReply(query: string, waitMs = Math.min(PROBE_TIMEOUT_MS, this.wire.timeoutMs)): Promise<Reply | null> {
    // Silence without an error in the queue may be a passing fault, so it earns a second try.
    for (let attempt = 0; attempt < 2 && !this.visit.unsupported.has(query); attempt++) {
      try {
        return await this.exchange([query], waitMs);
      } catch (error) {
        if (!(error instanceof SilenceError)) throw error;
        this.wire.log('note', 'No reply; resynchronising');
        await this.wire.transport.clear();
        if ((await this.takeErrors()).length > 0) break;
      }
    }
    this.visit.unsupported.add(query);
    return null;
  }

  async probe(query: string | undefined): Promise<string | null> {
    const reply = query === undefined ? null : await this.probeReply(query);
    return reply === null ? null : asText(reply);
  }

  /** Empties the error queue, whose first entry may have been read already. */
  async takeErrors(first?: string): Promise<string[]> {
    const errors: string[] = [];
    let error = parseError(first ?? (await this.text(ERROR_QUERY)));
    while (error !== null && errors.push(error) < LONGEST_ERROR_QUEUE) error = parseError(await this.text(ERROR_QUERY));
    return errors;
  }

  async assertNoErrors(first?: string): Promise<void> {
    const errors = await this.takeErrors(first);
    if (errors.length > 0) throw new BenchError(`The analyzer reports an error: ${errors.slice(0, 3).join('; ')}.`);
  }

  /** Notes how to put a setting back, unless an earlier connection has. */
  async remember(header: string, usual?: string): Promise<void> {
    if (this.visit.has(header)) return;
    const before = usual === undefined ? await this.text(`${header}?`) : ((await this.probe(`${header}?`)) ?? usual);
    // What is noted now is sent later, so it must be the reply to this very query.
    await this.complete([]);
    this.willUndo(header, `${header} ${before.replace(',+', ',')}`);
  }

  willUndo(setting: string, ...commands: string[]): void {
    this.visit.willUndo(setting, ...commands.map((command) => this.#addressed(command)));
  }

  async borrow({ header, value, usual }: Borrowed): Promise<void> {
    await this.remember(header, usual);
    await this.send(`${header} ${value}`);
  }

  #parser(expectedBlockBytes: number | undefined): ReplyParser {
    return new ReplyParser(this.wire.transport.framed ? undefined : expectedBlockBytes);
  }

  async #sendLines(lines: string[]): Promise<void> {
    const { transport, log } = this.wire;
    if (!isOnlyLineEnds(transport.takeUnread())) throw outOfStep();
    for (const line of lines) log('sent', line);
    for (const message of transport.framed ? lines : [lines.join('\n')])
      await transport.write(Buffer.from(`${message}\n`, 'latin1'));
  }

  async #ask<Parsed>(
    commands: string[],
    waitMs: number,
    parser: { push(chunk: Chunk): Parsed | null; rest: Buffer },
    forLog: (parsed: Parsed) => string,
  ): Promise<Parsed> {
    const lines = commands.map((command) => this.#addressed(command));
    await this.#sendLines(lines);
    const { framed } = this.wire.transport;
    let parsed: Parsed | null = null;
    const reply = await this.wire.receive(lines[lines.length - 1], waitMs, (chunk) => {
      if (parsed !== null && !isOnlyLineEnds(chunk.bytes)) throw outOfStep();
      parsed ??= parser.push(chunk);
      // A message that is not read to its end counts as interrupted, and leaves an error in the queue.
      return framed && !chunk.end ? null : parsed;
    });
    this.wire.log('received', forLog(reply));
    if (!isOnlyLineEnds(parser.rest)) throw outOfStep();
    return reply;
  }

  #addressed(command: string): string {
    return command.replaceAll('<ch>', String(this.channel));
  }
}

function describe(reply: Reply): string {
  return typeof reply === 'string' ? excerpt(reply, 200) : `(block of ${reply.length} bytes)`;
}

/** Null for "no error". A code and then words looks like no other reply, so this also shows that replies are in step. */
function parseError(reply: string): string | null {
  const [, code, words = ''] = /^([+-]?\d{1,10})[, ]\s*(.*)$/.exec(reply) ?? [];
  if (code === undefined || !/^["'a-z]/i.test(words)) throw outOfStep();
  return Number(code) === 0 ? null : `${excerpt(unquoted(words), 120)} (${code})`;
}

function asText(reply: Reply): string {
  if (typeof reply !== 'string') throw outOfStep();
  return reply;
}

export function asNumber(text: string): number {
  const value = parseDecimal(text);
  if (!Number.isFinite(value)) throw outOfStep();
  return value;
}
