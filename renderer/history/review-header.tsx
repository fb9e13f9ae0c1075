import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { describeSpec } from '../../app/bench/history/wording.ts';
import type { Prototype } from '../../app/bench/store.ts';
import { api } from '../client.ts';
import { attempt, Button, Menu, Progress, remembered, Toggle, useTask } from '../controls/index.ts';
import { navigate } from '../shell/navigation.ts';
import { SimulatedBadge, StateBadge } from './badges.tsx';
import { CompareDialog, LimitsDialog, RelabelDialog } from './prototype-dialogs.tsx';
import { showHistoryOf } from './selection.ts';
import { saveCapture, savePrototype, saveReport, saveSteps } from './transfer.ts';

interface HeaderProps {
  prototype: Prototype;
  /** The capture in view. */
  captureId: number | null;
  otherId: number | null;
  onCompare(otherId: number): void;
}

function ExportMenu({ prototype, captureId, otherId }: HeaderProps): JSX.Element {
  const decimalComma = remembered('history.decimalComma', (0.5).toLocaleString().includes(','));
  const task = useTask();
  const item = (label: string, save: () => Promise<void>): JSX.Element => (
    <Button
      kind="quiet"
      class="history-menu-item"
      onClick={(event) => {
        event.currentTarget.closest<HTMLElement>('[popover]')?.hidePopover();
        task.run(() => attempt(save));
      }}
    >
      {label}
    </Button>
  );
  return (
    <>
      {task.busy && <Progress label="Exporting" />}
      <Menu label="Export" icon="download">
        <div class="history-menu">
          {item('Printable report (HTML)', () => saveReport(prototype, otherId))}
          {item('Steps (CSV)', () => saveSteps(prototype, decimalComma.value))}
          {captureId !== null && item('This capture (Touchstone)', () => saveCapture(prototype, captureId, false))}
          {item('Whole prototype, for another bench', () => savePrototype(prototype))}
        </div>
        <Toggle
          label="CSV with decimal commas"
          checked={decimalComma.value}
          onChange={(checked) => {
            decimalComma.value = checked;
          }}
        />
      </Menu>
    </>
  );
}

export function ReviewHeader(props: HeaderProps): JSX.Element {
  const { prototype, onCompare } = props;
  const [dialog, setDialog] = useState<'relabel' | 'limits' | 'compare' | null>(null);
  const close = (): void => setDialog(null);
  const tune = async (): Promise<void> => {
    await api.live.selectPrototype({ id: prototype.id });
    navigate('tuning');
  };
  const facts = [prototype.serial !== null && `Serial ${prototype.serial}`, describeSpec(prototype.spec)];
  return (
    <header class="row history-header">
      <Button small onClick={() => showHistoryOf(null)} shortcut="Esc">
        All prototypes
      </Button>
      <h1 class="clip" title={prototype.name}>
        {prototype.name}
      </h1>
      <StateBadge prototype={prototype} withMargin />
      {prototype.simulated && <SimulatedBadge />}
      <span class="muted clip grow">{facts.filter(Boolean).join(' · ')}</span>
      <Button kind="quiet" small onClick={() => setDialog('relabel')}>
        Rename
      </Button>
      <Button kind="quiet" small onClick={() => setDialog('limits')}>
        Limits
      </Button>
      <Button kind="quiet" small onClick={() => setDialog('compare')}>
        Compare
      </Button>
      <ExportMenu {...props} />
      <Button small icon="tuning" onClick={() => attempt(tune)}>
        Tune it
      </Button>
      {dialog === 'relabel' && <RelabelDialog prototype={prototype} onClose={close} />}
      {dialog === 'limits' && <LimitsDialog prototype={prototype} onClose={close} />}
      {dialog === 'compare' && <CompareDialog prototype={prototype} onPick={onCompare} onClose={close} />}
    </header>
  );
}
