import './design.css';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { UnitLabels } from '../../app/bench/live/next-unit.ts';
import { kindOf } from '../../app/branches/index.ts';
import { describeMethod } from '../../app/design/build-sheet.ts';
import { type Draft, type DraftPath, draftOf, readDraft } from '../../app/design/draft.ts';
import { BUILT_IN_SPECS } from '../../app/design/parse-spec.ts';
import { reviewDesign } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import { inUnit } from '../../app/design/typed.ts';
import { api } from '../client.ts';
import { Button, Field, Notice, Toggle, useFootSwitchSubmit, useLoaded, useTask } from '../controls/index.ts';
import { finishedSpec } from './design-state.ts';
import { Warnings } from './review-panel.tsx';
import { GoalChoice, KindChoice, SpecFields } from './spec-fields.tsx';
import { SpecPicker } from './spec-picker.tsx';

const PATHS: DraftPath[] = ['centerHz', 'bandwidthHz', 'order', 'rippleDb'];
const GOAL_PATHS: DraftPath[] = ['guardDb'];

interface NewPrototypeFormProps {
  /** For the next unit of a run: the spec of the last one, whose parts it does not share. */
  like?: Spec;
  /** What to call it, so that the foot switch alone creates it. */
  offered?: UnitLabels;
  onCreated(id: number): void;
  onCancel(): void;
}

/** Parts that were planned for a whole lot hold for each unit. Measured ones are one unit's own. */
function hasMeasuredParts({ built }: Spec): boolean {
  return built !== undefined && built.shiftsHz === undefined;
}

function describeParts(spec: Spec): string {
  return hasMeasuredParts(spec) ? 'as measured' : spec.built ? 'as planned for the lot' : 'as designed';
}

/** Without `like`, it starts from the design screen's spec. */
export function NewPrototypeForm({ like, offered, onCreated, onCancel }: NewPrototypeFormProps): JSX.Element {
  const [name, setName] = useState(offered?.name ?? '');
  const [serial, setSerial] = useState(offered?.serial ?? '');
  const [batch, setBatch] = useState(offered?.batch ?? '');
  const batches = useLoaded(() => api.history.batches(), []);
  const footSwitchHandlers = useFootSwitchSubmit();
  const [base, setBase] = useState(like ?? finishedSpec.value ?? BUILT_IN_SPECS['paper-800']);
  const [edited, setEdited] = useState<Draft | null>(null);
  const [withParts, setWithParts] = useState(like === undefined);
  const [sentLabels, setSentLabels] = useState('');
  const task = useTask();
  const labels = JSON.stringify([name, serial, batch]);
  const failure = labels === sentLabels ? task.error : null;
  const start = useMemo(
    () => (withParts || !hasMeasuredParts(base) ? base : { ...base, built: undefined }),
    [base, withParts],
  );
  const draft = edited ?? draftOf(start);
  const { spec, errors } = useMemo(() => (edited ? readDraft(edited) : { spec: start, errors: [] }), [start, edited]);
  const measuredPf =
    !edited && hasMeasuredParts(base) && base.built?.capacitancesF.map((farads) => inUnit(farads, 'pF', 4)).join(', ');
  const problems = useMemo(
    () => (spec ? reviewDesign(spec).warnings.filter(({ level }) => level === 'problem') : []),
    [spec],
  );
  const unplaced = errors.find(({ path }) => ![...PATHS, ...GOAL_PATHS].includes(path as DraftPath));

  const startFrom = (chosen: Spec, ofPrototype: boolean): void => {
    setBase(chosen);
    setEdited(null);
    // Another prototype's capacitors were measured for that one.
    setWithParts(!ofPrototype);
  };
  // Parts and limits were chosen for the design as it was.
  const edit = (change: Partial<Draft>): void =>
    setEdited({ ...draft, capacitors: [], lengths: [], limits: null, ...change });
  const create = (event: Event): void => {
    event.preventDefault();
    setSentLabels(labels);
    if (spec && errors.length === 0 && !task.busy)
      task.run(async () => onCreated(await api.design.addPrototype({ name, serial, batch, spec })));
  };
  return (
    <form class="stack" onSubmit={create} {...(offered && footSwitchHandlers)}>
      <div class="unit-labels">
        <Field label="Name" value={name} onInput={setName} autofocus />
        <Field label="Serial (optional)" value={serial} onInput={setSerial} />
        <Field
          label="Batch (optional)"
          value={batch}
          onInput={setBatch}
          suggestions={batches.value?.map((each) => each.name)}
        />
      </div>
      <SpecPicker value={edited ? spec : base} onChange={startFrom} />
      <SpecFields
        paths={PATHS}
        fields={draft.fields}
        spec={spec}
        errors={errors}
        onChange={(fields) => edit({ fields })}
      />
      <SpecFields
        paths={GOAL_PATHS}
        fields={draft.fields}
        spec={spec}
        errors={errors}
        onChange={(fields) => setEdited({ ...draft, fields })}
      >
        <GoalChoice value={draft.goal} onChange={(goal) => setEdited({ ...draft, goal })} />
      </SpecFields>
      <KindChoice value={draft.branchKind} onChange={(branchKind) => edit({ branchKind })} />
      {kindOf(draft).synthesis.loading && (
        <Toggle
          label="Built to the compensated design"
          checked={draft.compensated}
          onChange={(compensated) => edit({ compensated })}
        />
      )}
      {measuredPf && (
        <Toggle
          label={`This unit has the measured capacitors ${measuredPf} pF`}
          checked={withParts}
          onChange={setWithParts}
        />
      )}
      {spec && (
        <p class="muted hint">
          {describeMethod(spec)}. Parts: {describeParts(spec)}. Limits:{' '}
          {spec.limits ? `${spec.limits.length} of your own` : 'derived from the design'}. The design screen has the
          rest.
        </p>
      )}
      <Warnings warnings={problems} />
      {(unplaced || failure) && <Notice tone="fail">{unplaced?.message ?? failure}</Notice>}
      <div class="row">
        <span class="grow" />
        <Button onClick={onCancel}>Cancel</Button>
        <Button kind="primary" type="submit" shortcut={offered && 'Space'} disabled={errors.length > 0 || task.busy}>
          Create prototype
        </Button>
      </div>
    </form>
  );
}
