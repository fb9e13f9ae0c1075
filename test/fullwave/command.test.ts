import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandLine, LAUNCHER, launch } from '../support/launch.ts';
import { scratchFolder } from '../support/scratch.ts';
import { hasOpenEms } from './openems.ts';

test.skipIf(!hasOpenEms)('openEMS finds three resonators low and passive, where the fit finds them too', () => {
  const { at, json, run } = commandLine();
  writeFileSync(at('spec.json'), '{ "centerHz": 2e9, "bandwidthHz": 30e6, "order": 3 }');
  const files = ['--out', 'solved.s2p', '--save-spec', 'shifted.json'];
  const solved = json('fullwave', 'spec.json', ...files, '--coarse', '--lid', '3');
  expect(solved).toMatchObject({ mesh: 'coarse', layout: { lidM: 0.003 } });
  expect(solved.reciprocityError).toBeLessThan(0.02);
  // Stray capacitance at the open faces can only lower a branch. The paper found 5.5% at this frequency.
  for (const { shiftHz } of solved.branches)
    expect(-shiftHz / 2e9).toSatisfy((share) => share > 0.003 && share < 0.055);
  const { built, branches } = json('design', 'shifted.json');
  expect(built[1].lengthM).toBeLessThan(branches[1].lengthM);

  const lines = readFileSync(at('solved.s2p'), 'utf8').trim().split('\n');
  expect(lines[0]).toMatch(/Computed with openEMS.*not measured/);
  const rows = lines.filter((line) => /^\d/.test(line)).map((line) => line.split(' ').map(Number));
  expect(Math.max(...rows.map(([, ...parts]) => Math.hypot(...parts.slice(0, 4))))).toBeLessThanOrEqual(1);

  const fitted = JSON.parse(run('fit', 'solved.s2p', '--spec', 'spec.json', '--json').stdout);
  const meanHz = (hz: number[]) => hz.reduce((sum, each) => sum + each) / hz.length;
  expect(Math.abs(meanHz(fitted.branches.map((branch: any) => branch.hz)) - 2e9 - solved.shiftHz)).toBeLessThan(2e6);
});

test.each([
  [['--out', 'a.s2p', '--pad-width', '9'], '--pad-width: must be under 6.5 mm'],
  [['--out', 'a.s2p', '--lid', 'low'], '--lid:'],
  [['--out', 'no/such/a.s2p'], 'cannot be written'],
  [['--out', '.'], 'cannot be written'],
])('%j is refused before anything is solved', (words, cause) => {
  expect(commandLine().refusal('fullwave', 'paper-800', '--coarse', ...words)).toContain(cause);
});

describe.skipIf(process.platform === 'win32')('with a script in the place of openEMS', () => {
  function solveWith(script: string | null) {
    const folder = scratchFolder();
    const [program, TMPDIR, out] = ['openEMS', 'tmp', 'a.s2p'].map((name) => join(folder, name));
    mkdirSync(TMPDIR);
    const banner = 'echo "| openEMS 64bit -- version v0.0.36"; [ $# = 0 ] && exit 255';
    if (script !== null) writeFileSync(program, `#!/bin/sh\n${banner}\n${script}`, { mode: 0o755 });
    const env = { ...process.env, NOTCHBENCH_OPENEMS: program, TMPDIR };
    const command = launch(process.execPath, [LAUNCHER, 'fullwave', 'paper-800', '--out', out], { env });
    const ending = async () => [await command.closed, command.stderr(), existsSync(out), readdirSync(TMPDIR)];
    return { folder, command, ending };
  }

  test.each([
    ['is missing', null, 'apt install openems'],
    ['fails', 'echo "out of memory" >&2; exit 1', 'did not finish its run: out of memory'],
    [
      'ends early',
      'for n in $(seq 0 9); do printf "0 0\\n1e-12 1\\n" | tee volts-$n > amperes-$n; done',
      'did not finish',
    ],
  ])('one that %s gives status 2, and leaves nothing behind', async (_, script, cause) => {
    expect(await solveWith(script).ending()).toEqual([2, expect.stringContaining(cause), false, []]);
  });

  test('Ctrl-C ends the runs, and leaves nothing behind', async () => {
    const { folder, command, ending } = solveWith(
      'echo $$ > ../../started; mv ../../started ../../pid; exec sleep 600',
    );
    await expect.poll(() => existsSync(join(folder, 'pid'))).toBe(true);
    await command.stop('SIGINT');
    expect(await ending()).toEqual([2, expect.stringContaining('stopped'), false, []]);
    expect(() => process.kill(Number(readFileSync(join(folder, 'pid'), 'utf8')), 0)).toThrow('ESRCH');
  });
});
