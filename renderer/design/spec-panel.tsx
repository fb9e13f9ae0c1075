import type { JSX } from 'preact';
import { type DraftPath, draftOf } from '../../app/design/draft.ts';
import type { Spec } from '../../app/design/spec.ts';
import { Panel, Segmented } from '../controls/index.ts';
import { changeDraft, designed, draft, finishedSpec } from './design-state.ts';
import { SpecFields } from './spec-fields.tsx';
import { SpecPicker } from './spec-picker.tsx';

const BRANCH_KINDS = [
  { value: 'ceramic', label: 'Ceramic' },
  { value: 'stub', label: 'Open stub' },
] as const;
const METHODS = [
  { value: false, label: "Paper's method" },
  { value: true, label: 'Compensated' },
];
const FILTER_PATHS: DraftPath[] = ['centerHz', 'bandwidthHz', 'order', 'rippleDb', 'z0', 'velocityFactor'];
const CERAMIC_PATHS: DraftPath[] = ['resonator.sideM', 'resonator.boreM', 'resonator.impedanceOhm'];
const RESONATOR_PATHS: DraftPath[] = [
  'resonator.epsR',
  'resonator.unloadedQ',
  'resonator.blankLengthM',
  'resonator.cutBudgetM',
];

/** `spec` is the last one that could be read, and fills in the blank fields. */
export function SpecPanel({ spec }: { spec: Spec | null }): JSX.Element {
  const { fields, branchKind, compensated } = draft.value;
  const ceramic = branchKind === 'ceramic';
  const fieldsFor = (paths: DraftPath[]): JSX.Element => (
    <SpecFields
      paths={paths}
      fields={fields}
      spec={spec}
      errors={designed.value.errors}
      onChange={(typed) => changeDraft({ fields: typed })}
    />
  );
  return (
    <Panel title="Spec" scroll class="spec-panel">
      <SpecPicker
        designing
        label="Start from"
        value={finishedSpec.value}
        onChange={(spec) => changeDraft(draftOf(spec))}
      />
      {fieldsFor(FILTER_PATHS)}
      <Segmented
        label="Method"
        value={compensated && ceramic}
        options={METHODS}
        disabled={!ceramic}
        onChange={(chosen) => changeDraft({ compensated: chosen })}
      />
      <h3>Resonators</h3>
      <Segmented
        label="Kind of resonator"
        value={branchKind}
        options={BRANCH_KINDS}
        onChange={(chosen) => changeDraft({ branchKind: chosen })}
      />
      {fieldsFor(ceramic ? [...RESONATOR_PATHS, ...CERAMIC_PATHS] : RESONATOR_PATHS)}
      <p class="muted hint">A blank field has the grey value. Units may be typed: 1,3 GHz.</p>
    </Panel>
  );
}
