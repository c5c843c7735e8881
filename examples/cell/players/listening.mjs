// Servers on loopback. Port 0 picks a free one.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

const HOST = '127.0.0.1';

/** `lengthOf(bytes)` delimits requests, and `answer(request)` gives the reply, if there is one. */
export async function listenTcp(port, { lengthOf, answer, onConnection }) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    let rest = Buffer.alloc(0);
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    onConnection?.(socket);
    socket.on('data', (bytes) => {
      rest = Buffer.concat([rest, bytes]);
      for (let length; (length = lengthOf(rest)) <= rest.length; rest = rest.subarray(length)) {
        const reply = answer(rest.subarray(0, length));
        if (reply) socket.write(reply);
      }
    });
  });
  await once(server.listen(port, HOST), 'listening');
  const close = () => (server.close(), sockets.forEach((socket) => socket.destroy()));
  return { address: `tcp://${HOST}:${server.address().port}`, close };
}

export async function listenUdp(port, { answer }) {
  const socket = createSocket('udp4').on('message', (request, from) => {
    const reply = answer(request);
    if (reply) socket.send(reply, from.port, from.address);
  });
  await once(socket.bind(port, HOST), 'listening');
  return { address: `udp://${HOST}:${socket.address().port}`, close: () => socket.close() };
}

export const upTo = (ending) => (bytes) => bytes.indexOf(ending) + 1 || Infinity;
