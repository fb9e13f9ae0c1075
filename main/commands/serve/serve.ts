import { spawn } from 'node:child_process';
import { BenchError } from '../../../app/rf/errors.ts';
import { quoted } from '../../../app/rf/quantity.ts';
import { startService } from '../../service/service.ts';
import { type CommonOptions, report } from '../output.ts';

export interface ServeOptions extends CommonOptions {
  port?: string;
  open?: boolean;
}

/** Runs the bench until a signal ends it. */
export async function serve(options: ServeOptions, files: string[] = []): Promise<void> {
  // The handlers stay, so that a second Ctrl-C cannot cut short the handing back of the analyzer.
  const signalled = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const service = await startService({ db: options.db, port: parsePort(options.port ?? '0') });
  try {
    if (files.length > 0) await service.openFiles(files);
    report(options, { url: service.url }, () => service.url);
    process.stderr.write('Notchbench is running at that address. Ctrl-C stops it.\n');
    if (options.open !== false) openBrowser(service.url);
    await signalled;
  } finally {
    await service.close();
  }
}

function parsePort(typed: string): number {
  if (!/^\d{1,5}$/.test(typed) || Number(typed) > 65_535)
    throw new BenchError(`${quoted(typed)} is not a port: give a number from 0 to 65535.`);
  return Number(typed);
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
