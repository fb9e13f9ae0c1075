import { spawn } from 'node:child_process';
import { startService } from '../../service/service.ts';
import { parsePort } from '../arguments.ts';
import { type CommonOptions, report } from '../output.ts';
import { untilSignalled } from '../signals.ts';

export interface ServeOptions extends CommonOptions {
  port?: string;
  open?: boolean;
}

/** Runs the bench until a signal ends it. */
export async function serve(options: ServeOptions, files: string[] = []): Promise<void> {
  const signalled = untilSignalled();
  const service = await startService({ db: options.db, port: parsePort(options.port) });
  // A fault that nothing caught still hands the analyzer back.
  const faulted = new Promise<Error>((resolve) => process.on('uncaughtException', resolve));
  try {
    if (files.length > 0) await service.openFiles(files);
    report(options, { url: service.url }, () => service.url);
    process.stderr.write('Notchbench is running at that address. Ctrl-C stops it.\n');
    if (options.open !== false) openBrowser(service.url);
    const ending = await Promise.race([signalled, faulted]);
    if (typeof ending !== 'string') throw ending;
  } finally {
    await service.close();
  }
}

function openBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [opener, ...words] = openers[process.platform] ?? ['xdg-open'];
  const sayFailed = (): boolean => process.stderr.write('No browser could be opened: open the address yourself.\n');
  spawn(opener, [...words, url], { stdio: 'ignore', detached: true })
    .on('error', sayFailed)
    .on('exit', (status) => status && sayFailed())
    .unref();
}
