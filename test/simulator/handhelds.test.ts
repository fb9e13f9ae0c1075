import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { SimulatorOptions } from '../../drivers/simulator/simulator.ts';
import { AXIS, DISTINCT, expectClose, floats, type Stream, serial, simulator } from './clients.ts';

const hasNoTerminal = process.platform === 'win32';

async function overSerial(options: SimulatorOptions) {
  const sim = await simulator({ transport: 'serial', ...options });
  return { sim, wire: await serial(sim.resource) };
}

async function shell(wire: Stream, command: string) {
  wire.send(`${command}\r`);
  await wire.through(`${command.replace('\n', '')}\r\n`);
  return (await wire.through('ch> ')).split('\r\n').slice(0, -1);
}

describe.skipIf(hasNoTerminal)('the NanoVNA shell', () => {
  test('echoes, ignores line feeds, and complains in one line', async () => {
    const { wire } = await overSerial({ model: 'nanovna' });
    expect(await shell(wire, 'ver\nsion')).toEqual(['1.2.52']);
    expect(await shell(wire, 'sweeps')).toEqual(['sweeps?']);
    expect(await shell(wire, 'scan 2 1')).toEqual(['frequency range is invalid']);
    expect(await shell(wire, 'scan 1 2 402 7')).toEqual(['sweep points exceeds range 401']);
    expect(await shell(wire, 'bandwidth 39')).toEqual(['bandwidth 39 (100Hz)']);
  });

  test('scans as text and as binary', async () => {
    const { wire } = await overSerial({ model: 'nanovna' });
    const lines = await shell(wire, 'scan 700000000 900000000 11 7');
    expect(lines[0]).toMatch(/^700000000( -?0\.\d{9}){4} $/);
    expectClose(
      lines.flatMap((line) => line.split(' ').slice(3, 5).map(Number)),
      DISTINCT.S21,
      1e-7,
    );
    wire.send('scan 700000000 900000000 11 135\r');
    await wire.through('\r\n');
    expect([...(await wire.take(4))]).toEqual([135, 0, 11, 0]);
    const last = (await wire.take(11 * 20)).subarray(-20);
    expect(last.readUInt32LE()).toBe(900e6);
    expectClose(floats(last.subarray(4), 'FloatLE'), [...DISTINCT.S11.slice(-2), ...DISTINCT.S21.slice(-2)], 1e-7);
    expect(await wire.through('ch> ')).toBe('');
  });

  test('a scan pauses it and overwrites its points, until sweep and resume', async () => {
    const { sim, wire } = await overSerial({ model: 'nanovna' });
    const before = sim.state();
    expect(await shell(wire, 'scan 1000000 2000000 401 7')).toHaveLength(401);
    expect(sim.state()).toMatchObject({ paused: true, stimulus: { points: 401 } });
    await shell(wire, 'sweep 700000000 900000000 11');
    await shell(wire, 'resume');
    expect(sim.state()).toEqual(before);
  });

  test('the original firmware has no binary scan, no point count and no bandwidth read-back', async () => {
    const { wire } = await overSerial({ model: 'nanovna-original' });
    expect((await shell(wire, 'help'))[0]).not.toContain('scan_bin');
    await shell(wire, 'sweep 700000000 900000000 51');
    expect((await shell(wire, 'frequencies')).map(Number)).toEqual(AXIS);
    expect((await shell(wire, 'bandwidth'))[0]).toMatch(/^usage/);
  });

  test('firmware before 0.7.1 ignores the mask, and is read in three parts', async () => {
    const { wire } = await overSerial({ model: 'nanovna-original', identity: '0.4.5' });
    expect(await shell(wire, 'scan 700000000 900000000 11 7')).toEqual([]);
    expectClose((await shell(wire, 'data 1')).join(' ').split(' ').map(Number), DISTINCT.S21, 1e-7);
  });

  test('a pulled cable takes the device away, and brings it back under the same name', async () => {
    const { sim, wire } = await overSerial({ model: 'nanovna' });
    const present = () => existsSync(sim.resource.slice(4, -7));
    sim.inject({ kind: 'pulled-cable', ms: 60_000 });
    wire.send('scan 700000000 900000000 11 7\r');
    // The serialport package can miss a hang-up, so the device is watched and not the port.
    await expect.poll(present).toBe(false);
    sim.pullCable(0);
    await expect.poll(present).toBe(true);
    expect(await shell(await serial(sim.resource), 'version')).toEqual(['1.2.52']);
    await sim.close();
    expect(present()).toBe(false);
  });
});

