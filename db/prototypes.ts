import type { Entry } from '../app/bench/history/entries.ts';
import {
  firstStanding,
  type Standing,
  standingAfter,
  standingEntries,
  stateOf,
} from '../app/bench/history/standing.ts';
import { describeSpec } from '../app/bench/history/wording.ts';
import type { Origin, Prototype, PrototypePage, PrototypeQuery } from '../app/bench/store.ts';
import type { Spec } from '../app/design/spec.ts';
import { BenchError } from '../app/rf/errors.ts';
import { formatHz } from '../app/rf/quantity.ts';
import type { Connection } from './connection.ts';
import { readLog } from './entries.ts';

interface PrototypeRow extends Omit<Origin, 'spec' | 'practice'> {
  id: number;
  spec: string;
  practice: number;
  updatedAtMs: number;
  standing: string;
}

const PAGE_SIZE = 50;
const SELECT = `SELECT id, uid, name, serial, spec, practice, created_at_ms AS createdAtMs,
  updated_at_ms AS updatedAtMs, standing FROM summary JOIN prototype ON id = prototype_id`;

/** SQLite folds the case of ASCII letters only. */
function folded(text: string): string {
  return text.trim().normalize('NFKC').toLowerCase();
}

function originOf(connection: Connection, { uid, name, serial, spec, practice, createdAtMs }: PrototypeRow): Origin {
  return { uid, name, serial, spec: connection.parse<Spec>(spec), practice: practice === 1, createdAtMs };
}

function prototypeOf(connection: Connection, row: PrototypeRow): Prototype {
  const origin = originOf(connection, row);
  const standing = connection.parse<Standing>(row.standing);
  const { limits, simulated, serial, steps, captures, lastCapture } = standing;
  const { limits: _first, ...design } = origin.spec;
  return {
    id: row.id,
    ...origin,
    serial,
    state: stateOf(standing),
    steps,
    captures,
    lastMarginDb: lastCapture?.marginDb ?? null,
    spec: limits ? { ...design, limits } : design,
    simulated: simulated || origin.practice,
    updatedAtMs: row.updatedAtMs,
  };
}

function readRow(connection: Connection, id: number): PrototypeRow {
  const row = connection.one<PrototypeRow>(`${SELECT} WHERE id = ?`, id);
  if (!row) throw new BenchError(`There is no prototype number ${id} in this database.`);
  return row;
}

function writeSummary(connection: Connection, id: number, origin: Origin, standing: Standing, atMs: number): void {
  const simulated = origin.practice || standing.simulated ? 'simulated' : '';
  const { centerHz } = origin.spec;
  const asTyped = [formatHz(centerHz).replace(' ', ''), `${centerHz / 1e6}MHz`];
  const words = [
    origin.name,
    standing.serial ?? '',
    describeSpec(origin.spec),
    ...asTyped,
    stateOf(standing),
    simulated,
  ];
  connection.run(
    'INSERT OR REPLACE INTO summary (prototype_id, updated_at_ms, search_text, standing) VALUES (?, ?, ?, ?)',
    ...[id, atMs, folded(words.join(' ')), JSON.stringify(standing)],
  );
}

export function readOrigin(connection: Connection, id: number): Origin {
  return originOf(connection, readRow(connection, id));
}

export function readPrototype(connection: Connection, id: number): Prototype {
  return prototypeOf(connection, readRow(connection, id));
}

export function findByName(connection: Connection, name: string): Prototype | null {
  const row = connection.one<PrototypeRow>(`${SELECT} WHERE name_key = ?`, folded(name));
  return row ? prototypeOf(connection, row) : null;
}

export function findByUid(connection: Connection, uid: string): Prototype | null {
  const row = connection.one<PrototypeRow>(`${SELECT} WHERE uid = ?`, uid);
  return row ? prototypeOf(connection, row) : null;
}

export function listPrototypes(connection: Connection, query: PrototypeQuery): PrototypePage {
  const { search = '', limit = PAGE_SIZE, offset = 0 } = query;
  const words = folded(search).split(/\s+/).filter(Boolean);
  const where = ['TRUE', ...words.map(() => 'instr(search_text, ?)')].join(' AND ');
  const rows = connection.all<PrototypeRow>(
    `${SELECT} WHERE ${where} ORDER BY updated_at_ms DESC, prototype_id DESC LIMIT ? OFFSET ?`,
    ...[...words, limit + 1, offset],
  );
  return { prototypes: rows.slice(0, limit).map((row) => prototypeOf(connection, row)), more: rows.length > limit };
}

export function insertPrototype(connection: Connection, origin: Origin): number {
  const { uid, name, serial, spec, practice, createdAtMs } = origin;
  const id = connection.run(
    'INSERT INTO prototype (uid, name, name_key, serial, spec, practice, created_at_ms) VALUES (?, ?, ?, ?, ?, ?, ?)',
    ...[uid, name, folded(name), serial, JSON.stringify(spec), Number(practice), createdAtMs],
  );
  writeSummary(connection, id, origin, firstStanding(origin), createdAtMs);
  return id;
}

export function renamePrototype(connection: Connection, id: number, name: string): void {
  connection.run('UPDATE prototype SET name = ?, name_key = ? WHERE id = ?', name, folded(name), id);
  const row = readRow(connection, id);
  writeSummary(connection, id, originOf(connection, row), connection.parse<Standing>(row.standing), row.updatedAtMs);
}

export function rebuildSummary(connection: Connection, id: number): void {
  const origin = readOrigin(connection, id);
  const log = readLog(connection, id);
  const standing = standingEntries(log).reduce(standingAfter, firstStanding(origin));
  const updatedAtMs = log.reduce((latestMs, entry) => Math.max(latestMs, entry.atMs), origin.createdAtMs);
  writeSummary(connection, id, origin, standing, updatedAtMs);
}

/** Takes in the log's newest entry. The whole log is read only if the entry reaches back into it. */
export function advanceSummary(connection: Connection, id: number, entry: Entry): void {
  if (entry.kind === 'correction' || entry.kind === 'void') {
    rebuildSummary(connection, id);
    return;
  }
  const row = readRow(connection, id);
  const standing = standingAfter(connection.parse<Standing>(row.standing), entry);
  writeSummary(connection, id, originOf(connection, row), standing, Math.max(row.updatedAtMs, entry.atMs));
}
