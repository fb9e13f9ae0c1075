import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/launch.ts';
import { scratchFolder } from '../support/scratch.ts';

/** The real setup in an installed checkout of two packages, with an npm that only says what it was asked. */
function checkout() {
  const root = scratchFolder();
  const write = (path: string, content: string | object) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), typeof content === 'string' ? content : JSON.stringify(content), { mode: 0o755 });
  };
  const setup = join(root, 'main', 'launch', 'setup.cjs');
  cpSync(join(ROOT, 'main', 'launch', 'setup.cjs'), setup);
  const [node, zod] = [{ version: '24.0.0', bin: { node: 'bin/node' } }, { version: '4.0.0' }];
  const own = { dependencies: { node: '*' }, devDependencies: { zod: '*' } };
  write('package-lock.json', { packages: { '': own, 'node_modules/node': node, 'node_modules/zod': zod } });
  write('node_modules/node/package.json', node);
  write('node_modules/zod/package.json', zod);
  write('bin/npm', '#!/bin/sh\necho "$*"');
  const run = (pretence = '') => {
    write('pretence.cjs', pretence);
    const words = ['--require', join(root, 'pretence.cjs'), setup];
    return spawnSync(process.execPath, words, { env: { PATH: join(root, 'bin') }, encoding: 'utf8' });
  };
  return { root, write, run };
}

describe.skipIf(process.platform === 'win32')('setting up', () => {
  test('installs again once an update has changed or added a package', () => {
    const { root, write, run } = checkout();
    expect(run().stdout).toBe('run --silent build\n');
    write('node_modules/zod/package.json', { version: '3.0.0' });
    expect(run().stdout).toMatch(/^ci .*\nrun --silent build\n$/);
    rmSync(join(root, 'node_modules', 'zod'), { recursive: true });
    expect(run().stdout).toMatch(/^ci /);
  });

  test.each([
    ["Object.defineProperty(process.versions, 'node', { value: '18.20.0' })", 'needs Node 20 or newer, not 18.20.0'],
    ["Object.defineProperty(process.features, 'typescript', { value: false })", 'npm rebuild node'],
  ])('says what is needed after %s', (pretence, need) => {
    expect(checkout().run(pretence)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(need) });
  });
});
