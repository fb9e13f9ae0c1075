import { resolve } from 'node:path';
import { PACKAGE_ROOT } from '../../service/locations.ts';
import { parsePort } from '../arguments.ts';
import type { ServeOptions } from './serve.ts';
import { runWindow } from './window.ts';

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
  const { serve } = await import('./serve.ts');
  await serve(options, files);
}
