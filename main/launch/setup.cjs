// Plain JavaScript: it runs before anything is installed, on whatever Node the machine has.
const { execSync, spawnSync } = require('node:child_process');
const { existsSync, realpathSync, rmSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..', '..');

/**
 * @param {string} command
 * @param {Record<string, string>} settings
 */
function npm(command, settings = {}) {
  const env = { ...process.env, ...settings };
  const { status } = spawnSync(`npm ${command}`, { cwd: root, env, stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * `npm install --global <git URL>` prepares a temporary clone with --global still in force. It therefore installs
 * nothing into the clone, and replaces the package that it is installing by a link to that clone, soon to be deleted.
 * @returns {string | null}
 */
function linkToTemporaryClone() {
  if (!process.env._PACOTE_NO_PREPARE_ || !root.includes('git-clone')) return null;
  const installedAt = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'notchbench');
  return existsSync(installedAt) && realpathSync(installedAt) === realpathSync(root) ? installedAt : null;
}

const link = linkToTemporaryClone();
if (link) rmSync(link);

// Installing ends by running this file again, which then builds.
const installed = existsSync(join(root, 'node_modules', 'esbuild'));
npm(installed ? 'run --silent build' : 'ci --include=dev --loglevel=error', {
  npm_config_global: 'false',
  npm_config_location: 'project',
});

if (link) npm('install --global --install-links --force .');
