import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

export interface WindowCommandLine {
  db: string | undefined;
  port: string | undefined;
  /** Absolute, since another instance may be the one to open them. */
  files: string[];
}

/** Chromium's own switches are passed over. `unpackaged` is Electron run with the app's folder as its first word. */
export function readCommandLine(argv: string[], unpackaged: boolean): WindowCommandLine {
  const options = { db: { type: 'string' }, port: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args: argv.slice(1), options, strict: false });
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  // A Linux desktop may name a file by its URL.
  const files = positionals.map((word) => (word.startsWith('file:///') ? fileURLToPath(word) : resolve(word)));
  return { db: text(values.db), port: text(values.port), files: files.slice(unpackaged ? 1 : 0) };
}
