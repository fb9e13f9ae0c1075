import type { JSX } from 'preact';
import { DRAFT_UNITS, type Draft, type DraftPath, inUnit, valueAt } from '../../app/design/draft.ts';
import type { FieldError } from '../../app/design/fields.ts';
import type { Spec } from '../../app/design/spec.ts';
import { Field } from '../controls/index.ts';

const FIELD_NAMES: Record<DraftPath, string> = {
  centerHz: 'Centre',
  bandwidthHz: 'Bandwidth',
  order: 'Order',
  rippleDb: 'Ripple',
  z0: 'Ports',
  velocityFactor: 'Velocity factor',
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
}

/** Some of a spec's numbers, two to a row. */
export function SpecFields({ paths, fields, spec, errors, onChange }: SpecFieldsProps): JSX.Element {
  return (
    <div class="spec-fields">
      {paths.map((path) => (
        <Field
          key={path}
          label={DRAFT_UNITS[path] ? `${FIELD_NAMES[path]} (${DRAFT_UNITS[path]})` : FIELD_NAMES[path]}
          value={fields[path] ?? ''}
          placeholder={spec ? inUnit(valueAt(spec, path), DRAFT_UNITS[path], 4) : ''}
          error={errors.find((error) => error.path === path)?.problem}
          onInput={(text) => onChange({ ...fields, [path]: text })}
        />
      ))}
    </div>
  );
}
