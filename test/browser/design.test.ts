import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readLimitsWithNotes, readSpecFile } from '../../app/design/spec-file.ts';
import { openStore } from '../../db/store.ts';
import { type OpenBench, openBench } from './harness.ts';
import { locators } from './locators.ts';

let bench: OpenBench;
beforeAll(async () => {
  bench = await openBench();
  await bench.goTo('design');
});
afterAll(() => bench.close());

const { button, field, shown } = locators(() => bench.page);

function stored(name: string) {
  const store = openStore(bench.db);
  try {
    const prototype = store.findPrototype(name)!;
    return { spec: prototype.spec, log: store.log(prototype.id) };
  } finally {
    store.close();
  }
}

test('the response and the warnings follow the spec as it is typed', async () => {
  await shown(/dips by 7.2 dB near 1.49 GHz/);
  await bench.screenshot('design');
  expect(await bench.axe()).toEqual([]);

  await field('Centre (MHz)').fill('0,433 GHz');
  await shown(/and the blanks are 18 mm/);
  await field('Order').fill('12');
  await shown(/must be from 1 to 11/);
  expect(await button('New prototype…').isDisabled()).toBe(true);
  await bench.screenshot('design-refused');

  await field('Start from').selectOption('paper-1300');
  await button('Compensated').click();
  await shown('Meets its targets');
  await field('Order').fill('3');
  await shown(/misses its targets, with .* of rejection/);
});

test('measured capacitors give a sheet with longer resonators, which prints alone', async () => {
  await field('Start from').selectOption('paper-800');
  await button('Build sheet').click();
  await field('Velocity factor').fill('0,66');
  await shown('61.83');
  await field('Capacitor 3 as measured (pF)').fill('1,60');
  await bench.page.getByRole('row', { name: /^3 .* 1\.600 14\.59 / }).waitFor();
  await bench.screenshot('design-sheet');
  expect(await bench.axe()).toEqual([]);

  await bench.page.emulateMedia({ media: 'print' });
  const printed = await bench.page.locator('body').innerText();
  await bench.page.emulateMedia({ media: 'screen' });
  expect(printed).toMatch(/^Bandstop filter: 800 MHz.*Built by\s+Date$/s);
});

test('limits are edited, exported and imported', async () => {
  await button('Limits').click();
  await field('Limit 1: At most (dB)').fill('60');
  await shown(/is a gain/);
  expect(await button('Export').isDisabled()).toBe(true);
  await field('Limit 1: At most (dB)').fill('-60');
  await bench.page.getByRole('cell', { name: /^Fail/ }).waitFor();
  await bench.screenshot('design-limits');
  expect(await bench.axe()).toEqual([]);
  const exported = readLimitsWithNotes((await bench.download(() => button('Export').click())).bytes).limits;
  expect(exported.map((limit) => limit.maxDb ?? limit.minDb).slice(0, 2)).toEqual([-60, -3.6]);

  const table = join(bench.folder, 'limits.csv');
  const keysightHeader = 'TYPE, BEGIN STIMULUS, END STIMULUS, BEGIN RESPONSE, END RESPONSE';
  writeFileSync(table, `${keysightHeader}\nMAX, 793 MHz, 797 MHz, -15 dB, -40 dB\n`);
  await bench.upload(() => button('Import').click(), table);
  await shown(/taken to be on S21/);
  expect(await field('Limit 1: Most at the end').inputValue()).toBe('-40');
  await bench.page.getByRole('cell', { name: /^Pass/ }).waitFor();
  await bench.screenshot('design-sloped');

  writeFileSync(table, 'Parameter;From (MHz);To (MHz);Max\r\nS21;796,5;802;-30\r\nS31;1;2;-3\r\n');
  await bench.upload(() => button('Import').click(), table);
  await shown(/limits.csv: line 3: parameter/);
  writeFileSync(table, '\ufeffParameter;From (MHz);To (MHz);Max\r\nS21;796,5;802;-30\r\n', 'utf16le');
  await bench.upload(() => button('Import').click(), table);
  await expect.poll(() => field('Limit 1: From (MHz)').inputValue()).toBe('796.5');
});

test('a new prototype takes the spec with its parts and limits, and a later change of limits is logged', async () => {
  const saved = readSpecFile((await bench.download(() => button('Save spec').click())).bytes);
  await button('New prototype…').click();
  await button('Create prototype').click();
  await shown('A prototype needs a name.');
  await field('Name').fill('Unit 7');
  expect(await bench.page.getByLabel(/measured capacitors 1.244, 1.361, 1.6,/).isChecked()).toBe(true);
  await bench.screenshot('design-new-prototype');
  expect(await bench.axe()).toEqual([]);
  await field('Name').press('Enter');
  await bench.page.locator('nav [data-screen=tuning][aria-current]').waitFor();
  expect(stored('Unit 7').spec).toEqual(saved);
  expect(saved.built).toMatchObject({ capacitancesF: { 2: 1.6e-12 }, lengthsM: { 2: 0.01459 } });

  await bench.restart();
  await bench.goTo('design');
  await field('Limit 1: At most (dB)').fill('-33');
  await button('Apply to a prototype…').click();
  await field('Prototype').selectOption({ label: 'Unit 7' });
  await field('Reason (optional)').fill('New drawing');
  await button('Change its limits').click();
  await shown('The limits of Unit 7 are changed.');
  const limits = [{ parameter: 'S21', fromHz: 796.5e6, toHz: 802e6, maxDb: -33 }];
  expect(stored('Unit 7')).toMatchObject({
    spec: { limits },
    log: [{ kind: 'limits', limits, reason: 'New drawing' }],
  });
});

test('stock capacitors go into the sheet and its drawing', async () => {
  await field('Start from').selectOption('paper-800');
  await button('Build sheet').click();
  await bench.page.getByRole('row', { name: '1 1.2 -3.5 14.83 1.3 +4.5 14.77' }).waitFor();
  await field('Stock values (pF)').fill('1,2 1,4 x');
  await button('Mend a part').waitFor();
  await field('Stock values (pF)').fill('1,2 1,4 1,6');
  await bench.page.getByLabel('Use the nearest stock values').check();
  await bench.screenshot('design-stock');
  expect(await bench.axe()).toEqual([]);
  const drawing = (await bench.download(() => button('Save drawing').click())).bytes.toString();
  expect(drawing.match(/>1\.\d00</g)!.join('')).toBe('>1.200<>1.400<>1.600<>1.400<>1.200<');
});

test('cavities of an even order are designed for the Chebyshev response', async () => {
  await field('Start from').selectOption('paper-800');
  await button('Lumped').click();
  const typed = {
    'Centre (MHz)': '446',
    'Bandwidth (MHz)': '4',
    Order: '4',
    'Unloaded Q': '2500',
    'Guard band (dB)': '0,5',
  };
  for (const [label, text] of Object.entries(typed)) await field(label).fill(text);
  await field('Tune to').selectOption('chebyshev');
  await shown(/Cables of 42.9 Ω/);
  await shown(/Tune to the Chebyshev response and a margin of 0.5 dB/);
  await bench.screenshot('design-lumped');
  const saved = readSpecFile((await bench.download(() => button('Save spec').click())).bytes);
  expect(saved).toMatchObject({ branchKind: 'lumped', order: 4, goal: 'chebyshev', guardDb: 0.5 });
});
