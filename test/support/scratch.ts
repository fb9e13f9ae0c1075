import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Removed when the test ends. A concurrent test must hand in the hook of its own context. */
export function scratchFolder(onFinished = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'notchbench-'));
  onFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
