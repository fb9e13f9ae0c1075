import type { ComponentChildren, JSX } from 'preact';
import { BRANCH_KINDS, type BranchKindName } from '../../app/branches/index.ts';
import { chebyshevLadder } from '../../app/design/chebyshev.ts';
import { DRAFT_UNITS, type Draft, type DraftPath, valueAt } from '../../app/design/draft.ts';
import type { FieldError } from '../../app/design/fields.ts';
import type { Spec } from '../../app/design/spec.ts';
import { inUnit } from '../../app/design/typed.ts';
import { Field, Segmented, Select } from '../controls/index.ts';

const FIELD_NAMES: Record<DraftPath, string> = {
  centerHz: 'Centre',
  bandwidthHz: 'Bandwidth',
  order: 'Order',
  rippleDb: 'Ripple',
  z0: 'Ports',
  velocityFactor: 'Velocity factor',
  lineOhm: 'Lines',
  guardDb: 'Guard band',
  'resonator.epsR': 'Permittivity εr',
  'resonator.impedanceOhm': 'Impedance',
  'resonator.sideM': 'Side',
  'resonator.boreM': 'Bore',
  'resonator.unloadedQ': 'Unloaded Q',
  'resonator.blankLengthM': 'Blank',
  'resonator.cutBudgetM': 'Cut budget',
};

interface SpecFieldsProps {
  paths: DraftPath[];
  fields: Draft['fields'];
  /** What the fields came to, whose values stand in the blank ones. */
  spec: Spec | null;
  errors: FieldError[];
  onChange(fields: Draft['fields']): void;
  /** Other controls, which come first. */
  children?: ComponentChildren;
}

/** Some of a spec's numbers, two to a row. */
export function SpecFields({ paths, fields, spec, errors, onChange, children }: SpecFieldsProps): JSX.Element {
  const defaults = spec && { guardDb: 0, lineOhm: chebyshevLadder(spec).inverterOhm, ...spec };
  return (
    <div class="spec-fields">
      {children}
      {paths.map((path) => (
        <Field
          key={path}
          label={DRAFT_UNITS[path] ? `${FIELD_NAMES[path]} (${DRAFT_UNITS[path]})` : FIELD_NAMES[path]}
          value={fields[path] ?? ''}
          placeholder={defaults ? inUnit(valueAt(defaults, path), DRAFT_UNITS[path], 4) : ''}
          error={errors.find((error) => error.path === path)?.problem}
          onInput={(text) => onChange({ ...fields, [path]: text })}
        />
      ))}
    </div>
  );
}

interface ChoiceProps<Value> {
  value: Value;
  onChange(value: Value): void;
}

const KINDS = Object.entries(BRANCH_KINDS).map(([name, { label }]) => ({ value: name as BranchKindName, label }));

export function KindChoice(props: ChoiceProps<BranchKindName>): JSX.Element {
  return <Segmented label="Kind of resonator" options={KINDS} {...props} />;
}

const GOALS = [
  { value: 'mask', label: 'Mask' },
  { value: 'chebyshev', label: 'Chebyshev' },
] as const;

/** The default is left unsaid, so that a spec stays the same spec when it is chosen again. */
export function GoalChoice({ value, onChange }: ChoiceProps<Draft['goal']>): JSX.Element {
  return (
    <Select
      label="Tune to"
      value={value ?? 'mask'}
      options={GOALS}
      onChange={(goal) => onChange(goal === 'mask' ? undefined : goal)}
    />
  );
}
