import type { Socket } from 'node:net';
import { Conversation, type Jack, type Listener } from './conversation.ts';
import { type Address, listenOnLoopback } from './loopback.ts';

/** A client that asks and never reads is dropped, before its replies fill the memory. */
const MOST_UNREAD_BYTES = 1 << 26;

/** With `oneClient`, a new connection drops the one before. */
export async function serveSocket(jack: Jack, address: Address, oneClient: boolean): Promise<Listener> {
  let previous: Socket | undefined;
  const server = await listenOnLoopback(jack, address, (socket) => {
    if (oneClient) previous?.destroy();
    previous = socket;
    const conversation = new Conversation(jack, 'socket');
    const write = (bytes: Buffer): void => {
      if (socket.writableLength > MOST_UNREAD_BYTES) socket.destroy();
      else if (socket.writable) socket.write(bytes);
    };
    // Commands that arrived before the client hung up are still carried out: its last ones restore the front panel.
    socket.on('data', (bytes: Buffer) => conversation.receive(bytes, { write, writeStale: write }));
  });
  return { ...server, resource: `TCPIP0::${address.host}::${server.port}::SOCKET` };
}
