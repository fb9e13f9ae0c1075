// Brings a prototype's log to the advisor, and keeps what the advisor learns from it.
import { capturesNeeded } from '../advisor/study/knowledge.ts';
import type { HistoryEvent, Lesson, PlannedStep, Study } from '../advisor/types.ts';
import { BenchError } from '../rf/errors.ts';
import type { AdvisorPort } from './advisor-port.ts';
import type { Prototype, Store } from './store.ts';

const MEMORY_KEY = 'advisor-memory';
const ADVISED_KEY = 'advised-step';
/** Sweeps are loaded this many at a time, so that a long imported history needs no more memory than a short one. */
const CAPTURES_AT_ONCE = 25;
const PROTOTYPES_REMEMBERED = 8;

type Experience = { prototypeUid: string; lessons: Lesson[] }[];

/** What a practice filter teaches says nothing about a real hand. */
function experienceKey({ simulated }: Prototype): string {
  return simulated ? 'advisor-experience-simulated' : 'advisor-experience';
}

function readExperience(store: Store, prototype: Prototype): Experience {
  return (store.readSetting(experienceKey(prototype)) as Experience | null) ?? [];
}

/** A database that cannot be written can still be studied: all that is kept here can be worked out again. */
function keep(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof BenchError)) throw error;
  }
}

function keepLessons(store: Store, prototype: Prototype, lessons: Lesson[]): void {
  const all = readExperience(store, prototype);
  const own = all.find(({ prototypeUid }) => prototypeUid === prototype.uid);
  if (JSON.stringify(own?.lessons ?? []) === JSON.stringify(lessons)) return;
  const next = [...all.filter((other) => other !== own), { prototypeUid: prototype.uid, lessons }];
  store.writeSetting(experienceKey(prototype), next.slice(-PROTOTYPES_REMEMBERED));
}

function eventsOf(store: Store, prototypeId: number): HistoryEvent[] {
  return store.effectiveLog(prototypeId).map((entry) => {
    if (entry.kind === 'capture') return { kind: 'capture', id: entry.id };
    const { kind, id, branch, action, shiftHz, amount, operator } = entry;
    return { kind, id, branch, action, shiftHz, amount, operator };
  });
}

export async function studyPrototype(
  store: Store,
  advisor: AdvisorPort,
  prototypeId: number,
  operator: string | null,
): Promise<Study> {
  const prototype = store.prototype(prototypeId);
  const { spec, uid } = prototype;
  const log = eventsOf(store, prototypeId);
  const experience = readExperience(store, prototype).flatMap(({ prototypeUid, lessons }) =>
    prototypeUid === uid ? [] : lessons,
  );
  const stored = store.readCache(prototypeId, MEMORY_KEY);
  const needed = capturesNeeded(spec, log, stored);
  let memory = stored;
  for (;;) {
    const ids = needed.splice(0, CAPTURES_AT_ONCE);
    const events = needed.length === 0 ? log : log.slice(0, log.findIndex(({ id }) => id === ids.at(-1)) + 1);
    const readings = ids.map((id) => ({ id, reading: store.reading(id) }));
    const sweeps = new Map(readings.map(({ id, reading }) => [id, reading.sweep]));
    const uncorrected = readings.filter(({ reading }) => reading.calibration === 'uncorrected').map(({ id }) => id);
    const study = await advisor.study({ spec, events, sweeps, uncorrected, memory, operator, experience });
    memory = study.memory;
    if (needed.length > 0) continue;
    if (study.memory !== stored) {
      keep(() =>
        store.transaction(() => {
          store.writeCache(prototypeId, MEMORY_KEY, study.memory);
          keepLessons(store, prototype, study.lessons);
        }),
      );
    }
    return study;
  }
}

/** Notes the step just advised, so that logging it needs no size typed. */
export function rememberAdvised(store: Store, prototypeId: number, step: PlannedStep | null): void {
  keep(() =>
    store.writeCache(prototypeId, ADVISED_KEY, JSON.stringify({ step, steps: store.prototype(prototypeId).steps })),
  );
}

/** Null once a step has been logged since. */
export function advisedStep(store: Store, prototypeId: number): PlannedStep | null {
  const advised: { step: PlannedStep | null; steps: number } | null = JSON.parse(
    store.readCache(prototypeId, ADVISED_KEY) ?? 'null',
  );
  return advised?.steps === store.prototype(prototypeId).steps ? advised.step : null;
}
