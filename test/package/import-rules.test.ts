import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/launch.ts';
import { scratchFolder } from '../support/scratch.ts';

const APP = ['app/rf', 'app/design', 'app/advisor', 'app/bench'];
const DRIVERS = ['drivers/transports', 'drivers/analyzers', 'drivers/simulator'];
const PACKAGES = ['node:fs', 'electron'];

/** What each folder may import, beside itself. */
const ALLOWED: Record<string, string[]> = {
  'app/rf': [],
  'app/design': ['app/rf'],
  'app/advisor': ['app/rf', 'app/design'],
  'app/bench': APP,
  'drivers/transports': [...APP, 'node:fs'],
  'drivers/analyzers': [...APP, ...DRIVERS, 'node:fs'],
  'drivers/simulator': ['app/rf', 'app/design', 'app/bench', 'node:fs'],
  db: [...APP, 'node:fs'],
  main: [...APP, ...DRIVERS, 'db', ...PACKAGES],
  renderer: APP,
};

const FORMS = {
  static: (from: string) => `export { value } from '${from}';\n`,
  dynamic: (from: string) => `export const loaded = import('${from}');\n`,
};

test('the linter refuses every import that the layout forbids, and no other', () => {
  const folder = scratchFolder();
  copyFileSync(join(ROOT, 'biome.json'), join(folder, 'biome.json'));
  const forbidden: string[] = [];
  for (const [owner, allowed] of Object.entries(ALLOWED)) {
    mkdirSync(join(folder, owner), { recursive: true });
    for (const target of [...Object.keys(ALLOWED), ...PACKAGES].filter((other) => other !== owner)) {
      const from = PACKAGES.includes(target) ? target : `${posix.relative(owner, target)}/some.ts`;
      for (const [form, write] of Object.entries(FORMS)) {
        const file = `${owner}/${form}-${target.replace(/\W/, '-')}.ts`;
        writeFileSync(join(folder, file), write(from));
        if (!allowed.includes(target)) forbidden.push(file);
      }
    }
  }
  const biome = join(ROOT, 'node_modules', '@biomejs', 'biome', 'bin', 'biome');
  const words = ['lint', '--vcs-enabled=false', '--reporter=github', '--max-diagnostics=none'];
  const { status, stdout } = spawnSync(process.execPath, [biome, ...words], { cwd: folder, encoding: 'utf8' });
  const refused = [...stdout.matchAll(/(?:noRestrictedImports|noNodejsModules),file=([^,]+)/g)].map(([, file]) =>
    file.replaceAll('\\', '/').replace(/^.*notchbench-\w+\//, ''),
  );
  expect([...new Set(refused)].sort()).toEqual(forbidden.sort());
  expect(status).toBe(1);
});
