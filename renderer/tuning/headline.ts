import type { Advice } from '../../app/advisor/types.ts';
import type { Verdict } from '../../app/design/mask.ts';

export interface Headline {
  kind: 'step' | 'probe' | 'logged' | 'done' | 'unexpected' | 'turned' | 'left-over' | 'waiting' | 'pass' | 'none';
  text: string;
  /** Why, or what to do about it. */
  detail: string | null;
}

export function sentence(text: string | null): string | null {
  return text ? `${text[0].toUpperCase()}${text.slice(1)}${/[.!?]$/.test(text) ? '' : '.'}` : null;
}

/** For a response at rest. `verdict` is the bench's own, which knows the calibration. */
export function headlineOf({ fit, next, reason }: Advice, verdict: Verdict): Headline {
  if (verdict.verdict === 'pass') {
    const doubt = fit.status === 'no-fit' ? `But check that it is the right filter. ${sentence(fit.reason)}` : null;
    return { kind: 'pass', text: 'The filter passes. Stop here.', detail: doubt };
  }
  if (fit.status === 'no-fit') return { kind: 'none', text: 'No fit, so no advice', detail: sentence(fit.reason) };
  const probe = next ? next.purpose === 'probe' && next.sentence : fit.probe?.instruction;
  if (probe) return { kind: 'probe', text: probe, detail: sentence(fit.reason) };
  if (next) return { kind: 'step', text: next.sentence, detail: null };
  return { kind: 'none', text: 'No step is advised', detail: sentence(reason ?? fit.reason ?? verdict.reason) };
}
