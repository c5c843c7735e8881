import { createConnection } from 'node:net';
import type { TcpEndpoint } from '../../../shared/settings/bench/schema.ts';
import { BenchError } from '../bench.ts';
import type { Connection, Listener } from './connection.ts';

const CONNECT_TIMEOUT_MS = 3000;

export const causes: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused. Is the bench running, and is this its port?',
  ENOTFOUND: 'no host has that name.',
  EAI_AGAIN: 'the host name could not be looked up.',
  EHOSTUNREACH: 'the host cannot be reached. Check the cable and the address.',
  ENETUNREACH: 'its network cannot be reached. Check the cable and the address.',
};

export const explain = ({ code = '', message }: NodeJS.ErrnoException): string => causes[code] ?? message;

export function connectTcp(address: string, endpoint: TcpEndpoint, listener: Listener): Promise<Connection> {
  return new Promise((resolve, reject) => {
    // Nagle's algorithm would hold SAFE back until the request before it was acknowledged.
    const socket = createConnection({ ...endpoint, noDelay: true });
    const fail = (cause: string) => {
      clearTimeout(timer);
      socket.destroy();
      reject(new BenchError('link', `Cannot connect to ${address}: ${cause}`));
    };
    const timer = setTimeout(fail, CONNECT_TIMEOUT_MS, `no answer in ${CONNECT_TIMEOUT_MS / 1000} s.`);
    const refused = (error: Error) => fail(explain(error));
    socket.on('error', refused);
    socket.once('connect', () => {
      clearTimeout(timer);
      socket.off('error', refused);
      socket.on('error', (error) => listener.lost(error.message));
      socket.on('close', () => listener.lost('the other side closed the connection'));
      socket.on('data', (bytes) => listener.data(bytes));
      resolve({
        write: (bytes) => void socket.write(bytes),
        close: async () => void socket.destroy(),
      });
    });
  });
}
