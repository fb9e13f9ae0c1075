import './design.css';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { describeMethod } from '../../app/design/build-sheet.ts';
import { type Draft, type DraftPath, draftOf, inUnit, readDraft } from '../../app/design/draft.ts';
import { BUILT_IN_SPECS } from '../../app/design/parse-spec.ts';
import { reviewDesign } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import { api } from '../client.ts';
import { Button, Field, Notice, Toggle, useTask } from '../controls/index.ts';
import { finishedSpec } from './design-state.ts';
import { Warnings } from './review-panel.tsx';
import { SpecFields } from './spec-fields.tsx';
import { SpecPicker } from './spec-picker.tsx';

const PATHS: DraftPath[] = ['centerHz', 'bandwidthHz', 'order', 'rippleDb'];

interface NewPrototypeFormProps {
  /** For the next unit of a run: the spec of the last one, whose parts it does not share. */
  like?: Spec;
  onCreated(id: number): void;
  onCancel(): void;
}

/** Without `like`, it starts from the design screen's spec. */
export function NewPrototypeForm({ like, onCreated, onCancel }: NewPrototypeFormProps): JSX.Element {
  const [name, setName] = useState('');
  const [serial, setSerial] = useState('');
  const [base, setBase] = useState(like ?? finishedSpec.value ?? BUILT_IN_SPECS['paper-800']);
  const [edited, setEdited] = useState<Draft | null>(null);
  const [withParts, setWithParts] = useState(like === undefined);
  const [sentName, setSentName] = useState('');
  const task = useTask();
  const failure = name === sentName ? task.error : null;
  const draft = edited ?? draftOf(base);
  const { spec, errors } = useMemo(
    () => (edited ? readDraft(edited) : { spec: withParts ? base : { ...base, built: undefined }, errors: [] }),
    [base, edited, withParts],
  );
  const measuredPf = edited ? undefined : base.built?.capacitancesF.map((farads) => inUnit(farads, 'pF', 4)).join(', ');
  const problems = useMemo(
    () => (spec ? reviewDesign(spec).warnings.filter(({ level }) => level === 'problem') : []),
    [spec],
  );
  const unplaced = errors.find(({ path }) => !PATHS.includes(path as DraftPath));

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
    setSentName(name);
    if (spec && errors.length === 0)
      task.run(async () => onCreated(await api.design.addPrototype({ name, serial, spec })));
  };
  return (
    <form class="stack" onSubmit={create}>
      <div class="spec-fields">
        <Field label="Name" value={name} onInput={setName} autofocus />
        <Field label="Serial (optional)" value={serial} onInput={setSerial} />
      </div>
      <SpecPicker value={edited ? spec : base} onChange={startFrom} />
      <SpecFields
        paths={PATHS}
        fields={draft.fields}
        spec={spec}
        errors={errors}
        onChange={(fields) => edit({ fields })}
      />
      {draft.branchKind === 'ceramic' && (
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
          {describeMethod(spec)}. Parts: {spec.built ? 'as measured' : 'as designed'}. Limits:{' '}
          {spec.limits ? `${spec.limits.length} of your own` : 'derived from the design'}. The design screen has the
          rest.
        </p>
      )}
      <Warnings warnings={problems} />
      {(unplaced || failure) && <Notice tone="fail">{unplaced?.message ?? failure}</Notice>}
      <div class="row">
        <span class="grow" />
        <Button onClick={onCancel}>Cancel</Button>
        <Button kind="primary" type="submit" disabled={errors.length > 0 || task.busy}>
          Create prototype
        </Button>
      </div>
    </form>
  );
}
