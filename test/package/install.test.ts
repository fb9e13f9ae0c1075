import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { launch, ROOT } from '../support/launch.ts';
import { scratchFolder } from '../support/scratch.ts';

/** Names the Node to install and run with. These tests take minutes and need the npm registry, so they are asked for. */
const node = process.env.NOTCHBENCH_INSTALL_NODE;
const MINUTES = { timeout: 600_000 };

/** As in a user's shell, without what npm adds for its scripts, and with no Python or compiler on the PATH. */
function bareMachine() {
  const [cwd, bin] = [scratchFolder(), scratchFolder()];
  symlinkSync(node!, join(bin, 'node'));
  symlinkSync(join(dirname(node!), 'npm'), join(bin, 'npm'));
  // The last three are for git's own scripts.
  for (const tool of ['git', 'sh', 'basename', 'sed', 'uname'])
    symlinkSync(execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim(), join(bin, tool));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$|PYTHON)/.test(name));
  const options = {
    cwd,
    env: { ...Object.fromEntries(inherited), PATH: bin, NOTCHBENCH_DB: join(cwd, 'bench.sqlite') },
  };
  const run = (command: string, ...words: string[]) => execFileSync(command, words, { ...options, encoding: 'utf8' });
  return { cwd, options, run };
}

describe.skipIf(!node || process.platform === 'win32')('with only Node, npm and git', () => {
  test('npm start serves the bench from a fresh clone', MINUTES, async () => {
    const { cwd, options, run } = bareMachine();
    run('git', 'clone', '--quiet', ROOT, 'clone');
    const bench = launch('npm', ['start', '--silent', '--', '--no-open'], {
      ...options,
      cwd: join(cwd, 'clone'),
      detached: true,
    });
    let url = '';
    while (!url.startsWith('http')) url = await bench.line();
    try {
      expect(await (await fetch(url)).text()).toContain('<title>Notchbench</title>');
    } finally {
      process.kill(-bench.pid, 'SIGINT');
    }
  });

  test.each([
    ['a tarball', 'locally'],
    ['a tarball', 'globally'],
    ['a git URL', 'locally'],
    ['a git URL', 'globally'],
  ])('installed from %s, %s, it runs the bench and the fit', MINUTES, async (source, where) => {
    const { cwd, options, run } = bareMachine();
    writeFileSync(join(cwd, 'package.json'), '{}');
    const pack = () => `./${run('npm', 'pack', '--silent', ROOT).trim()}`;
    const prefix = where === 'globally' ? ['--global', '--prefix', cwd] : [];
    run('npm', 'install', '--loglevel=error', ...prefix, source === 'a tarball' ? pack() : `git+file://${ROOT}`);
    const notchbench = join(cwd, where === 'globally' ? 'bin' : 'node_modules/.bin', 'notchbench');

    const analyzer = launch(notchbench, ['simulate', '--model', 'nanovna'], options);
    run(notchbench, 'acquire', await analyzer.line(), '--out', 'sweep.s2p');
    expect(JSON.parse(run(notchbench, 'fit', 'sweep.s2p', '--spec', 'paper-800', '--json')).branches).toHaveLength(5);

    const bench = launch(notchbench, ['start', '--no-open'], options);
    expect(await (await fetch(await bench.line())).text()).toContain('<title>Notchbench</title>');
    expect(await bench.stop()).toBe(0);
  });
});
