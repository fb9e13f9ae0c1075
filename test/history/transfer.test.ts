import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { checksumOf } from '../../app/bench/history/checksum.ts';
import { logCapture, logNote, logStep, voidEntry } from '../../app/bench/history/log.ts';
import { addPrototype, renamePrototype } from '../../app/bench/history/prototypes.ts';
import { importPrototype } from '../../app/bench/history/transfer/import.ts';
import { readTransferFile } from '../../app/bench/history/transfer/read.ts';
import { exportPrototype } from '../../app/bench/history/transfer/write.ts';
import type { Store } from '../../app/bench/store.ts';
import { BenchError } from '../../app/rf/errors.ts';
import { openStore } from '../../db/store.ts';
import { logEveryKind, nominalSweep, readingOf, SPEC } from './samples.ts';
import { everythingOf, scratchStore } from './scratch.ts';
import { expectVersion1Content } from './version-1.ts';

const NAME = 'Unit 7';
const FIXTURE = readFileSync(join(import.meta.dirname, 'fixtures', 'version-1.notchbench.json'));

const importInto = (store: Store, text: string | Uint8Array, name?: string) =>
  importPrototype(store, readTransferFile(Buffer.from(text)), name);
const exportOf = (store: Store) => exportPrototype(store, store.findPrototype(NAME)!.id);

/** The fixture with a change that its checksum agrees with, as a faulty writer would make it. */
function miswritten(change: (file: any) => unknown) {
  const { checksum: _, ...file } = JSON.parse(FIXTURE.toString());
  change(file);
  return JSON.stringify({ ...file, checksum: checksumOf(file) });
}

function twoBenches() {
  const [here, there] = [scratchStore(), scratchStore()];
  // The two databases give different ids to the same entries.
  logEveryKind(there, 'Their own');
  const hereId = logEveryKind(here);
  return { here, there, hereId, thereId: importInto(there, exportOf(here)).prototype.id };
}

