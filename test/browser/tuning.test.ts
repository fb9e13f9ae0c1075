import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { ACTION_NAMES } from '../../app/bench/history/wording.ts';
import { openStore } from '../../db/store.ts';
import { startSimulator } from '../../drivers/simulator/simulator.ts';
import { type OpenBench, openBench } from './harness.ts';
import { locators } from './locators.ts';

const MOST_STEPS = 20;
let bench: OpenBench;

beforeAll(async () => {
  bench = await openBench();
});
afterAll(() => bench.close());

const { button, field, shown } = locators(() => bench.page);
const headline = (...kinds: string[]) => bench.page.locator(kinds.map((kind) => `.headline[data-kind=${kind}]`).join());
const verdict = (word: string) => bench.page.locator(`.verdict[data-verdict=${word}]`);
const logRows = () => bench.page.getByRole('region', { name: 'Log' }).locator('tbody tr');

/** Reads an instruction as a technician would: from its words alone. */
function understand(sentence: string) {
  const action = Object.values(ACTION_NAMES).find((name) =>
    name.split(' ').every((word) => new RegExp(`\\b${word}\\b`, 'i').test(sentence.split(':')[0])),
  );
  const [, branch] = /resonator (\d+)/.exec(sentence) ?? [];
  const [, size, unit] =
    (action === 'Replace capacitor' ? /with ([\d.]+) (pF)/ : /([\d.]+) ([kM]Hz)/).exec(sentence) ?? [];
  expect([action, branch, size], sentence).not.toContain(undefined);
  return { action: action!, branch, size: `${size} ${unit}` };
}

async function doByHand({ action, branch, size }: ReturnType<typeof understand>) {
  const practice = bench.page.getByRole('region', { name: 'Practice' });
  await practice.getByLabel('Resonator').selectOption(branch);
  await practice.getByLabel('Action').selectOption({ label: action });
  await practice.getByRole('textbox').fill(size);
  await practice.getByRole('button', { name: 'Do it' }).click();
}

test('the practice filter is tuned from fail to pass by the advice on the screen, and a restart loses nothing', async () => {
  const { page } = bench;
  await verdict('fail').waitFor();
  await page.getByText('Simulated', { exact: true }).waitFor();
  await page.getByLabel('Operator').fill('day shift');
  await page.getByRole('heading', { name: 'Next step' }).click();

  const done = [];
  for (;;) {
    const advice = await headline('step', 'probe', 'pass').locator('.headline-text').innerText();
    if (advice.includes('passes')) break;
    expect(done.length, advice).toBeLessThan(MOST_STEPS);
    if (done.length === 4) await bench.screenshot('tuning');
    const step = understand(advice);
    // By turns, the key is pressed after the work and before it.
    if (done.length % 2 === 0) {
      await doByHand(step);
      await headline('done').waitFor();
      await page.keyboard.press('Space');
    } else {
      // Longer than a foot switch bounces.
      await page.waitForTimeout(500);
      await page.keyboard.press('Space');
      await headline('logged').waitFor();
      await doByHand(step);
    }
    done.push(step);
    await expect.poll(() => logRows().count()).toBe(done.length);
    await logRows().first().filter({ hasNotText: '…' }).waitFor();
  }
  await verdict('pass').waitFor();
  await bench.screenshot('tuning-pass');
  const rows = await logRows().allInnerTexts();

  await bench.restart('SIGKILL');
  await verdict('pass').waitFor();
  await headline('pass').waitFor();
  expect(await logRows().allInnerTexts()).toEqual(rows);
  const store = openStore(bench.db);
  const [prototype] = store.listPrototypes().prototypes;
  const log = store.effectiveLog(prototype.id);
  store.close();
  expect(prototype).toMatchObject({ practice: true, state: 'pass', spec: { centerHz: 800e6 } });
  expect(log.map(({ kind }) => kind)).toEqual(['capture', ...done.flatMap(() => ['step', 'capture'])]);
  expect(
    log.flatMap((entry) =>
      entry.kind === 'step' ? [[String(entry.branch), ACTION_NAMES[entry.action], entry.operator]] : [],
    ),
  ).toEqual(done.map(({ branch, action }) => [branch, action, 'day shift']));
});

test("a unit's pass goes neither to an open cable nor to the next unit", async () => {
  const { page } = bench;
  const analyzer = await startSimulator({ filter: { ideal: true } });
  onTestFinished(() => analyzer.close());
  await bench.goTo('analyzer');
  await field('Address').fill(analyzer.resource);
  await page.keyboard.press('Enter');
  await shown(/^Simulated$/);
  await bench.goTo('tuning');
  await button('New prototype').click();
  await field('Name').fill('Unit 1');
  await page.keyboard.press('Enter');
  await button(/^Record the pass/).click();
  await button('Next filter').click();
  await field('Name').fill('Unit 2');
  await page.keyboard.press('Enter');
  await shown('still shows the response of “Unit 1”');
  expect(await verdict('none').count()).toBe(1);
  await bench.screenshot('tuning-left-over');

  analyzer.connect('open');
  await shown('Nothing gets through');
  expect(await verdict('pass').count()).toBe(0);
  await page.keyboard.press('c');
  await button(/^Practice/).click();
  await page.getByRole('heading', { name: 'Practice 800 MHz' }).waitFor();
});

test('a pass does not outlive its data', async () => {
  await verdict('pass').waitFor();
  await bench.stopService();
  await verdict('none').waitFor();
  await bench.page.getByText('Stale: last sweep').waitFor();
  await bench.screenshot('tuning-stale');
  expect(await headline('pass').count()).toBe(0);
  expect(await bench.axe()).toEqual([]);
});
