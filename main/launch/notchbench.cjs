#!/usr/bin/env node
// Plain JavaScript: it runs on whatever Node the machine has.
const { accessSync, constants, existsSync, readFileSync, renameSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

/** These load no native module, so Node 20 will do, and they start sooner without a second process. */
const RUNS_ON_NODE_20 = /^(design|inspect|check|fit|replay|join|fullwave|help|--help|-h|--version|-V)$/;
const FAULT = 2;

/** The SQLite binding does not check its Node-API version: on an older one it crashes the process. */
const loadsSqlite = Number(process.versions.napi) >= 10;
const NEEDS_NODE = `this needs Node 22.14, 23.6 or newer, not ${process.versions.node}`;
const LEAST_GLIBC = '2.34';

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

/** @returns {string | undefined} */
function glibcVersion() {
  if (process.platform !== 'linux') return undefined;
  // The report would otherwise look up the host name of every open socket.
  Object.assign(process.report, { excludeNetwork: true });
  return /** @type {{ header: Record<string, string> }} */ (process.report.getReport()).header.glibcVersionRuntime;
}

/**
 * Says what is needed, where SQLite would crash or fail in the linker's words.
 * @param {string} name
 */
function requireChecked(name) {
  if (name !== 'better-sqlite3') return require(name);
  if (!loadsSqlite) throw new Error(`${NEEDS_NODE}.`);
  const glibc = glibcVersion();
  if (glibc && glibc.localeCompare(LEAST_GLIBC, 'en', { numeric: true }) < 0)
    throw new Error(
      `the database needs glibc ${LEAST_GLIBC} (Debian 12, Ubuntu 22.04, RHEL 9) or newer, not ${glibc}.`,
    );
  return require(name);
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
  script.runInThisContext()(requireChecked, cli, dirname(cli));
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
  if (!node) return fail(`${NEEDS_NODE}; or run "npm rebuild node".`);
  const child = require('node:child_process').spawn(node, [__filename, ...process.argv.slice(2)], {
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

// The first word that is not an option of every command.
const words = process.argv.slice(2);
const command = words.find((word, at) => !/^--(json$|db$|db=)/.test(word) && words[at - 1] !== '--db') ?? 'start';
const handedOver = Boolean(process.env.NOTCHBENCH_HANDED_OVER);

if (handedOver) endWithLauncher();
if (!existsSync(cli)) fail('it has not been built: run "npm run setup" in its folder.');
else if (
  loadsSqlite ||
  handedOver ||
  (Number.parseInt(process.versions.node, 10) >= 20 && RUNS_ON_NODE_20.test(command))
)
  runHere(command);
else handOver();
