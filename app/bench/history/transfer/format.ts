import * as z from 'zod/mini';
import { ACTIONS } from '../../../design/actions.ts';
import { PARAMETERS } from '../../../rf/sweep.ts';

export const FORMAT_NAME = 'notchbench-prototype';
export const MAX_TRANSFER_BYTES = 400 * 2 ** 20;
export const MAX_TRANSFER_ENTRIES = 100_000;

export type Upgrade = (file: Record<string, unknown>) => Record<string, unknown>;

/** Upgrade n takes a file of version n to n + 1, so that the schema below is only ever the newest. */
export const UPGRADES: readonly Upgrade[] = [];
export const FORMAT_VERSION = UPGRADES.length + 1;

/** The end of the year 9999. */
const LAST_MS = 253_402_300_799_999;

const text = z.nullable(z.string());
const number = z.nullable(z.number());
const uid = z.string().check(z.minLength(1), z.maxLength(64), z.regex(/^[\w-]+$/));
const moment = z.int().check(z.gte(0), z.lte(LAST_MS));
const outcome = z.enum(['pass', 'fail', 'incomplete']);

const stamp = { uid, rank: moment, atMs: moment, operator: text };
const step = { branch: z.int(), action: z.enum(ACTIONS), shiftHz: number, amount: number, note: text };
const limit = {
  parameter: z.enum(PARAMETERS),
  fromHz: z.number(),
  toHz: z.number(),
  maxDb: z.optional(z.number()),
  minDb: z.optional(z.number()),
};

const sweep = z.strictObject({
  z0Ohm: z.number().check(z.positive()),
  parameters: z.array(z.enum(PARAMETERS)).check(z.maxLength(PARAMETERS.length)),
  crc32: z.int(),
  base64: z.string(),
});

const settings = z.strictObject({
  startHz: z.number(),
  stopHz: z.number(),
  points: z.number(),
  ifBandwidthHz: number,
  powerDbm: number,
  averages: z.number(),
});

const entry = z.discriminatedUnion('kind', [
  z.strictObject({
    ...stamp,
    kind: z.literal('capture'),
    source: z.enum(['analyzer', 'simulated', 'file']),
    instrument: z.string(),
    calibration: z.enum(['corrected', 'interpolated', 'uncorrected', 'unknown']),
    takenAtMs: z.number().check(z.gte(-LAST_MS), z.lte(LAST_MS)),
    simulated: z.boolean(),
    verdict: outcome,
    marginDb: number,
    reason: text,
    limitsChecksum: z.nullable(z.int()),
    data: z.strictObject({
      settings: z.nullable(settings),
      comments: z.array(z.string()),
      warnings: z.array(z.string()),
      limits: z.array(z.strictObject({ ...limit, verdict: outcome, marginDb: number })),
      sweep,
      raw: z.nullable(sweep),
    }),
  }),
  z.strictObject({ ...stamp, kind: z.literal('step'), ...step }),
  z.strictObject({ ...stamp, kind: z.literal('note'), note: z.string() }),
  z.strictObject({
    ...stamp,
    kind: z.literal('limits'),
    limits: z.nullable(z.array(z.strictObject(limit))),
    reason: text,
  }),
  z.strictObject({ ...stamp, kind: z.literal('serial'), serial: text }),
  z.strictObject({
    ...stamp,
    kind: z.literal('correction'),
    targetUid: uid,
    step: z.strictObject(step),
    doneBy: text,
    reason: text,
  }),
  z.strictObject({ ...stamp, kind: z.literal('void'), targetUid: uid, reason: text }),
]);

/** Strict throughout: a field that this release does not know would be lost without a word. */
export const TRANSFER_SCHEMA = z.strictObject({
  format: z.literal(FORMAT_NAME),
  version: z.int(),
  simulated: z.boolean(),
  prototype: z.strictObject({
    uid,
    name: z.string(),
    serial: text,
    spec: z.unknown(),
    practice: z.boolean(),
    createdAtMs: moment,
  }),
  entries: z.array(entry),
});

export type TransferFile = z.infer<typeof TRANSFER_SCHEMA>;
export type TransferEntry = z.infer<typeof entry>;
export type TransferSweep = z.infer<typeof sweep>;
