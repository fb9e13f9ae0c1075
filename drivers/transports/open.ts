import { BenchError } from '../../app/rf/errors.ts';
import type { Address } from './resource.ts';
import { openSocket } from './socket.ts';
import type { Transport, WireOptions } from './transport.ts';

export async function openTransport(address: Address, options: WireOptions): Promise<Transport> {
  if (address.kind === 'socket') return openSocket(address.host, address.port, options);
  throw new BenchError(`No transport for ${address.kind}.`);
}
