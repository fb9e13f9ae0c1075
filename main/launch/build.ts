import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';

const root = join(import.meta.dirname, '..', '..');
const outdir = join(root, 'dist', 'main');

/** esbuild leaves other characters in regular expressions, and one is enough to make the file much slower to load. */
function asAscii(code: string): string {
  return code.replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

rmSync(outdir, { recursive: true, force: true });
// One CommonJS file for each entry: the launcher can keep its compiled code, and the worker needs nothing beside it.
// What the sources load with `await import()` is still run only when it is wanted.
const { outputFiles } = await bundle({
  absWorkingDir: root,
  entryPoints: ['main/cli.ts', 'main/worker.ts', 'main/electron.ts'],
  outdir,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.filename': '__filename', 'import.meta.dirname': '__dirname' },
  external: ['electron', 'better-sqlite3', 'serialport', 'koffi', 'ws', 'bonjour-service'],
  minifyWhitespace: true,
  lineLimit: 160,
  logLevel: 'warning',
  write: false,
});
mkdirSync(outdir, { recursive: true });
for (const { path, text } of outputFiles) writeFileSync(path, asAscii(text));
writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');

if (!process.argv.includes('--no-page')) {
  const { build: buildPage } = await import('vite');
  await buildPage({ root: join(root, 'renderer'), logLevel: 'warn' });
}
