import type { JSX } from 'preact';
import type { CaptureRow, ReplayState, WatchStatus } from '../../app/bench/replay/views.ts';
import { api } from '../client.ts';
import { attempt, Button, Notice, Progress } from '../controls/index.ts';
import { SpecOffer, TurnedRoundOffer } from './offers.tsx';
import { opening } from './open-files.ts';

function Watching({ folder, pending, passedOver, problem, feedsTuning }: WatchStatus): JSX.Element {
  const passed = passedOver ? ` Left out, as no capture: ${passedOver}.` : '';
  const waiting = pending.length === 0 ? passed : ` Waiting for ${pending[0]} to be complete.`;
  const text = problem
    ? `${problem}. Still watching.`
    : `Watching ${folder}${feedsTuning ? ', also for the tuning screen' : ''}.${waiting}`;
  return (
    <Notice tone={problem ? 'warn' : 'info'}>
      <div class="row">
        <span class="grow clip" title={text}>
          {text}
        </span>
        <Button small onClick={() => attempt(() => api.replay.stopWatching())}>
          Stop watching
        </Button>
      </div>
    </Notice>
  );
}

function Unreadable({ rows }: { rows: CaptureRow[] }): JSX.Element {
  const [{ name, problem }] = rows;
  const text = `${rows.length > 1 ? `${rows.length} files cannot be read. The first is ${name}` : `${name} cannot be read`}: ${problem}`;
  return (
    <Notice tone="warn">
      <div class="clip" title={text}>
        {text}
      </div>
    </Notice>
  );
}

function Opening({ done, total }: { done: number; total: number }): JSX.Element {
  const cancel = (): void => {
    opening.value = null;
  };
  return (
    <div class="row">
      <div class="grow">
        <Progress label={`Reading file ${done + 1} of ${total}`} fraction={done / total} />
      </div>
      <Button small onClick={cancel}>
        Cancel
      </Button>
    </div>
  );
}

/** What is going on with the series as a whole. */
export function SeriesStatus({ state }: { state: ReplayState }): JSX.Element {
  const { rows, watch, fault } = state;
  const unreadable = rows.filter(({ problem, holds }) => problem !== null && holds !== 'unknown');
  return (
    <>
      {opening.value && <Opening {...opening.value} />}
      {watch && <Watching {...watch} />}
      {unreadable.length > 0 && <Unreadable rows={unreadable} />}
      {state.mayBeTurnedRound && <TurnedRoundOffer rows={rows} />}
      <SpecOffer state={state} />
      {fault && <Notice tone="fail">{fault}</Notice>}
    </>
  );
}

export function FittingProgress({ state: { rows, fault } }: { state: ReplayState }): JSX.Element | null {
  const next = rows.findIndex(({ problem, fit }) => problem === null && fit === null);
  if (next < 0 || fault !== null) return null;
  return <Progress label={`Fitting ${next + 1} of ${rows.length}`} fraction={next / rows.length} />;
}
