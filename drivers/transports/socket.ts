import { TcpConnection } from './tcp.ts';
import { connectionLost, type Transport, type WireOptions } from './transport.ts';

export async function openSocket(host: string, port: number, options: WireOptions): Promise<Transport> {
  let connection = await TcpConnection.open(host, port, options);
  let closed = false;
  return {
    kind: 'socket',
    framed: false,
    write: async (bytes) => connection.send(bytes),
    read: async (timeoutMs) => ({ bytes: await connection.inbox.some(timeoutMs), end: false }),
    takeUnread: () => connection.inbox.takeAll(),
    // A raw socket has no device clear. Only a new connection is sure to carry no late reply.
    async clear() {
      await connection.close();
      if (!closed) connection = await TcpConnection.open(host, port, { timeoutMs: options.timeoutMs });
      if (!closed) return;
      await connection.close();
      throw connectionLost();
    },
    goToLocal: async () => {},
    close() {
      closed = true;
      return connection.close();
    },
  };
}
