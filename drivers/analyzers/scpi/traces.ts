import { BenchError } from '../../../app/rf/errors.ts';
import { PARAMETERS, type Parameter } from '../../../app/rf/sweep.ts';
import { outOfStep } from '../wire.ts';
import { unquoted } from './reply.ts';
import { asNumber, type ScpiSession } from './session.ts';

/** Traces have names, and one can be added without being shown. */
interface NamedTraces {
  kind: 'named';
  /** Lists name, parameter, name, parameter, … */
  catalog: string;
  define: string;
  read: string;
  /** Shows an added trace, for firmware that does not measure hidden ones. `<t>` stands for its number. */
  display?: { catalog: string; feed: string };
}

/** Traces are numbered from 1 up to a count. */
interface NumberedTraces {
  kind: 'numbered';
  prefix: string;
  most: number;
  active?: string;
  /** A screen layout that changes with the count. */
  layout?: string;
  read: string;
}

/** Data is read by parameter, and is measured as long as some trace drives its source port. */
interface TracesByParameter {
  kind: 'by-parameter';
  prefix: string;
  show: string;
  read: string;
}

export type TraceScheme = NamedTraces | NumberedTraces | TracesByParameter;

export interface TraceSource {
  parameter: Parameter;
  /** Where traces are numbered. */
  number?: number;
  select: string[];
  read: string;
}

export interface TracePlan {
  sources: TraceSource[];
  /** False once the user has redefined or deleted a trace that is being read. */
  stillHolds(): Promise<boolean>;
  /** Tries to get a trace measured that came back blank. False if there is nothing more to try. */
  revive(parameter: Parameter): Promise<boolean>;
}

/** If there is no room for all four, these come first. */
const BY_IMPORTANCE: Parameter[] = ['S21', 'S11', 'S22', 'S12'];
export const OWN_TRACE_PREFIX = 'Notchbench_';
const SELECT = 'CALC<ch>:PAR:SEL';

/** Reads the user's traces where they exist, and adds the others until the visit ends. */
export function planTraces(session: ScpiSession, scheme: TraceScheme): Promise<TracePlan> {
  if (scheme.kind === 'named') return planNamed(session, scheme);
  return scheme.kind === 'numbered' ? planNumbered(session, scheme) : planByParameter(session, scheme);
}

function quoted(name: string): string {
  return `'${name.replaceAll("'", "''")}'`;
}

/** The first trace of each parameter, by parameter. */
function namesIn(catalog: string): Map<string, string> {
  const fields = unquoted(catalog).split(',');
  const names = new Map<string, string>();
  for (let index = 0; index + 1 < fields.length; index += 2) {
    const parameter = fields[index + 1].trim().toUpperCase();
    if (!names.has(parameter)) names.set(parameter, fields[index].trim());
  }
  return names;
}

async function planNamed(session: ScpiSession, scheme: NamedTraces): Promise<TracePlan> {
  const existing = namesIn(await session.text(scheme.catalog));
  const selected = unquoted((await session.probe(`${SELECT}?`)) ?? '');
  await session.complete([]);
  session.willUndo(SELECT, ...(selected === '' ? [] : [`${SELECT} ${quoted(selected)}`]));
  for (const parameter of PARAMETERS) {
    const name = quoted(OWN_TRACE_PREFIX + parameter);
    const found = existing.get(parameter);
    // One of the bench's own may be left from a run that was killed.
    if (found === undefined || quoted(found).toUpperCase() === name.toUpperCase())
      session.willUndo(name, `CALC<ch>:PAR:DEL ${name}`);
    if (found === undefined) await session.send(`${scheme.define} ${name},'${parameter}'`);
  }
  const catalog = await session.text(scheme.catalog);
  const names = namesIn(catalog);
  const shown = new Set<string>();
  return {
    sources: PARAMETERS.flatMap((parameter) => {
      const name = names.get(parameter);
      return name === undefined ? [] : { parameter, select: [`${SELECT} ${quoted(name)}`], read: scheme.read };
    }),
    stillHolds: async () => (await session.text(scheme.catalog)) === catalog,
    async revive(parameter) {
      const name = names.get(parameter);
      if (!scheme.display || !name?.startsWith(OWN_TRACE_PREFIX) || shown.has(name)) return false;
      shown.add(name);
      const taken = await session.probe(scheme.display.catalog);
      if (taken === null) return false;
      const free = Math.max(0, ...(taken.match(/\d+/g) ?? []).map(Number)) + 1;
      await session.send(`${scheme.display.feed.replace('<t>', String(free))} ${quoted(name)}`);
      // It is refused if an earlier connection has shown the trace already.
      await session.takeErrors();
      return true;
    },
  };
}

