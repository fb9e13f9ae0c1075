import type { JSX } from 'preact';
import { sheetColumns } from '../../app/design/build-sheet.ts';
import { describeFigures, type Review } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import type { Warning } from '../../app/design/warnings.ts';
import { Badge, Notice, Panel } from '../controls/index.ts';
import { BranchTable } from './branch-table.tsx';

export function Warnings({ warnings }: { warnings: Warning[] }): JSX.Element {
  return (
    <>
      {warnings.map(({ kind, level, text }) => (
        <Notice key={kind} tone={level === 'problem' ? 'warn' : 'neutral'}>
          {text}
        </Notice>
      ))}
    </>
  );
}

export function ReviewPanel({ spec, review }: { spec: Spec; review: Review }): JSX.Element {
  const { compensation, warnings } = review;
  const targets = compensation && (
    <Badge tone={compensation.met ? 'pass' : 'warn'}>
      {compensation.met ? 'Meets its targets' : 'Misses its targets'}
    </Badge>
  );
  return (
    <Panel title="What to expect" actions={targets} scroll>
      <dl class="design-figures">
        {describeFigures(review).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd class="num">{value}</dd>
          </div>
        ))}
      </dl>
      <Warnings warnings={warnings} />
      {warnings.length === 0 && <p class="muted">Nothing in this design calls for a warning.</p>}
      <BranchTable spec={spec} columns={sheetColumns(spec).filter((column) => column.toMake)} />
    </Panel>
  );
}
