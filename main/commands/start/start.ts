import { join, resolve } from 'node:path';
import { parsePort } from '../long-running.ts';
import type { ServeOptions } from '../serve/serve.ts';
import { runWindow } from './window.ts';

/** Run from the sources, this file is in main/commands/start; built, it is part of a file in dist/main. */
const PACKAGE_ROOT = join(import.meta.dirname, import.meta.filename.endsWith('.ts') ? '../../..' : '../..');

export async function start(options: ServeOptions, files: string[]): Promise<void> {
  if (options.open !== false) {
    const db = options.db === undefined ? [] : [`--db=${options.db}`];
    const words = [...db, `--port=${parsePort(options.port)}`, ...files.map((file) => resolve(file))];
    const outcome = await runWindow(PACKAGE_ROOT, words);
    if ('status' in outcome) {
      process.exitCode = outcome.status;
      return;
    }
    process.stderr.write(`No window, because ${outcome.obstacle}: serving the bench to a browser instead.\n`);
  }
  const { serve } = await import('../serve/serve.ts');
  await serve(options, files);
}
