import { execFileSync, spawnSync } from 'node:child_process';

/** Debian's, which sees the python3-scikit-rf package. */
const PYTHON = '/usr/bin/python3';

export const hasScikitRf =
  spawnSync(PYTHON, ['-c', 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("skrf"))']).status === 0;

// Debian 12's scikit-rf still uses a name that its NumPy has dropped.
const PREAMBLE = 'import json, sys, time, numpy\nnumpy.complex = complex\nimport skrf\n';

/** Runs a script whose last line of output is JSON. */
export function runScikitRf(script: string, ...args: string[]): any {
  const output = execFileSync(PYTHON, ['-W', 'ignore', '-c', PREAMBLE + script, ...args], { encoding: 'utf8' });
  return JSON.parse(output.trimEnd().split('\n').at(-1)!);
}