/** What each trace measures, in order; null if the analyzer will not say. */
async function readDefinitions(session: ScpiSession, prefix: string): Promise<string[] | null> {
  const reply = await session.probe(`${prefix}:COUN?`);
  if (reply === null) return null;
  const count = asNumber(reply);
  if (!Number.isInteger(count) || count < 0 || count > 256) throw outOfStep();
  const definitions: string[] = [];
  for (let trace = 1; trace <= count; trace++)
    definitions.push(unquoted(await session.text(`${prefix}${trace}:DEF?`)).toUpperCase());
  return definitions;
}

function unchanged(session: ScpiSession, prefix: string, definitions: string[] | null): () => Promise<boolean> {
  return async () => (await readDefinitions(session, prefix))?.join() === definitions?.join();
}

async function planNumbered(session: ScpiSession, scheme: NumberedTraces): Promise<TracePlan> {
  const { prefix } = scheme;
  const read = async (): Promise<string[]> => {
    const definitions = await readDefinitions(session, prefix);
    if (definitions) return definitions;
    throw new BenchError(
      `The analyzer rejects ${prefix.replace('<ch>', '1')}:COUN?, so its traces cannot be told apart. ` +
        'Update its firmware, or have it save Touchstone files into a folder that Replay watches.',
    );
  };
  let definitions = await read();
  const active = await session.probe(scheme.active);
  await session.complete([]);
  session.willUndo('active trace', `${prefix}${active === null ? 1 : asNumber(active)}:SEL`);

  const missing = BY_IMPORTANCE.filter((parameter) => !definitions.includes(parameter));
  const ownCount = definitions.length;
  if (missing.length > 0 && ownCount < scheme.most) {
    if (scheme.layout) await session.remember(scheme.layout);
    await session.remember(`${prefix}:COUN`);
    await session.send(`${prefix}:COUN ${Math.min(ownCount + missing.length, scheme.most)}`);
    definitions = await read();
  }
  // From the last trace down, so that the user's own are redefined only when there is no room for more.
  const isSpare = (definition: string, index: number): boolean =>
    !BY_IMPORTANCE.some((parameter) => parameter === definition) || definitions.indexOf(definition) < index;
  for (const parameter of BY_IMPORTANCE.filter((wanted) => !definitions.includes(wanted))) {
    const index = definitions.findLastIndex(isSpare);
    if (index < 0) break;
    await session.remember(`${prefix}${index + 1}:DEF`);
    await session.send(`${prefix}${index + 1}:DEF ${parameter}`);
    definitions[index] = parameter;
  }
  // A model that drives only port 1 refuses S12 and S22, so what counts is what it reads back.
  definitions = await read();
  return {
    sources: PARAMETERS.filter((parameter) => definitions.includes(parameter)).map((parameter) => ({
      parameter,
      number: definitions.indexOf(parameter) + 1,
      select: [`${prefix}${definitions.indexOf(parameter) + 1}:SEL`],
      read: scheme.read,
    })),
    stillHolds: unchanged(session, prefix, definitions),
    revive: async () => false,
  };
}

async function planByParameter(session: ScpiSession, scheme: TracesByParameter): Promise<TracePlan> {
  const drives = (definitions: string[], port: string): boolean =>
    definitions.some((definition) => new RegExp(`^S\\d${port}$`).test(definition));
  const before = await readDefinitions(session, scheme.prefix);
  const undriven = before === null ? [] : ['1', '2'].filter((port) => !drives(before, port));
  for (const [index, port] of undriven.entries()) {
    const trace = (before?.length ?? 0) + index + 1;
    const show = scheme.show.replace('<t>', String(trace));
    session.willUndo(show, `${show} 0`);
    await session.send(`${show} 1`, `${scheme.prefix}${trace}:DEF S${port}${port}`);
  }
  const after = await readDefinitions(session, scheme.prefix);
  // Without a list of traces none can safely be added. Port 1 is then taken as driven; a blank trace says if it is not.
  const measured = PARAMETERS.filter((parameter) => drives(after ?? ['S11'], parameter[2]));
  return {
    sources: measured.map((parameter) => ({ parameter, select: [], read: `${scheme.read} ${parameter}` })),
    stillHolds: unchanged(session, scheme.prefix, after),
    revive: async () => false,
  };
}
