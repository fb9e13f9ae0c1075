import { type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.ts';

export const ROOT = join(import.meta.dirname, '..', '..');
export const LAUNCHER = join(ROOT, 'main', 'launch', 'notchbench.cjs');

/** A process that runs until it is stopped, or until the test ends. */
export function launch(command: string, words: string[], options: SpawnOptions = {}) {
  const child = spawn(command, words, { ...options, stdio: 'pipe' });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const closed = once(child, 'close').then(([status]) => status);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return closed;
  };
  onTestFinished(async () => void (await stop()));
  return {
    pid: child.pid!,
    closed,
    stop,
    stderr: () => stderr,
    type: (line: string) => child.stdin.write(`${line}\n`),
    async line(): Promise<string> {
      const { value, done } = await lines.next();
      if (done) throw new Error(`It ended with ${await closed}: ${stderr}`);
      return value;
    },
  };
}

/** The built command line, in a folder and on a database of its own. */
export function commandLine(folder = scratchFolder()) {
  const env = { ...process.env, NOTCHBENCH_DB: 'bench.sqlite', NOTCHBENCH_OPERATOR: 'day shift' };
  const run = (...words: unknown[]) =>
    spawnSync(process.execPath, [LAUNCHER, ...words.map(String)], { cwd: folder, env, encoding: 'utf8' });
  function text(...words: unknown[]) {
    const { status, stdout, stderr } = run(...words);
    expect(status, stderr).toBe(0);
    return stdout;
  }
  function refusal(...words: unknown[]) {
    const { status, stdout, stderr } = run(...words);
    const oneLine = expect.stringMatching(/^notchbench: \P{Cc}+\n$/u);
    expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: oneLine });
    return stderr;
  }
  const json = (...words: unknown[]) => JSON.parse(text(...words, '--json'));
  return { at: (name: string) => join(folder, name), run, text, json, refusal };
}
