import type { JSX } from 'preact';
import type { LoggedStep } from '../../app/bench/live/types.ts';
import { workOf } from '../../app/branches/index.ts';
import type { Spec } from '../../app/design/spec.ts';
import { feeds } from '../client.ts';
import { Button, Icon, Panel, signed } from '../controls/index.ts';
import { showHistoryOf } from '../history/selection.ts';
import { undo } from './commands.ts';
import { prototype } from './live.ts';

export function LogPanel({ spec }: { spec: Spec }): JSX.Element {
  const { steps = [], canUndo = false } = feeds.live.log.value ?? {};
  const id = prototype.value?.id;
  const actions = (
    <>
      {steps.length > 0 && <span class="muted grow">Shifts in MHz</span>}
      <Button
        kind="quiet"
        small
        icon="undo"
        title="Take the last step out of the log (U)"
        disabled={!canUndo}
        onClick={undo}
      >
        Undo
      </Button>
      <Button
        kind="quiet"
        small
        icon="history"
        disabled={id === undefined}
        onClick={() => id !== undefined && showHistoryOf(id)}
      >
        All
      </Button>
    </>
  );
  return (
    <Panel title="Log" class="log" actions={actions} scroll>
      {steps.length === 0 ? (
        <p class="muted">
          No steps yet. Press Space before the work or after it: the bench keeps a sweep from each side.
        </p>
      ) : (
        <table class="data">
          <thead>
            <tr>
              <th>#</th>
              <th>Step</th>
              <th class="num">Asked</th>
              <th class="num">Moved</th>
              <th class="num" title="The worst margin after the step, in dB">
                Margin
              </th>
            </tr>
          </thead>
          <tbody>
            {steps.map((step) => (
              <StepRow key={step.id} spec={spec} step={step} />
            ))}
          </tbody>
        </table>
      )}
    </Panel>
  );
}

function StepRow({ spec, step }: { spec: Spec; step: LoggedStep }): JSX.Element {
  const megahertz = (hz: number | null): string =>
    hz === null ? '—' : signed(hz / 1e6, spec.bandwidthHz < 2e6 ? 3 : 2);
  return (
    <tr title={[step.notice, step.note, step.operator].filter(Boolean).join('\n') || undefined}>
      <td class="muted">{step.number}</td>
      <td class="log-step">
        <div class="row">
          <span class="branch-number">{step.branch}</span>
          <span class="clip">{workOf(spec, step.action).name}</span>
          {step.notice && <Icon name="warning" />}
          {step.notice && <span class="visually-hidden">{step.notice}</span>}
        </div>
      </td>
      <td class="num">{megahertz(step.shiftHz)}</td>
      <td class="num">{megahertz(step.achievedShiftHz)}</td>
      <td class="num">{step.marginDb === null ? '…' : signed(step.marginDb, 1)}</td>
    </tr>
  );
}
