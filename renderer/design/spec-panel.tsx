import type { JSX } from 'preact';
import { kindOf } from '../../app/branches/index.ts';
import { type DraftPath, draftOf } from '../../app/design/draft.ts';
import type { Spec } from '../../app/design/spec.ts';
import { Button, Panel, Segmented } from '../controls/index.ts';
import { changeDraft, designed, draft, finishedSpec } from './design-state.ts';
import { GoalChoice, KindChoice, SpecFields } from './spec-fields.tsx';
import { SpecPicker } from './spec-picker.tsx';

const METHODS = [
  { value: false, label: "Paper's method" },
  { value: true, label: 'Compensated' },
];
const FILTER_PATHS: DraftPath[] = ['centerHz', 'bandwidthHz', 'order', 'rippleDb', 'z0', 'velocityFactor'];

/** `spec` is the last one that could be read, and fills in the blank fields. */
export function SpecPanel({ spec }: { spec: Spec | null }): JSX.Element {
  const { fields, branchKind, compensated, goal, estimated } = draft.value;
  const kind = kindOf(draft.value);
  const compensable = kind.synthesis.loading !== null;
  const linesInQuestion = Boolean(fields.lineOhm) || (spec !== null && spec.order % 2 === 0);
  const fieldsFor = (paths: DraftPath[], first?: JSX.Element): JSX.Element => (
    <SpecFields
      paths={paths}
      fields={fields}
      spec={spec}
      errors={designed.value.errors}
      onChange={(typed) => changeDraft({ fields: typed })}
    >
      {first}
    </SpecFields>
  );
  return (
    <Panel title="Spec" scroll class="spec-panel">
      <SpecPicker
        designing
        label="Start from"
        value={finishedSpec.value}
        onChange={(spec) => changeDraft(draftOf(spec))}
      />
      {fieldsFor(linesInQuestion ? [...FILTER_PATHS, 'lineOhm'] : FILTER_PATHS)}
      {estimated && (
        <Button icon="warning" onClick={() => changeDraft({ estimated: undefined })}>
          Confirm these estimated values
        </Button>
      )}
      {fieldsFor(['guardDb'], <GoalChoice value={goal} onChange={(chosen) => changeDraft({ goal: chosen })} />)}
      <Segmented
        label="Method"
        value={compensated && compensable}
        options={METHODS}
        disabled={!compensable}
        onChange={(chosen) => changeDraft({ compensated: chosen })}
      />
      <h3>Resonators</h3>
      <KindChoice value={branchKind} onChange={(chosen) => changeDraft({ branchKind: chosen })} />
      {fieldsFor(kind.resonatorFields.map((field) => `resonator.${field}` as const))}
      <p class="muted hint">A blank field has the grey value. Units may be typed: 1,3 GHz.</p>
    </Panel>
  );
}
