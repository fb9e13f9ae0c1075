import type { Advice } from '../../app/advisor/types.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { signed } from '../controls/numbers.ts';

export interface Headline {
  kind:
    | 'step'
    | 'probe'
    | 'working'
    | 'logged'
    | 'unexpected'
    | 'turned'
    | 'turn-round'
    | 'left-over'
    | 'waiting'
    | 'pass'
    | 'none';
  text: string;
  /** Why, or what to do about it. */
  detail: string | null;
}

export function sentence(text: string | null): string | null {
  return text ? `${text[0].toUpperCase()}${text.slice(1)}${/[.!?]$/.test(text) ? '' : '.'}` : null;
}

export function joined(...sentences: (string | null | false | undefined)[]): string | null {
  return sentences.filter(Boolean).join(' ') || null;
}

/** For a response at rest. `verdict` is the bench's own, which knows the calibration. */
export function headlineOf({ fit, next, reason, closest }: Advice, verdict: Verdict): Headline {
  const passes = verdict.verdict === 'pass';
  if (passes && !next) {
    const doubt = fit.status === 'no-fit' ? `But check that it is the right filter. ${sentence(fit.reason)}` : null;
    return { kind: 'pass', text: 'The filter passes. Stop here.', detail: doubt ?? sentence(reason) };
  }
  if (fit.status === 'no-fit') return { kind: 'none', text: 'No fit, so no advice', detail: sentence(fit.reason) };
  const probe = next ? next.purpose === 'probe' && next.sentence : fit.probe?.instruction;
  if (probe) return { kind: 'probe', text: probe, detail: sentence(fit.reason) };
  if (next) {
    const why = passes && 'It passes already: this step is for the goal or the guard band.';
    return { kind: 'step', text: next.sentence, detail: joined(why, sentence(next.stopsShort)) };
  }
  const text = closest
    ? `No tuning meets the mask: the closest margin is ${signed(closest.marginDb, 1)} dB`
    : 'No step is advised';
  return { kind: 'none', text, detail: sentence(reason ?? fit.reason ?? verdict.reason) };
}