describe('a prototype file', () => {
  test('carries everything to another bench, and adds nothing the second time', () => {
    const { here, there } = twoBenches();
    expect(everythingOf(there, NAME)).toEqual(everythingOf(here, NAME));
    expect(importInto(there, exportOf(here))).toMatchObject({ created: false, added: 0, known: 9, warnings: [] });
    expect(JSON.parse(exportOf(there))).toEqual(JSON.parse(exportOf(here)));
    expect(exportOf(here)).toMatch(/^\{"format":"notchbench-prototype","version":1,"simulated":true,[ -~\n]*$/);
  });

  test('brings back only the new work, even from a bench whose clock is a year behind', () => {
    const { here, there, thereId } = twoBenches();
    const old = exportOf(here);
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() - 365 * 86_400_000);
    logStep(there, thereId, { branch: 5, action: 'cut' }, 'bench 2', readingOf(nominalSweep(11)));
    voidEntry(there, thereId, there.log(thereId)[0].id, 'bench 2');
    clock.mockRestore();
    expect(importInto(here, exportOf(there))).toMatchObject({ added: 3, known: 9, warnings: [] });
    expect(importInto(here, old).added).toBe(0);
    expect(everythingOf(here, NAME)).toEqual(everythingOf(there, NAME));
    expect(here.effectiveLog(here.findPrototype(NAME)!.id).at(-1)).toMatchObject({ branch: 5 });
  });

  test('merges work done on both benches into the same log on each, and says so', () => {
    const { here, there, hereId, thereId } = twoBenches();
    logStep(there, thereId, { branch: 4, action: 'cut' }, 'bench 2');
    logNote(here, hereId, 'Reviewed', null);
    expect(importInto(here, exportOf(there)).warnings).toEqual([]);
    logCapture(there, thereId, readingOf(nominalSweep(11)), 'bench 2');
    logStep(here, hereId, { branch: 5, action: 'cut' }, 'day shift');
    here.writeCache(hereId, 'derived', 'from the shorter log');
    expect(importInto(here, exportOf(there)).warnings).toEqual([expect.stringContaining('Both benches')]);
    importInto(there, exportOf(here));
    expect(everythingOf(here, NAME)).toEqual(everythingOf(there, NAME));
    expect(here.log(hereId)).toHaveLength(13);
    expect(here.readCache(hereId, 'derived')).toBeNull();
  });

  test('knows a prototype by its identity and not by its name', () => {
    const store = scratchStore();
    const namesake = addPrototype(store, { name: NAME, spec: SPEC });
    expect(() => importInto(store, FIXTURE, NAME)).toThrow('already a prototype named');
    const { prototype, warnings } = importInto(store, FIXTURE);
    expect([prototype.name, warnings.length, store.log(namesake.id)]).toEqual(['Unit 7 (2)', 1, []]);
    renamePrototype(store, prototype.id, 'Theirs');
    expect(importInto(store, FIXTURE)).toMatchObject({ added: 0, prototype: { name: 'Theirs' } });
  });

  test.each([
    ['a byte-order mark and CRLF', (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['indentation and unescaped letters', (text: string) => Buffer.from(JSON.stringify(JSON.parse(text), null, 2))],
  ])('is read after it was saved again with %s', (_, saveAgain) => {
    expect(readTransferFile(saveAgain(FIXTURE.toString()))).toEqual(readTransferFile(FIXTURE));
  });
});

describe('format versions', () => {
  test('the file of version 1 imports', () => {
    const store = scratchStore();
    importInto(store, FIXTURE);
    expectVersion1Content(store);
  });

  test('an older file goes through each upgrade in turn, and a newer one is refused', () => {
    const renaming = (suffix: string) => (file: any) => ({
      ...file,
      prototype: { ...file.prototype, name: file.prototype.name + suffix },
    });
    const upgrades = [renaming(' to 2'), renaming(' to 3')];
    const version2 = Buffer.from(miswritten((file) => (file.version = 2)));
    expect(readTransferFile(FIXTURE, upgrades).prototype.name).toBe('Unit 7 to 2 to 3');
    expect(readTransferFile(version2, upgrades).prototype.name).toBe('Unit 7 to 3');
    expect(() => readTransferFile(version2)).toThrow('newer Notchbench (format 2; this one reads up to 1)');
  });
});

describe('a failed import', () => {
  const edited = (from: string, to: string) => FIXTURE.toString().replace(from, to);
  test.each([
    ['is empty', '', 'empty'],
    ['is a spec', JSON.stringify(SPEC), 'not a prototype'],
    ['is cut short', FIXTURE.subarray(0, -200), 'cut short'],
    ['was edited', edited('"branch":2', '"branch":4'), 'does not match its checksum'],
    ['has a field of the wrong type', edited('"branch":2', '"branch":"2"'), 'entries.1.branch'],
    ['has an unknown field', miswritten((file) => (file.entries[1].depth = 1)), 'a field that the format does not'],
    ['has an impossible spec', miswritten((file) => (file.prototype.spec.order = 4)), 'must be odd'],
    ['has a step on no branch', miswritten((file) => (file.entries[4].branch = 9)), 'no branch 9'],
    ['voids what is not there', miswritten((file) => (file.entries[5].targetUid = 'x')), 'no earlier entry'],
    ['holds an entry twice', miswritten((file) => file.entries.push(file.entries[6])), 'one entry twice'],
    ['has a damaged sweep', miswritten((file) => file.entries[2].data.sweep.crc32++), 'its sweep is damaged'],
  ])('of a file that %s names the cause and leaves nothing behind', (_, text, cause) => {
    const store = scratchStore();
    expect(() => importInto(store, text)).toThrow(cause);
    expect(store.listPrototypes().prototypes).toEqual([]);
    expect(() => store.entry(1)).toThrow('no entry');
  });

  test('into a known prototype leaves it as it was', () => {
    const store = scratchStore();
    importInto(
      store,
      miswritten((file) => file.entries.splice(3)),
    );
    const before = everythingOf(store, NAME);
    const attempt = (change: (file: any) => unknown) => () => importInto(store, miswritten(change));
    expect(attempt((file) => (file.entries[7].limits = []))).toThrow('the list is empty');
    expect(attempt((file) => (file.entries[1].branch = 5))).toThrow('disagrees with this bench on entry #2');
    expect(attempt((file) => (file.prototype.spec.order = 7))).toThrow('another spec or serial');
    expect(everythingOf(store, NAME)).toEqual(before);
  });

  test('is the answer to any mutation that changes what the file says', async () => {
    const reference = scratchStore();
    importInto(reference, FIXTURE);
    const mutation = fc.tuple(fc.nat(FIXTURE.length - 1), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
    let store = openStore(':memory:');
    const property = fc.property(mutation, ([at, removed, inserted]) => {
      try {
        importInto(store, Buffer.concat([FIXTURE.subarray(0, at), inserted, FIXTURE.subarray(at + removed)]));
      } catch (error) {
        expect(error).toBeInstanceOf(BenchError);
        expect(store.listPrototypes().prototypes).toEqual([]);
        return;
      }
      expect(everythingOf(store, NAME)).toEqual(everythingOf(reference, NAME));
      store.close();
      store = openStore(':memory:');
    });
    await fc.assert(property, { seed: 11, numRuns: 500 });
  });
});
