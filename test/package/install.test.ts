import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { launch, ROOT } from '../support/launch.ts';
import { scratchFolder } from '../support/scratch.ts';

/** Names the Node to install and run with. These tests take minutes and need the npm registry, so they are asked for. */
const node = process.env.NOTCHBENCH_INSTALL_NODE;

describe.skipIf(!node || process.platform === 'win32')('installed outside the checkout', () => {
  // As in a user's shell: without what npm adds for its scripts.
  const env: Record<string, string | undefined> = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name)),
  );
  const folders = (env.PATH ?? '').split(delimiter).filter((folder) => !folder.includes('node_modules'));
  env.PATH = [dirname(node ?? ''), ...folders].join(delimiter);

  test.each([
    ['a tarball', 'locally'],
    ['a tarball', 'globally'],
    ['a git URL', 'locally'],
    ['a git URL', 'globally'],
  ])('from %s, %s, it runs the bench and the fit', { timeout: 600_000 }, async (source, where) => {
    const cwd = scratchFolder();
    const options = { cwd, env: { ...env, NOTCHBENCH_DB: join(cwd, 'bench.sqlite') } };
    const run = (command: string, ...words: string[]) => execFileSync(command, words, { ...options, encoding: 'utf8' });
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
