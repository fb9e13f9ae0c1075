// `npm run bench` runs every benchmark, and `npm run bench -- NAME…` only those named.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';

const all = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.ts') && file !== basename(import.meta.filename))
  .map((file) => basename(file, '.ts'));
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));

if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${all.join(', ')}`);
  process.exitCode = 2;
} else if (names.length === 1) {
  console.log(`\n## ${names[0]}\n`);
  await (await import(`./${names[0]}.ts`)).run();
} else {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}. All data is simulated.`);
  // A process each, so that none inherits another's heap or compiled code.
  for (const name of names) {
    if (spawnSync(process.execPath, [import.meta.filename, name], { stdio: 'inherit' }).status !== 0)
      process.exitCode = 1;
  }
}
