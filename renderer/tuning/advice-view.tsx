import './advice.css';
import type { JSX } from 'preact';
import type { Advice, PlannedStep } from '../../app/advisor/types.ts';
import { ACTION_NAMES } from '../../app/bench/history/wording.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { formatQuantity } from '../../app/rf/quantity.ts';
import { Icon, type IconName, Notice, signed, type Tone } from '../controls/index.ts';

export interface Headline {
  kind: 'step' | 'probe' | 'logged' | 'done' | 'unexpected' | 'waiting' | 'pass' | 'none';
  text: string;
  /** Why, or what to do about it. */
  detail: string | null;
}

const LOOKS: Record<Headline['kind'], { tone: Tone; icon: IconName | null }> = {
  step: { tone: 'info', icon: null },
  probe: { tone: 'warn', icon: 'help' },
  logged: { tone: 'info', icon: null },
  done: { tone: 'info', icon: null },
  unexpected: { tone: 'warn', icon: 'warning' },
  waiting: { tone: 'neutral', icon: 'wait' },
  pass: { tone: 'pass', icon: 'check' },
  none: { tone: 'warn', icon: 'warning' },
};

/** Never broken between its number and its unit. */
const QUANTITY = /([+−]?[\d.]+ (?:[kMG]Hz|mm|pF))/;

export function sentence(text: string | null): string | null {
  return text ? `${text[0].toUpperCase()}${text.slice(1)}${/[.!?]$/.test(text) ? '' : '.'}` : null;
}

/** `verdict` is the bench's own, which knows the calibration. */
export function headlineOf(advice: Advice, verdict: Verdict): Headline {
  const { fit, next } = advice;
  if (advice.waiting) {
    const detail = [sentence(advice.reason), next && `Held: ${next.sentence}`].filter(Boolean).join(' ');
    return { kind: 'waiting', text: 'Waiting for the response to settle', detail };
  }
  if (verdict.verdict === 'pass') return { kind: 'pass', text: 'The filter passes. Stop here.', detail: null };
  if (fit.status === 'no-fit') return { kind: 'none', text: 'No fit, so no advice', detail: sentence(fit.reason) };
  const probe = next ? next.purpose === 'probe' && next.sentence : fit.probe?.instruction;
  if (probe) return { kind: 'probe', text: probe, detail: sentence(fit.reason) };
  if (next) return { kind: 'step', text: next.sentence, detail: null };
  return { kind: 'none', text: 'No step is advised', detail: sentence(advice.reason ?? fit.reason ?? verdict.reason) };
}

export function HeadlineView({ kind, text, detail }: Headline): JSX.Element {
  const { tone, icon } = LOOKS[kind];
  return (
    <div class={`headline tone-${tone}`} data-kind={kind}>
      <p class="headline-text">
        {icon && <Icon name={icon} />}
        {text.split(QUANTITY).map((part, index) =>
          index % 2 === 0 ? (
            part
          ) : (
            <span key={index} class="num">
              {part}
            </span>
          ),
        )}
      </p>
      {detail && <p class="muted">{detail}</p>}
    </div>
  );
}

export function shiftText(shiftHz: number): string {
  return `${signed(shiftHz / 1e6, Math.abs(shiftHz) < 1e7 ? 2 : 1)} MHz`;
}

function sizeText(step: PlannedStep): string {
  return step.capacitanceF === undefined ? shiftText(step.shiftHz) : formatQuantity(step.capacitanceF, 'F');
}

/** The advisor's notices and, with `plan`, the steps that follow the next one. */
export function AdviceDetails({ advice, plan = true }: { advice: Advice; plan?: boolean }): JSX.Element {
  const planned = plan && !advice.waiting && advice.next !== null && advice.next.purpose !== 'probe';
  const later = advice.plan.slice(1);
  return (
    <>
      {advice.notices.map((notice) => (
        <Notice key={notice} tone="warn">
          {sentence(notice)}
        </Notice>
      ))}
      {planned && advice.reason && <Notice tone="warn">{sentence(advice.reason)}</Notice>}
      {planned && (
        <div class="plan">
          <p class="muted">
            {later.length === 0 ? 'The last step of the plan' : `Then ${later.length} more`}
            {advice.plannedMarginDb !== null &&
              `, for a margin of ${signed(advice.plannedMarginDb, 1)} dB in the model`}
          </p>
          <ol start={2}>
            {later.map((step, index) => (
              <li key={index}>
                <span class="branch-number">{step.branch}</span>
                <span class="grow clip">{ACTION_NAMES[step.action]}</span>
                <span class="num">{sizeText(step)}</span>
              </li>
            ))}
          </ol>
        </div>
      )}
    </>
  );
}

/** All that a piece of advice says in words, for a screen that logs nothing. */
export function AdviceView({ advice, verdict }: { advice: Advice; verdict: Verdict }): JSX.Element {
  return (
    <>
      <HeadlineView {...headlineOf(advice, verdict)} />
      <AdviceDetails advice={advice} />
    </>
  );
}
