// Plain JavaScript: it runs before anything is installed, on whatever Node the machine has.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..', '..');
const installed = existsSync(join(root, 'node_modules', '.package-lock.json'));
// Installing ends with a build.
const result = spawnSync(installed ? 'npm run --silent build' : 'npm ci --include=dev --loglevel=error', {
  cwd: root,
  stdio: 'inherit',
  shell: true,
});
process.exitCode = result.status ?? 1;
