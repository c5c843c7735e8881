import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { TcpEndpoint } from '../../../shared/settings/bench/schema.ts';
import { BenchError } from '../bench.ts';
import type { Connection, Listener } from './connection.ts';
import { explain } from './tcp.ts';

/** The socket is connected, so that only that one peer is heard. */
export async function connectUdp(
  address: string,
  { host, port }: TcpEndpoint,
  listener: Listener,
): Promise<Connection> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    socket.connect(port, host);
    await once(socket, 'connect');
  } catch (error) {
    socket.close();
    throw new BenchError('link', `Cannot connect to ${address}: ${explain(error as Error)}`);
  }
  socket.on('error', (error) => listener.lost(explain(error).replace(/[.?]$/, '')));
  socket.on('message', (bytes) => listener.data(bytes));
  return { write: (bytes) => socket.send(bytes), close: async () => void socket.close() };
}
