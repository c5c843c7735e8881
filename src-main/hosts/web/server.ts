// The interface in a browser. Other pages in that browser can reach loopback too, so every request must name
// this server as its host and origin, and every command must carry the token.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Service } from '../../service/service.ts';
import { pageAt, SECURITY_HEADERS } from '../pages.ts';

const LOOPBACK = '127.0.0.1';
/** Telemetry is a whole state each time, so a reader that lags by this much can simply miss some. */
const BACKLOG_BYTES = 2 ** 20;

export interface WebHost {
  /** With the token, in the part of the address that a browser sends to nobody. */
  url: string;
  close(): Promise<void>;
}

/** A request is `ID NAME INPUT`; its answer is `ID OUTCOME`, and telemetry is `- TELEMETRY`. */
function converse(socket: WebSocket, service: Service): void {
  const unlisten = service.listen(
    (telemetry) => socket.bufferedAmount < BACKLOG_BYTES && socket.send(`- ${telemetry}`),
  );
  socket.on('close', unlisten).on('error', () => socket.terminate());
  socket.on('message', (data) => {
    const [, id, name, input] = /^(\d+) (\w+) (.*)$/s.exec(String(data as Buffer)) ?? [];
    if (id === undefined) return socket.close();
    void service.call(name, input).then((outcome) => socket.send(`${id} ${outcome}`));
  });
}

export async function serveWeb(service: Service, port: number): Promise<WebHost> {
  const token = randomBytes(24).toString('hex');
  // One socket carries everything, so that an emergency stop never waits for a free connection.
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 2 ** 26 });
  const server = createServer();
  await once(server.listen(port, LOOPBACK), 'listening');
  const bound = (server.address() as AddressInfo).port;
  const ours = ({ headers: { host } }: IncomingMessage) =>
    host === `${LOOPBACK}:${bound}` || host === `localhost:${bound}`;
  const pathOf = (request: IncomingMessage) => (request.url ?? '').split('?')[0];

  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    const refuse = (status: number) => void response.writeHead(status, SECURITY_HEADERS).end();
    if (!ours(request) || request.method !== 'GET') return refuse(403);
    void pageAt(pathOf(request)).then((page) =>
      page ? response.writeHead(200, page.headers).end(page.body) : refuse(404),
    );
  });

  server.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    const [given, expected] = [pathOf(request), `/api/${token}`].map((path) => Buffer.from(path));
    const allowed =
      ours(request) &&
      request.headers.origin === `http://${request.headers.host}` &&
      given.length === expected.length &&
      timingSafeEqual(given, expected);
    if (allowed) sockets.handleUpgrade(request, stream, head, (socket) => converse(socket, service));
    else stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });

  return {
    url: `http://${LOOPBACK}:${bound}/#token=${token}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await new Promise((closed) => server.close(closed));
    },
  };
}
