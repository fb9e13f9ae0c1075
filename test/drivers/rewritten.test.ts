/** Replies that real analyzers give and the simulator does not, made by rewriting its own on the way. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { type TestContext, test } from 'vitest';
import { linearAxis, measuredParameters } from '../../app/rf/sweep.ts';
import type { SimulatorOptions } from '../../drivers/simulator/simulator.ts';
import { distinctSweep } from '../../drivers/simulator/test-set.ts';
import { expectSameSweep, opened, simulated } from './rig.ts';

const PORT = /\d+(?=::(SOCKET|INSTR))/;

/** A sweep, checked to be true, through a relay that rewrites what passes in either direction. */
async function sweepThrough(context: TestContext, rewrite: (text: string) => string, options: SimulatorOptions = {}) {
  const { resource } = await simulated(context, options);
  let rewritten = 0;
  const relay = createServer({ noDelay: true }, (client) => {
    const analyzer = connect(Number(PORT.exec(resource)![0]), '127.0.0.1').setNoDelay(true);
    for (const [source, sink] of [
      [client, analyzer],
      [analyzer, client],
    ]) {
      source.on('close', () => sink.end()).on('error', () => {});
      source.setEncoding('latin1').on('data', (text: string) => {
        const changed = rewrite(text);
        if (changed !== text) rewritten++;
        sink.write(changed, 'latin1');
      });
    }
  }).listen(0, '127.0.0.1');
  context.onTestFinished(() => void relay.close());
  await once(relay, 'listening');

  const analyzer = await opened(context, resource.replace(PORT, `${(relay.address() as AddressInfo).port}`));
  const measurement = await analyzer.sweep();
  context.expect(rewritten).toBeGreaterThan(0);
  context.expect(measurement.sweep.hz).toEqual(linearAxis(700e6, 900e6, 41));
  expectSameSweep(context, measurement.sweep, distinctSweep(measurement.sweep.hz));
  return measurement;
}

test.concurrent.for([
  ['a segmented sweep', 'LIN\n', 'SEGM\n'],
  ['32-bit floats where 64 were asked for', 'FORM REAL,64', 'FORM REAL,32'],
  ['blocks of indefinite length', '#3656', '#0'],
  ['an error queue without quotes', '+0,"No error"', '0, No error'],
  ['joined queries answered on a line each', ';1;', '\n1\n'],
  ['joined queries rejected', ';:SYST', ';;?'],
])('%s', async ([, from, to], context) => {
  context.expect((await sweepThrough(context, (text) => text.replace(from, to))).calibration).toBe('corrected');
});

test.concurrent('HiSLIP in overlapped mode, where the server numbers its replies itself', async (context) => {
  const [greeting, reply] = ['HS\x01\x00', 'HS\x07\x00'];
  const rewrite = (text: string) => {
    if (text.startsWith(greeting)) return `HS\x01\x01${text.slice(4)}`;
    return text.startsWith(reply) && /^[+"#\d]/.test(text[16]) ? `${reply}\0\0\0\x02${text.slice(8)}` : text;
  };
  await sweepThrough(context, rewrite, { transport: 'hislip' });
});

/** The PNA is asked about S11, S21, S12 and S22 in turn. */
function calibratedFor(...covered: number[]) {
  let asked = 0;
  return (text: string) => (text === 'MAST\n' && !covered.includes(asked++ % 4) ? 'NONE\n' : text);
}

test.concurrent('a one-path calibration gives the parameters that it covers', async (context) => {
  const { sweep, calibration, warnings } = await sweepThrough(context, calibratedFor(0, 1));
  context.expect([measuredParameters(sweep), calibration]).toEqual([['S11', 'S21'], 'corrected']);
  context.expect(warnings).toEqual([context.expect.stringContaining('S12, S22')]);
});

test.concurrent('a one-port calibration counts as none', async (context) => {
  context.expect((await sweepThrough(context, calibratedFor(0))).calibration).toBe('uncorrected');
  const ena = await sweepThrough(context, (text) => text.replace(/^SOLT2.*/, 'NONE,0,0'), { model: 'ena' });
  context.expect(ena.calibration).toBe('uncorrected');
});
