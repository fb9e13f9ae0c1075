import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { formatCutUsed } from '../../app/bench/history/wording.ts';
import { api, feeds } from '../client.ts';
import { attempt, Button, EmptyState, Notice, Panel, Progress } from '../controls/index.ts';
import { saveReport } from '../history/transfer.ts';
import { navigate } from '../shell/navigation.ts';
import { AdviceDetails, HeadlineView } from './advice-view.tsx';
import { keepSweep, logTouch, pressLogKey, showDialog } from './commands.ts';
import { advice, frame, prompt, prototype, source, stale, work } from './live.ts';

const uncorrected = computed(() => source.value !== 'file' && frame.value?.reading.calibration === 'uncorrected');

export function NextStep(): JSX.Element {
  if (!prototype.value) return <NoPrototype />;
  const { kind } = prompt.value;
  const working = !stale.value && kind === 'waiting' && (work.value.phase === 'studying' || advice.value === null);
  return (
    <Panel title="Next step" class="next-step">
      <HeadlineView {...prompt.value} />
      <StepButtons />
      {working && !feeds.live.state.value?.problem && <Progress label="Working" />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a long plan scrolls, and must do so from the keyboard. */}
      <section class="stack scroll grow advice-details" aria-label="Notices and plan" tabIndex={0}>
        <Warnings />
        {kind === 'step' && <CutBudget />}
        {advice.value && !stale.value && <AdviceDetails advice={advice.value} plan={kind === 'step'} />}
      </section>
    </Panel>
  );
}

function NoPrototype(): JSX.Element {
  if (feeds.live.state.value?.switching !== false) return <Panel class="next-step">{null}</Panel>;
  const actions = (
    <>
      <Button kind="primary" icon="plus" onClick={() => showDialog('new')}>
        New prototype
      </Button>
      <Button onClick={() => showDialog('prototypes')}>Choose one</Button>
    </>
  );
  return (
    <Panel class="next-step">
      <Warnings />
      <EmptyState icon="notch" title="Which filter is this?" actions={actions}>
        The verdict and the advice need its spec, and its steps need a log of their own.
      </EmptyState>
    </Panel>
  );
}

function StepButtons(): JSX.Element {
  const { key, kind, touch } = prompt.value;
  const { phase } = work.value;
  const unrecordedPass = kind === 'pass' && prototype.value?.state !== 'pass';
  const keep = (label: string): JSX.Element => (
    <Button kind={unrecordedPass ? 'primary' : 'plain'} shortcut="S" disabled={stale.value} onClick={keepSweep}>
      {label}
    </Button>
  );
  const other = (
    <Button shortcut="O" title="Log something other than the advised step" onClick={() => showDialog('step')}>
      Other…
    </Button>
  );
  if (phase === 'logged' || phase === 'release')
    return <div class="step-buttons">{keep('Take the sweep after now')}</div>;
  if (uncorrected.value && key === null)
    return (
      <div class="step-buttons">
        <Button kind="primary" icon="analyzer" onClick={() => navigate('analyzer')}>
          Calibrate the analyzer
        </Button>
        {other}
      </div>
    );
  if (kind === 'left-over') return <div class="step-buttons">{keep('It is the same filter: go on')}</div>;
  if (kind === 'turned') return <div class="step-buttons">{keep('Go on this way round')}</div>;
  if (kind === 'pass')
    return (
      <div class="step-buttons">
        {unrecordedPass ? keep('Record the pass') : <AfterPass />}
        {other}
      </div>
    );
  return (
    <div class="step-buttons">
      <Button kind="primary" shortcut="Space" disabled={key === null && !touch} onClick={pressLogKey}>
        {key === 'form' ? 'Log what was done' : key === null && touch ? 'Log the touch' : 'Log this step'}
      </Button>
      {key !== 'form' && other}
      {key !== null && touch && (
        <Button shortcut="T" onClick={logTouch}>
          Or only touch resonator {touch}
        </Button>
      )}
      {(kind === 'unexpected' || kind === 'done') && keep('Nothing was done: go on from here')}
    </div>
  );
}

function AfterPass(): JSX.Element | null {
  if (!prototype.value) return null;
  const passed = prototype.value;
  const next = (): unknown =>
    passed.practice ? attempt(() => api.live.newPractice({ spec: passed.spec })) : showDialog('new');
  return (
    <>
      <Button icon="plus" onClick={next}>
        Next filter
      </Button>
      <Button icon="download" onClick={() => attempt(() => saveReport(passed, null))}>
        Report
      </Button>
    </>
  );
}

function CutBudget(): JSX.Element | null {
  const { key } = prompt.value;
  const spec = prototype.value?.spec;
  if (!spec || key === 'form' || key?.action !== 'cut') return null;
  const usedM = feeds.live.log.value?.cutUsedM[key.branch - 1] ?? 0;
  return (
    <p class="plan muted">
      A cut cannot be undone. Used on this one: {formatCutUsed(usedM, spec.resonator.cutBudgetM)}.
    </p>
  );
}

function Warnings(): JSX.Element {
  const problem = feeds.live.state.value?.problem;
  const reading = frame.value?.reading;
  return (
    <>
      {problem && <Notice tone="fail">{problem}</Notice>}
      {reading?.source === 'simulated' && source.value !== 'practice' && prototype.value?.simulated === false && (
        <Notice tone="simulated">These sweeps are simulated. Logging one marks this prototype as simulated.</Notice>
      )}
      {reading?.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}
