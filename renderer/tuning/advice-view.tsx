import './advice.css';
import type { JSX } from 'preact';
import type { Advice, PlannedStep } from '../../app/advisor/types.ts';
import { ACTION_NAMES } from '../../app/bench/history/wording.ts';
import type { Verdict } from '../../app/design/mask.ts';
import { formatQuantity } from '../../app/rf/quantity.ts';
import { Icon, type IconName, Notice, shiftText, signed, type Tone } from '../controls/index.ts';
import { type Headline, headlineOf, sentence } from './headline.ts';

const LOOKS: Record<Headline['kind'], { tone: Tone; icon: IconName | null }> = {
  step: { tone: 'info', icon: null },
  probe: { tone: 'warn', icon: 'help' },
  logged: { tone: 'info', icon: null },
  done: { tone: 'info', icon: null },
  unexpected: { tone: 'warn', icon: 'warning' },
  turned: { tone: 'warn', icon: 'warning' },
  'left-over': { tone: 'info', icon: null },
  waiting: { tone: 'neutral', icon: 'wait' },
  pass: { tone: 'pass', icon: 'check' },
  none: { tone: 'warn', icon: 'warning' },
};

/** Never broken between its number and its unit. */
const QUANTITY = /([+−]?[\d.]+ (?:[kMG]Hz|mm|pF))/;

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
