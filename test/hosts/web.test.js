import { once } from 'node:events';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { serveWeb } from '../../src-main/hosts/web/server.ts';
import { startTiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/real-time.js';

async function serve() {
  const { output } = startTiptoe('serve', '--home', scratchFolder());
  await until(() => output.stdout.includes('\n'));
  const { origin, port, hash } = new URL(output.stdout.trim());
  const api = `/api/${hash.replace('#token=', '')}`;
  /** The path and headers are sent as they are given, and always to this server. */
  const send = (path, headers, method) =>
    new Promise((resolve, reject) => {
      const done = (response) => {
        response.socket.destroy();
        resolve(response);
      };
      request({ host: '127.0.0.1', port, path, headers, method, agent: false }, done)
        .on('upgrade', done)
        .on('error', reject)
        .end();
    });
  return { origin, port, api, send, status: async (...args) => (await send(...args)).statusCode };
}

test('the server is bound to loopback alone', async () => {
  const listen = vi.spyOn(Object.getPrototypeOf(createServer()), 'listen');
  onTestFinished(() => listen.mockRestore());
  const host = await serveWeb({}, 0);
  onTestFinished(host.close);
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual(['127.0.0.1']);
});

test('pages are given only under the server’s own name, and no path leads out of their folder', async () => {
  const { port, send, status } = await serve();
  const { statusCode, headers } = await send('/');
  expect([statusCode, headers['content-security-policy']]).toEqual([
    200,
    expect.stringContaining("default-src 'none'"),
  ]);
  expect(await status('/', { host: `localhost:${port}` })).toBe(200);
  for (const host of [`other.invalid:${port}`, `localhost.other.invalid:${port}`, '127.0.0.1'])
    expect(await status('/', { host }), host).toBe(403);
  expect(await status('/', {}, 'POST')).toBe(403);
  // A file that exists, of a type that is served.
  for (const up of [
    '/../../',
    '/assets/../../../',
    '/%2e%2e/%2e%2e/',
    '/..%2f..%2f',
    '/..\\..\\',
    '//../../',
  ])
    expect(await status(`${up}vitest.config.js`), up).toBe(404);
});

test('commands need this start’s token, and the server as both host and origin', async () => {
  const [{ origin, port, api, status }, another] = await Promise.all([serve(), serve()]);
  const upgrade = (path, headers) =>
    status(path, {
      connection: 'Upgrade',
      upgrade: 'websocket',
      'sec-websocket-version': '13',
      'sec-websocket-key': Buffer.alloc(16).toString('base64'),
      ...headers,
    });
  expect(api).toMatch(/^\/api\/[\da-f]{48}$/);
  expect(await upgrade(api, { origin })).toBe(101);
  for (const path of ['/api/', api.slice(0, -1), `${api}0`, another.api])
    expect(await upgrade(path, { origin }), path).toBe(403);
  const rebound = { host: `other.invalid:${port}`, origin: `http://other.invalid:${port}` };
  for (const headers of [{}, { origin: 'null' }, { origin: another.origin }, rebound])
    expect(await upgrade(api, headers), JSON.stringify(headers)).toBe(403);
});

test('invalid commands are answered with an error, and the server goes on', async () => {
  const { origin, port, api, status } = await serve();
  const socket = new WebSocket(`ws://127.0.0.1:${port}${api}`, { origin });
  await once(socket, 'open');
  async function ask(text) {
    socket.send(`7 ${text}`);
    return JSON.parse(String((await once(socket, 'message'))[0]).slice(2));
  }
  for (const text of [
    'nothing {}',
    'constructor {}',
    'live {',
    'live null',
    'live {"more":1}',
    'setSpeed {"speed":-1}',
    'timeline {"id":".."}',
  ])
    expect(await ask(text), text).toEqual({ error: expect.any(String) });
  expect(await ask('live {}')).toEqual({ result: null });
  socket.send('no request');
  await once(socket, 'close');
  expect(await status('/')).toBe(200);
});
