import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { BLANK_LIMIT, draftOfLimits, type LimitDraft } from '../../app/design/draft.ts';
import { limitsOf } from '../../app/design/limits.ts';
import { limitsCsv } from '../../app/design/limits-table.ts';
import type { Review } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import { PARAMETERS } from '../../app/rf/sweep.ts';
import {
  attempt,
  Badge,
  Button,
  Field,
  Notice,
  Panel,
  Select,
  saveFile,
  Toggle,
  VerdictBadge,
} from '../controls/index.ts';
import { ApplyLimitsDialog } from './apply-limits-dialog.tsx';
import { changeDraft, designed, draft, problemAt } from './design-state.ts';
import { fileStem, openLimitsFile } from './files.ts';

const PARAMETER_OPTIONS = PARAMETERS.map((value) => ({ value, label: value }));
const COLUMNS = [
  ['fromHz', 'From (MHz)'],
  ['toHz', 'To (MHz)'],
  ['maxDb', 'At most (dB)'],
  ['minDb', 'At least (dB)'],
] as const;
const SLOPED_COLUMNS = [
  ['fromHz', 'From (MHz)'],
  ['toHz', 'To (MHz)'],
  ['maxDb', 'At most (dB)'],
  ['maxDbAtEnd', 'Most at the end'],
  ['minDb', 'At least (dB)'],
  ['minDbAtEnd', 'Least at the end'],
] as const;

export function LimitsPanel({ spec, review }: { spec: Spec; review: Review }): JSX.Element {
  const [applying, setApplying] = useState(false);
  const own = draft.value.limits;
  const rows = own ?? draftOfLimits(limitsOf(spec));
  const [slopesAsked, setSlopesAsked] = useState(false);
  const hasSlopes = rows.some((row) => row.maxDbAtEnd || row.minDbAtEnd);
  const columns = hasSlopes || slopesAsked ? SLOPED_COLUMNS : COLUMNS;
  const unreadable = own !== null && spec.limits === undefined;
  const unplaced = designed.value.errors.find(({ path }) => /^limits(\[\d+\])?$/.test(path));
  const setRows = (changed: LimitDraft[]): void => changeDraft({ limits: changed });
  const [importNotes, setImportNotes] = useState<string[]>([]);
  const importLimits = async (): Promise<void> => {
    const read = await attempt(openLimitsFile);
    if (!read) return;
    setRows(draftOfLimits(read.limits));
    setImportNotes(read.notes);
  };
  const actions = (
    <>
      <Badge tone={own ? 'info' : 'neutral'}>{own ? 'Your own' : 'Derived from the design'}</Badge>
      <Toggle label="Slopes" checked={hasSlopes || slopesAsked} disabled={hasSlopes} onChange={setSlopesAsked} />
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
      {own && importNotes.length > 0 && <Notice tone="warn">{importNotes.join(' ')}</Notice>}
      <table class="data limits-table">
        <thead>
          <tr>
            <th>Parameter</th>
            {columns.map(([key, title]) => (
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
              {columns.map(([key, title]) => (
                <td key={key}>
                  <Field
                    hideLabel
                    label={`Limit ${index + 1}: ${title}`}
                    value={row[key] ?? ''}
                    placeholder={
                      key.endsWith('AtEnd') && row[key === 'maxDbAtEnd' ? 'maxDb' : 'minDb'] ? 'flat' : undefined
                    }
                    error={problemAt(`limits[${index + 1}].${key}`)}
                    onInput={(text) => {
                      // The columns must not vanish under the cursor when the last slope is deleted.
                      if (hasSlopes) setSlopesAsked(true);
                      setRows(rows.with(index, { ...row, [key]: text }));
                    }}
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
