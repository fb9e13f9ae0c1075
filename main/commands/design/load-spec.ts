import { readFileSync } from 'node:fs';
import { builtInSpec, parseSpec } from '../../../app/design/parse-spec.ts';
import type { Spec } from '../../../app/design/spec.ts';

/** A built-in spec by its name, else a spec file. */
export function loadSpec(nameOrPath: string): Spec {
  return builtInSpec(nameOrPath) ?? parseSpec(JSON.parse(readFileSync(nameOrPath, 'utf8')));
}
