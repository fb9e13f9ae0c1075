import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/launch.ts';

const lock = readFileSync(join(ROOT, 'package-lock.json'), 'utf8');
const packages = Object.entries<any>(JSON.parse(lock).packages);

test('installing compiles nothing, and so needs no Python', () => {
  // npm runs node-gyp for a package with a binding.gyp and no install script, unless its entry in the lock forbids it.
  const compiled = packages.filter(
    ([path, entry]) =>
      existsSync(join(ROOT, path, 'binding.gyp')) && !entry.hasInstallScript && entry.gypfile !== false,
  );
  const cure = '`npm install` drops "gypfile": false from these entries of package-lock.json. Put it back';
  expect(
    compiled.map(([path]) => path),
    cure,
  ).toEqual([]);
});

test('the lock names no registry, so that any mirror will do', () => {
  expect(packages.filter(([, entry]) => entry.resolved).map(([path]) => path)).toEqual([]);
});

test.skipIf(process.platform !== 'linux')('the launcher and the manual state the glibc that SQLite needs', () => {
  const binding = join(ROOT, 'node_modules', 'better-sqlite3', 'prebuilds', `linux-${process.arch}.node`);
  const minors = Array.from(readFileSync(binding, 'latin1').matchAll(/GLIBC_2\.(\d+)/g), ([, minor]) => Number(minor));
  const floor = `2.${Math.max(...minors)}`;
  expect(readFileSync(join(ROOT, 'main', 'launch', 'notchbench.cjs'), 'utf8')).toContain(`LEAST_GLIBC = '${floor}'`);
  expect(readFileSync(join(ROOT, 'docs', 'install.md'), 'utf8')).toContain(`glibc ${floor}`);
});
