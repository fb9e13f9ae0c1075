import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';

const root = join(import.meta.dirname, '..', '..');

rmSync(join(root, 'dist', 'main'), { recursive: true, force: true });
await bundle({
  absWorkingDir: root,
  entryPoints: ['main/cli.ts', 'main/worker.ts', 'main/electron.ts'].filter((entry) => existsSync(join(root, entry))),
  outdir: 'dist/main',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['electron', 'better-sqlite3', 'serialport', 'koffi', 'ws', 'bonjour-service'],
  logLevel: 'warning',
});

if (existsSync(join(root, 'renderer', 'index.html')) && !process.argv.includes('--no-page')) {
  const { build: buildPage } = await import('vite');
  await buildPage({ root: join(root, 'renderer'), logLevel: 'warn' });
}
