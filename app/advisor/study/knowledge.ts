import type { Spec } from '../../design/spec.ts';
import type { Estimate } from '../fit/estimate.ts';
import type { HistoryEvent, Lesson, Memory, StepEvent, Trail } from '../types.ts';
import { emptyLedger, type Ledger } from './ledger.ts';

/** Raise it with any change to this type or to the layout of the unknowns: an older memory is then worked out afresh. */
const VERSION = 1;

/** What a log has taught, up to and including its last capture. */
export interface Knowledge {
  version: number;
  /** The spec, less its limits, and every event taken in: a log that no longer starts with them is studied again. */
  spec: string;
  events: string[];
  estimate: Estimate | null;
  ledger: Ledger;
  lessons: Lesson[];
  /** Steps that no fitted capture has followed yet. */
  unseen: StepEvent[];
  /** The last capture was taken during a touch, which held the branch at this offset. */
  touched: { branch: number; offset: number } | null;
  /** How many steps in a row have left the fit ambiguous. */
  vainProbes: number;
  /** About the last capture. */
  notices: string[];
  trail: Pick<Trail, 'captures' | 'steps'>;
  /** These three are not from the log's past, and are replaced by every study. */
  pending: StepEvent[];
  experience: Lesson[];
  operator: string | null;
}

function specKey(spec: Spec): string {
  return JSON.stringify({ ...spec, limits: undefined });
}

export function eventKey(event: HistoryEvent): string {
  if (event.kind === 'capture') return String(event.id);
  return JSON.stringify([event.id, event.branch, event.action, event.shiftHz, event.amount, event.operator]);
}

export function blankKnowledge(spec: Spec): Knowledge {
  return {
    version: VERSION,
    spec: specKey(spec),
    events: [],
    estimate: null,
    ledger: emptyLedger(spec.order),
    lessons: [],
    unseen: [],
    touched: null,
    vainProbes: 0,
    notices: [],
    trail: { captures: [], steps: [] },
    pending: [],
    experience: [],
    operator: null,
  };
}

export function memorise(knowledge: Knowledge): Memory {
  const { estimate } = knowledge;
  const rivals = estimate?.rivals.map(({ belief, surprise }) => ({
    belief: { mean: Array.from(belief.mean), covariance: Array.from(belief.covariance) },
    surprise,
  }));
  return JSON.stringify({ ...knowledge, estimate: estimate && { ...estimate, rivals } });
}

/** A memory of another version, spec or log, or a damaged one, is as good as none. */
export function recall(spec: Spec, memory: Memory | null, events?: HistoryEvent[]): Knowledge {
  try {
    const known: Knowledge = JSON.parse(memory ?? '');
    const sameLog = !events || known.events.every((key, place) => events[place] && key === eventKey(events[place]));
    if (known.version !== VERSION || known.spec !== specKey(spec) || !sameLog) return blankKnowledge(spec);
    for (const rival of known.estimate?.rivals ?? []) {
      rival.belief = {
        mean: Float64Array.from(rival.belief.mean),
        covariance: Float64Array.from(rival.belief.covariance),
      };
    }
    return known;
  } catch {
    return blankKnowledge(spec);
  }
}

/** The captures whose sweeps a study needs: those not yet taken in, and the last. */
export function capturesNeeded(spec: Spec, events: HistoryEvent[], memory: Memory | null): number[] {
  const studied = recall(spec, memory, events).events.length;
  const last = events.findLastIndex(({ kind }) => kind === 'capture');
  return events.flatMap(({ kind, id }, place) =>
    kind === 'capture' && (place >= studied || place === last) ? id : [],
  );
}
