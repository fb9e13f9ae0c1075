import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { BLANK_LIMIT, draftOfLimits, type LimitDraft } from '../../app/design/draft.ts';
import { limitsOf } from '../../app/design/limits.ts';
import { limitsCsv } from '../../app/design/limits-table.ts';
import type { Review } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import { readLimitsFile } from '../../app/design/spec-file.ts';
import { PARAMETERS } from '../../app/rf/sweep.ts';
import { attempt, Badge, Button, Field, Notice, Panel, Select, saveFile, VerdictBadge } from '../controls/index.ts';
import { ApplyLimitsDialog } from './apply-limits-dialog.tsx';
import { changeDraft, designed, draft, problemAt } from './design-state.ts';
import { fileStem, openFile } from './files.ts';

const PARAMETER_OPTIONS = PARAMETERS.map((value) => ({ value, label: value }));
const COLUMNS = [
  ['fromHz', 'From (MHz)'],
  ['toHz', 'To (MHz)'],
  ['maxDb', 'At most (dB)'],
  ['minDb', 'At least (dB)'],
] as const;

async function importLimits(): Promise<void> {
  const limits = await attempt(() => openFile('.csv,.tsv,.txt,.json', readLimitsFile));
  if (limits) changeDraft({ limits: draftOfLimits(limits) });
}

export function LimitsPanel({ spec, review }: { spec: Spec; review: Review }): JSX.Element {
  const [applying, setApplying] = useState(false);
  const own = draft.value.limits;
  const rows = own ?? draftOfLimits(limitsOf(spec));
  const unreadable = own !== null && spec.limits === undefined;
  const unplaced = designed.value.errors.find(({ path }) => /^limits(\[\d+\])?$/.test(path));
  const setRows = (changed: LimitDraft[]): void => changeDraft({ limits: changed });
  const actions = (
    <>
      <Badge tone={own ? 'info' : 'neutral'}>{own ? 'Your own' : 'Derived from the design'}</Badge>
      <Button small icon="plus" onClick={() => setRows([...rows, BLANK_LIMIT])}>
        Add
      </Button>
      <Button small icon="undo" disabled={!own} onClick={() => changeDraft({ limits: null })}>
        Derive again
      </Button>
      <Button small icon="upload" onClick={importLimits}>
        Import
      </Button>
      <Button
        small
        icon="download"
        disabled={unreadable}
        onClick={() => saveFile(`${fileStem(spec)}-limits.csv`, limitsCsv(limitsOf(spec)), 'text/csv')}
      >
        Export
      </Button>
      <Button small disabled={unreadable} onClick={() => setApplying(true)}>
        Apply to a prototype…
      </Button>
    </>
  );
  return (
    <Panel title="Limits" actions={actions} scroll>
      {unplaced && <Notice tone="fail">{unplaced.message.replace(/^limits\[(\d+)\]:/, 'Limit $1')}</Notice>}
      <table class="data limits-table">
        <thead>
          <tr>
            <th>Parameter</th>
            {COLUMNS.map(([key, title]) => (
              <th key={key}>{title}</th>
            ))}
            <th>Nominal design</th>
            <th>
              <span class="visually-hidden">Remove</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={String(index + 1)}>
              <td>
                <Select
                  hideLabel
                  label={`Limit ${index + 1}: Parameter`}
                  value={row.parameter}
                  options={PARAMETER_OPTIONS}
                  onChange={(parameter) => setRows(rows.with(index, { ...row, parameter }))}
                />
              </td>
              {COLUMNS.map(([key, title]) => (
                <td key={key}>
                  <Field
                    hideLabel
                    label={`Limit ${index + 1}: ${title}`}
                    value={row[key]}
                    error={problemAt(`limits[${index + 1}].${key}`)}
                    onInput={(text) => setRows(rows.with(index, { ...row, [key]: text }))}
                  />
                </td>
              ))}
              <td>{!unreadable && <VerdictBadge {...review.limits[index]} />}</td>
              <td>
                <Button
                  kind="quiet"
                  icon="cross"
                  title={`Remove limit ${index + 1}`}
                  disabled={rows.length === 1}
                  onClick={() => setRows(rows.toSpliced(index, 1))}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {applying && <ApplyLimitsDialog spec={spec} onClose={() => setApplying(false)} />}
    </Panel>
  );
}
