// Stands between a driver and a device, where a test can see each request and spoil each reply.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { ptyPair } from './pty.js';

const ignore = () => undefined;
const UNASKED_MS = 20;

export const lineLength = (bytes) => bytes.indexOf('\n') + 1 || Infinity;

/** The `answer` of a device on a loopback port that replies to every request, in one write. */
export function answerFrom(port) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', ignore);
  onTestFinished(() => void socket.destroy());
  return (request) => new Promise((resolve) => socket.once('data', resolve).write(request));
}

/**
 * `device.requestLength(bytes)` delimits requests, and `device.answer(request)` gives the reply, if there is one.
 * Each reply goes to `relay.tamper(reply, send)` if that is set. Like a real device, the relay keeps their order.
 */
export async function startRelay(device, medium) {
  const relay = { requests: [], replies: 0, tamper: undefined, idle: Promise.resolve() };

  function serve(stream) {
    const send = (bytes) => void (stream.writable && stream.write(bytes));
    const pass = async (reply) => (relay.tamper ? relay.tamper(reply, send) : send(reply));
    if (device.port && !device.answer) return tunnel(stream, device.port, relay, pass);
    const speaking = device.unasked && setInterval(() => void pass(device.unasked()), UNASKED_MS);
    stream.on('close', () => clearInterval(speaking));
    let rest = Buffer.alloc(0);
    stream.on('error', ignore).on('data', (chunk) => {
      rest = Buffer.concat([rest, chunk]);
      for (let length; (length = device.requestLength(rest)) <= rest.length; rest = rest.subarray(length)) {
        const request = rest.subarray(0, length);
        relay.requests.push(request);
        relay.idle = relay.idle.then(async () => {
          const reply = await device.answer(request);
          if (!reply) return;
          relay.replies++;
          await pass(reply);
        });
      }
    });
  }

  const link = await (medium === 'serial' ? onSerial : onTcp)(serve);
  return Object.assign(relay, link);
}

/** For a protocol with state in each connection. */
function tunnel(stream, port, relay, pass) {
  const far = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', ignore);
  stream
    .on('error', ignore)
    .on('close', () => far.destroy())
    .pipe(far);
  far.on('data', (reply) => (relay.replies++, pass(reply))).on('close', () => stream.destroy());
}

async function onTcp(serve) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket);
    serve(socket);
  });
  const listen = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  const drop = () => sockets.forEach((socket) => socket.destroy());
  async function unplug() {
    drop();
    await new Promise((resolve) => server.close(resolve));
  }
  await listen(0);
  onTestFinished(unplug);
  const { port } = server.address();
  return { address: `tcp://127.0.0.1:${port}`, unplug, drop, plug: () => listen(port) };
}

async function onSerial(serve) {
  const { SerialPort } = await import('serialport');
  const cable = await ptyPair();
  let port;
  async function attach() {
    port = new SerialPort({ path: cable.bench, baudRate: 115200 });
    await once(port, 'open');
    serve(port);
  }
  const detach = () => new Promise((resolve) => port.close(resolve));
  await attach();
  onTestFinished(detach);
  return {
    address: cable.host,
    unplug: () => detach().then(cable.unplug),
    plug: () => cable.plug().then(attach),
  };
}
