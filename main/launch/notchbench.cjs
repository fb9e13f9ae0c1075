#!/usr/bin/env node
// Plain JavaScript: it runs on whatever Node the machine has.
const { join } = require('node:path');

/** These load no native module, so any Node will do, and they start sooner without a second process. */
const RUNS_ON_NODE_20 = ['design', 'inspect', 'check', 'fit', 'replay'];

const [major, minor] = process.versions.node.split('.').map(Number);
const cli = join(__dirname, '..', '..', 'dist', 'main', 'cli.js');
const commandLine = process.argv.slice(2);

if (major > 22 || (major === 22 && minor >= 12) || RUNS_ON_NODE_20.includes(commandLine[0])) {
  import(require('node:url').pathToFileURL(cli).href);
} else {
  const newerNode = join(require.resolve('node/package.json'), '..', require('node/package.json').bin.node);
  const child = require('node:child_process').spawn(newerNode, [cli, ...commandLine], { stdio: 'inherit' });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
    process.on(signal, () => child.kill(signal));
  child.on('exit', (status) => process.exit(status ?? 2));
}
