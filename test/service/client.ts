import { once } from 'node:events';
import { WebSocket } from 'ws';
import { decodeMessage, encodeMessage, type Request } from '../../app/bench/api/wire.ts';

/** The page's end of the socket, with every reply kept in order. */
export async function connectLikeThePage(url: string) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}socket`, { origin: new URL(url).origin });
  const replies: any[] = [];
  socket.on('message', (bytes: Buffer) => replies.push(decodeMessage(bytes)));
  await once(socket, 'open');
  const send = (request: Request) => socket.send(encodeMessage(request));
  let lastId = 0;
  async function call(name: string, input?: unknown) {
    const id = ++lastId;
    send({ id, call: name, input });
    while (!replies.some((reply) => reply.id === id)) await once(socket, 'message');
    return replies.find((reply) => reply.id === id);
  }
  return { socket, replies, send, call };
}
