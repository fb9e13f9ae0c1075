import { afterAll, beforeAll, expect, test } from 'vitest';
import { openStore } from '../../db/store.ts';
import { SimulatedFilter } from '../../drivers/simulator/filter/simulated-filter.ts';
import { type OpenBench, openBench } from './harness.ts';
import { tuneScreen } from './tune-screen.ts';

/** Longer than the response takes to count as at rest. */
const PAUSE_MS = 1200;
const AGREES_MHZ = 0.35;
const SOON = { timeout: 30_000, interval: 20 };
let bench: OpenBench;

beforeAll(async () => {
  bench = await openBench();
});
afterAll(() => bench.close());

const { countdown, headline, reading, work, footSwitch, logRows } = tuneScreen(() => bench);

/** The practice filter is kept in the database after each piece of work. */
function trueMegahertz(branch: number): number | null {
  const store = openStore(bench.db);
  const [{ uid, spec }] = store.listPrototypes().prototypes;
  const saved = store.readSetting(`practice.filter.${uid}`) as string | null;
  store.close();
  if (!saved) return null;
  const filter = new SimulatedFilter(spec);
  filter.restore(saved);
  return filter.resonancesHz()[branch - 1] / 1e6;
}

/** Each needle's offset and frequency, in MHz. */
async function needles() {
  const texts = await bench.page
    .locator('.needles li')
    .evaluateAll((all) =>
      all.map((li) => [li.querySelector('strong')!.textContent!, li.querySelector('.needle-hz')?.textContent ?? '']),
    );
  const number = (text: string) => Number(/([−+]?[\d.]+) MHz/.exec(text)?.[1].replace('−', '-'));
  return texts.map(([offset, hz]) => ({ offset: number(offset), at: number(hz) }));
}

test.each([
  { how: 'without pauses', pauseMs: 0, leadIn: 0 },
  { how: 'with pauses', pauseMs: PAUSE_MS, leadIn: 0.7 },
])('cut a megahertz at a time $how, the figure falls to Stop and on to Too far', async ({ pauseMs, leadIn }) => {
  await countdown('offered').waitFor();
  const branch = Number(/Cut resonator (\d)/.exec(await headline('step').innerText())![1]);
  const stop = Number(/Stop at ([\d.]+)/.exec(await countdown('offered').innerText())![1]);
  const targets = (await needles()).map(({ offset, at }) => at - offset);
  let last = await reading();

  const looks: string[] = [];
  for (let megahertz = Math.max(Math.round(leadIn * last.figure), 1); last.look !== 'too-far'; megahertz = 1) {
    const was = trueMegahertz(branch);
    await work(megahertz);
    await expect.poll(() => trueMegahertz(branch), SOON).not.toBe(was);
    const truth = trueMegahertz(branch)!;
    await bench.page.waitForTimeout(pauseMs);
    let [now, shown] = [last, await needles()];
    const agrees = async () => {
      [shown, now] = [await needles(), await reading()];
      return Math.abs(shown[branch - 1].at - truth) < AGREES_MHZ && now.look !== 'blank';
    };
    await expect.poll(agrees, SOON).toBe(true);

    for (const [index, { offset, at }] of shown.entries()) expect(at - offset).toBeCloseTo(targets[index], 1);
    if (now.look === 'go' || now.look === 'near') {
      expect(now.figure).toBeLessThan(last.figure);
      expect(Math.abs(now.figure - (stop - truth))).toBeLessThan(AGREES_MHZ + 0.1);
    } else if (now.look === 'stop') expect(stop - truth).toBeLessThan(2);
    else expect(truth).toBeGreaterThan(stop);
    if (now.look !== looks.at(-1)) {
      looks.push(now.look);
      if (pauseMs > 0) await bench.screenshot(`countdown-${now.look}`);
    }
    last = now;
  }
  expect(looks.join(' ')).toMatch(/^(go )?near stop too-far$/);
  expect(await countdown('too-far').innerText()).toMatch(/solder|make up/);
  if (pauseMs > 0) expect(await bench.axe()).toEqual([]);

  const logged = await logRows().count();
  await footSwitch();
  await expect.poll(() => logRows().count()).toBe(logged + 1);
  await countdown('too-far').waitFor({ state: 'detached' });
  await headline('step').waitFor();
  await bench.page.getByRole('button', { name: 'More' }).click();
  await bench.page.getByRole('button', { name: 'Take a fresh filter' }).click();
  await expect.poll(() => logRows().count()).toBe(0);
});

test('the display is kept awake while tuning, and not on another screen', async () => {
  await bench.goTo('history');
  await bench.page.evaluate(() => {
    const request = async () => {
      document.body.dataset.awake = 'yes';
      return { release: () => delete document.body.dataset.awake };
    };
    Object.defineProperty(navigator, 'wakeLock', { value: { request } });
  });
  await bench.goTo('tuning');
  await expect.poll(() => bench.page.locator('body[data-awake]').count()).toBe(1);
  await bench.goTo('history');
  await expect.poll(() => bench.page.locator('body[data-awake]').count()).toBe(0);
});
