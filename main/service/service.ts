import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Bench } from '../../app/bench/api/bench.ts';
import { benchCalls } from '../../app/bench/api/calls.ts';
import { Feed } from '../../app/bench/api/feed.ts';
import type { OpenedFile } from '../../app/bench/api/shell.ts';
import { AnalyzerLink } from '../../app/bench/link/link.ts';
import { databasePath } from '../../db/location.ts';
import { openStore } from '../../db/store.ts';
import { analyzerPort } from '../../drivers/port.ts';
import { nodeFolders } from '../files/folders.ts';
import { Gateway } from './gateway.ts';
import { PAGE_FOLDER } from './locations.ts';
import { startPageServer } from './page-server.ts';
import { WorkerAdvisor } from './worker-advisor.ts';

export interface ServiceOptions {
  db?: string;
  /** Any free one, unless given. */
  port?: number;
}

export interface Service {
  /** With the token of this launch. */
  url: string;
  origin: string;
  /** Shows Touchstone files on the replay screen. */
  openFiles(paths: string[]): Promise<void>;
  /** Hands the analyzer back and closes the database. May be called more than once. */
  close(): Promise<void>;
}

export async function startService(options: ServiceOptions = {}): Promise<Service> {
  const releases: (() => void | Promise<void>)[] = [];
  const onClose = (release: () => void | Promise<void>): void => void releases.unshift(release);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= releaseAll(releases));
  try {
    const store = openStore(databasePath(options.db));
    onClose(() => store.close());
    const advisor = new WorkerAdvisor();
    onClose(() => advisor.close());
    const link = new AnalyzerLink(analyzerPort, store);
    onClose(() => link.disconnect());
    const bench: Bench = {
      store,
      advisor,
      operator: () => null,
      prototype: () => null,
      logChanged() {},
      showFile() {},
      onClose,
    };
    const waitingFiles = new Feed<OpenedFile[]>([]);
    const gateway = new Gateway(benchCalls({ bench, link, folders: nodeFolders, waitingFiles }));
    const server = await startPageServer(PAGE_FOLDER, options.port ?? 0, (socket) => gateway.admit(socket));
    onClose(() => server.close());
    const openFiles = async (paths: string[]): Promise<void> =>
      waitingFiles.set(
        await Promise.all(paths.map(async (path) => ({ name: basename(path), bytes: await readFile(path) }))),
      );
    return { url: server.url, origin: server.origin, openFiles, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Each is released even if one before it fails. */
async function releaseAll(releases: (() => void | Promise<void>)[]): Promise<void> {
  const failures: unknown[] = [];
  for (const release of releases) {
    try {
      await release();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