describe.skipIf(hasNoTerminal)('the NanoVNA V2 protocol', () => {
  const wide = (value: number) => [...new Uint8Array(BigUint64Array.of(BigInt(value)).buffer)];
  const SET_SWEEP = [0x23, 0x00, ...wide(700e6), 0x23, 0x10, ...wide(20e6), 0x21, 0x20, 11, 0, 0x21, 0x22, 1, 0];
  const CLEAR = [0x20, 0x30, 0];

  async function records(wire: Stream) {
    wire.send([0x18, 0x30, 11]);
    const bytes = await wire.take(11 * 32);
    return Array.from({ length: 11 }, (_, at) => {
      const record = bytes.subarray(32 * at, 32 * at + 32);
      const [a, b, , , c, d] = [0, 4, 8, 12, 16, 20].map((offset) => record.readInt32LE(offset));
      let sum = 0x46;
      for (const byte of record.subarray(0, 31)) sum = (sum ^ (2 * sum + 1) ^ byte) & 255;
      const s21 = [(c * a + d * b) / (a * a + b * b), (d * a - c * b) / (a * a + b * b)];
      return { index: record.readUInt16LE(24), s21, sound: sum === record[31] };
    });
  }
  const s21Of = (all: Awaited<ReturnType<typeof records>>) =>
    all.toSorted((a, b) => a.index - b.index).flatMap(({ s21 }) => s21);

  test('identifies itself', async () => {
    const { wire } = await overSerial({ model: 'nanovna-v2' });
    wire.send([0, 0, 0, 0, 0, 0, 0, 0, 0x0d, 0x12, 0xf0, 0x10, 0xf4]);
    expect([...(await wire.take(6))]).toEqual([0x32, 2, 1, 3, 1, 3]);
  });

  test('sends raw records that start anywhere, and stays in USB mode until told', async () => {
    const { sim, wire } = await overSerial({ model: 'nanovna-v2' });
    const before = sim.state();
    const starts = new Set<number>();
    for (let sweep = 0; sweep < 4; sweep++) {
      wire.send([...SET_SWEEP, 0x20, 0x26, 3, ...CLEAR]);
      const all = await records(wire);
      expect(all.every(({ sound }) => sound)).toBe(true);
      expect(new Set(all.map(({ index }) => index)).size).toBe(11);
      expect(Math.hypot(...all[0].s21)).toBeCloseTo(0.84 * 0.9 * 0.75, 1);
      starts.add(all[0].index);
    }
    expect(starts.size).toBeGreaterThan(1);
    expect(sim.state().usbMode).toBe(true);
    wire.send([0x20, 0x26, 2]);
    await expect.poll(() => sim.state()).toEqual(before);
  });

  test('a LiteVNA can send calibrated data, and old records wait in the FIFO until it is cleared', async () => {
    const { sim, wire } = await overSerial({ model: 'litevna' });
    wire.send([...SET_SWEEP, 0x20, 0x26, 3, ...CLEAR]);
    expectClose(s21Of(await records(wire)), DISTINCT.S21, 1e-7);
    sim.connect('load');
    expect(Math.max(...s21Of(await records(wire)))).toBeGreaterThan(0.5);
    wire.send(CLEAR);
    expect(Math.max(...s21Of(await records(wire)))).toBeLessThan(1e-4);
  });

  test('has its own form of the faults', async () => {
    const { sim, wire } = await overSerial({ model: 'nanovna-v2' });
    wire.send(SET_SWEEP);
    for (const fault of ['queued-error', 'absurd-length', 'not-a-number'] as const) sim.inject(fault);
    expect((await records(wire)).filter(({ sound }) => !sound)).toHaveLength(1);
    expect((await records(wire)).filter(({ index, sound }) => sound && index > 10)).toHaveLength(1);
    expect(s21Of(await records(wire)).filter(Number.isNaN)).toHaveLength(2);
  });
});
