import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '..', '..');
export const LAUNCHER = join(ROOT, 'main', 'launch', 'notchbench.cjs');

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'notchbench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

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
