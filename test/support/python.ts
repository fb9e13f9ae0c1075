import { execFileSync, spawnSync } from 'node:child_process';

/** Debian's, which sees its python3-* packages. */
export const PYTHON = '/usr/bin/python3';

export function hasModule(name: string): boolean {
  const script = `import importlib.util, sys; sys.exit(not importlib.util.find_spec("${name}"))`;
  return spawnSync(PYTHON, ['-c', script]).status === 0;
}

// Debian 12's scikit-rf still uses a name that its NumPy has dropped.
const PREAMBLE = 'import json, sys, time, numpy\nnumpy.complex = complex\nimport skrf\n';

/** Runs a script whose last line of output is JSON. */
export function runScikitRf(script: string, ...args: string[]): any {
  const output = execFileSync(PYTHON, ['-W', 'ignore', '-c', PREAMBLE + script, ...args], { encoding: 'utf8' });
  return JSON.parse(output.trimEnd().split('\n').at(-1)!);
}
