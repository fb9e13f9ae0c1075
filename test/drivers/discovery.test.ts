import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { describePorts, findAnalyzers } from '../../drivers/discovery/find.ts';
import { findByMdns } from '../../drivers/discovery/mdns.ts';

const TYPE = { a: 1, pointer: 12, text: 16, service: 33 };
const words = (...values: number[]) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
const counted = (texts: string[]) =>
  Buffer.concat(texts.map((text) => Buffer.from([text.length, ...Buffer.from(text)])));
const name = (dotted: string) => counted([...dotted.split('.'), '']);
const record = (owner: string, type: number, data: Buffer) =>
  Buffer.concat([name(owner), words(type, 1, 0, 10, data.length), data]);

function announcement(label: string, type: string, address: string, port: number, text: string[]): Buffer {
  const instance = `${label}.${type}`;
  return Buffer.concat([
    words(0, 0x8400, 0, 4, 0, 0),
    record(type, TYPE.pointer, name(instance)),
    record(instance, TYPE.service, Buffer.concat([words(0, 0, port), name(`${label}.local`)])),
    record(instance, TYPE.text, counted(text)),
    record(`${label}.local`, TYPE.a, Buffer.from(address.split('.').map(Number))),
  ]);
}

// The query goes to a responder on loopback, and never to the multicast group.
test('mDNS gives each instrument once, by its best protocol', async ({ onTestFinished }) => {
  const pna = ['Manufacturer=Keysight', 'Model=N5222B', 'SerialNumber=MY1'];
  const services: Parameters<typeof announcement>[] = [
    ['pna', '_lxi._tcp.local', '127.0.0.2', 80, pna],
    ['pna', '_vxi-11._tcp.local', '127.0.0.2', 111, pna],
    ['pna', '_hislip._tcp.local', '127.0.0.2', 4880, pna],
    ['sna', '_scpi-raw._tcp.local', '127.0.0.3', 5025, ['txtvers=1']],
    ['old\u001bone', '_lxi._tcp.local', '127.0.0.4', 80, ['txtvers=1']],
  ];
  const responder = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void responder.close());
  await once(responder, 'listening');
  responder.on('message', (query, { port, address }) => {
    responder.send('not DNS', port, address);
    for (const service of services.filter(([, type]) => query.includes(name(type))))
      responder.send(announcement(...service), port, address);
  });

  const to = { address: '127.0.0.1', port: responder.address().port };
  expect(await findByMdns({ from: ['127.0.0.1'], to, listenMs: 800 })).toEqual([
    { resource: 'TCPIP::127.0.0.2::hislip0::INSTR', description: 'Keysight N5222B MY1' },
    { resource: 'TCPIP::127.0.0.3::5025::SOCKET', description: 'sna' },
    { resource: '127.0.0.4', description: 'oldone' },
  ]);
});

test('a search that cannot be made is noted, and does not stop the others', async ({ onTestFinished }) => {
  vi.stubEnv('NOTCHBENCH_VISA', import.meta.filename);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { notes } = await findAnalyzers({ from: [], to: { address: '127.0.0.1', port: 0 }, listenMs: 0 });
  expect(notes).toContainEqual(expect.stringContaining('The network was not searched'));
  expect(notes).toContainEqual(expect.stringContaining('USB and GPIB could not be searched'));
});

test('serial ports are named by their USB ids, analyzers first', () => {
  const ports = [
    { path: '/dev/ttyS0' },
    { path: 'COM2', vendorId: '0403', productId: '6001', manufacturer: 'FTDI' },
    { path: 'COM3', vendorId: '04B4', productId: '0008' },
  ];
  expect(describePorts(ports)).toEqual([
    { resource: 'COM3', description: 'NanoVNA V2 or LiteVNA' },
    { resource: 'COM2', description: 'Serial port (FTDI)' },
  ]);
});
