import { once } from 'node:events';
import { connect } from 'node:net';
import { SerialPort } from 'serialport';
import { expect, onTestFinished } from 'vitest';
import { type SimulatorOptions, startSimulator } from '../../drivers/simulator/simulator.ts';
import { distinctSweep } from '../../drivers/simulator/test-set.ts';

export const STIMULUS = { startHz: 700e6, stopHz: 900e6, points: 11 };
export const AXIS = Array.from({ length: 11 }, (_, point) => 700e6 + 20e6 * point);
export const DISTINCT = distinctSweep(Float64Array.from(AXIS)).traces as Record<string, Float64Array>;

export async function simulator(options: SimulatorOptions = {}) {
  const started = await startSimulator({ connected: 'distinct', stimulus: STIMULUS, sweepMs: 0, ...options });
  onTestFinished(() => started.close());
  return started;
}

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-9) {
  expect(actual.length).toBe(expected.length);
  const errors = Array.from(actual, (value, at) => Math.abs(value - expected[at]));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

export const numbers = (text: string) => text.split(',').map(Number);

export function floats(bytes: Buffer, kind: 'DoubleBE' | 'DoubleLE' | 'FloatBE' | 'FloatLE') {
  const size = kind.startsWith('Double') ? 8 : 4;
  return Array.from({ length: bytes.length / size }, (_, at) => bytes[`read${kind}`](at * size));
}

/** Bytes in and out, with no knowledge of any protocol: these tests must not lean on the drivers. */
export class Stream {
  input: Buffer = Buffer.alloc(0);
  chunks = 0;
  closed = false;
  readonly #duplex: any;
  #wake = () => {};

  constructor(duplex: any) {
    this.#duplex = duplex;
    duplex.on('data', (bytes: Buffer) => {
      this.input = Buffer.concat([this.input, bytes]);
      this.chunks++;
      this.#wake();
    });
    duplex.on('error', () => {});
    duplex.on('close', () => {
      this.closed = true;
      this.#wake();
    });
  }

  send(bytes: string | Buffer | number[]) {
    this.#duplex.write(Buffer.from(bytes as string));
  }

  async take(count: number) {
    await this.#until(() => this.input.length >= count);
    const bytes = this.input.subarray(0, count);
    this.input = this.input.subarray(count);
    return bytes;
  }

  async through(ending: string) {
    await this.#until(() => this.input.includes(ending));
    return (await this.take(this.input.indexOf(ending) + ending.length)).toString('latin1').slice(0, -ending.length);
  }

  ask(query: string) {
    this.send(`${query}\n`);
    return this.through('\n');
  }

  async block(query: string) {
    this.send(`${query}\n`);
    const digits = Number((await this.take(2)).toString()[1]);
    const payload = await this.take(Number((await this.take(digits)).toString()));
    expect(await this.through('\n')).toBe('');
    return payload;
  }

  async #until(ready: () => boolean) {
    while (!ready()) {
      if (this.closed) throw new Error('closed');
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}

/** The port in a socket, VXI-11 or HiSLIP resource string. */
export const portOf = (resource: string) =>
  Number(/(\d+)::(SOCKET|INSTR|inst0)/.exec(resource.replace('inst0::', ''))![1]);

export async function tcp(port: number) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return new Stream(socket);
}

export async function serial(resource: string) {
  const port = new SerialPort({ path: resource.slice('ASRL'.length, -'::INSTR'.length), baudRate: 115200 });
  onTestFinished(() => new Promise((resolve) => port.close(() => resolve())));
  await once(port, 'open');
  return new Stream(port);
}

export async function overSocket(options: SimulatorOptions = {}) {
  const sim = await simulator(options);
  return { sim, wire: await tcp(portOf(sim.resource)) };
}
