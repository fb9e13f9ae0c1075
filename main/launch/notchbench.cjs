#!/usr/bin/env node
// Plain JavaScript: it runs on whatever Node the machine has.
const { accessSync, constants, existsSync, readFileSync, renameSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

/** These load no native module, so Node 20 will do, and they start sooner without a second process. */
const RUNS_ON_NODE_20 = ['design', 'inspect', 'check', 'fit', 'replay', 'help', '--help', '-h', '--version', '-V'];
const FAULT = 2;

const cli = join(__dirname, '..', '..', 'dist', 'main', 'cli.js');

/** @param {string} cause */
function fail(cause) {
  process.stderr.write(`notchbench: ${cause}\n`);
  process.exitCode = FAULT;
}

/**
 * The cache is only a help: where it cannot be read or written, the program merely starts a little slower.
 * @template T
 * @param {() => T} useCache
 * @returns {T | undefined}
 */
function ifPossible(useCache) {
  try {
    return useCache();
  } catch {
    return undefined;
  }
}

/**
 * Compiling is a good part of a short command's time, so V8's compiled code is kept beside the program, as Python
 * keeps its own. V8 notices only a change in the source's length, hence the time of the build in the name.
 * @param {string} command
 */
function runHere(command) {
  const name = /^[a-z][a-z-]*$/.test(command) ? command : 'other';
  const cache = join(dirname(cli), `${name}-${process.version}-${process.arch}-${statSync(cli).mtimeMs}.cache`);
  const cachedData = ifPossible(() => readFileSync(cache));
  const source = `(function (require, __filename, __dirname) {${readFileSync(cli, 'latin1')}\n})`;
  const script = new Script(source, { filename: cli, cachedData });
  const keepCode = () => {
    accessSync(dirname(cli), constants.W_OK);
    writeFileSync(`${cache}.${process.pid}.cache`, script.createCachedData());
    renameSync(`${cache}.${process.pid}.cache`, cache);
  };
  // Only after a run that did its work is the code that matters compiled.
  const wanted = (!cachedData || script.cachedDataRejected) && !process.argv.includes('--help');
  if (wanted) process.once('exit', (status) => status === 0 && ifPossible(keepCode));
  script.runInThisContext()(require, cli, dirname(cli));
}

/**
 * The Node of the npm package `node`. It has no binary where install scripts were switched off.
 * @returns {string | null}
 */
function newerNode() {
  try {
    const manifest = require.resolve('node/package.json');
    const binary = join(dirname(manifest), require(manifest).bin.node);
    return existsSync(binary) ? binary : null;
  } catch {
    return null;
  }
}

function handOver() {
  const node = newerNode();
  if (!node) return fail(`this needs Node 22.12 or newer, not ${process.versions.node}; or run "npm rebuild node".`);
  const words = [__filename, ...process.argv.slice(2)];
  const child = require('node:child_process').spawn(node, words, {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, NOTCHBENCH_HANDED_OVER: '1' },
  });
  // On Windows the console tells the child itself, and passing a signal on would kill it outright.
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
    process.on(signal, () => process.platform === 'win32' || child.kill(signal));
  child.on('error', (error) => fail(`${node} does not run: ${error.message}`));
  child.on('exit', (status, signal) => {
    process.exitCode = status ?? FAULT;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

/** If the launcher is killed outright, the program must not stay behind holding the analyzer. */
function endWithLauncher() {
  delete process.env.NOTCHBENCH_HANDED_OVER;
  process.once('disconnect', () => process.emit('SIGTERM') || process.exit(FAULT));
  process.channel?.unref();
}

/**
 * The first word that is not an option of every command. Without a command, files and options are those of `start`.
 * @returns {string}
 */
function findCommand() {
  const words = process.argv.slice(2);
  const first = words.find((word, at) => !/^--(json$|db$|db=)/.test(word) && words[at - 1] !== '--db');
  if (first !== undefined && !/^--(port|no-open)|[./\\]/.test(first)) return first;
  process.argv.splice(2, 0, 'start');
  return 'start';
}

const [major, minor] = process.versions.node.split('.').map(Number);
const command = findCommand();

if (process.env.NOTCHBENCH_HANDED_OVER) endWithLauncher();
if (!existsSync(cli)) fail('it has not been built: run "npm ci" in its folder.');
else if (major > 22 || (major === 22 && minor >= 12) || (major >= 20 && RUNS_ON_NODE_20.includes(command)))
  runHere(command);
else handOver();
