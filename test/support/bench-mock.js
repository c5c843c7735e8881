// A line-protocol bench for tests. It shares no code with the product, so the two cannot agree on a mistake.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** CRC-16/CCITT-FALSE as a shift register, one message bit at a time. */
export function checksum(text) {
  let register = 0xffff;
  for (const byte of Buffer.from(text))
    for (const bit of byte.toString(2).padStart(8, '0')) {
      const feedback = register >= 0x8000 !== (bit === '1');
      register = ((register * 2) % 0x10000) ^ (feedback ? 0x1021 : 0);
    }
  return (0x10000 + register).toString(16).slice(1).toUpperCase();
}

export const frame = (seq, body) => `${seq} ${body}*${checksum(`${seq} ${body}`)}\n`;

/** A listener for a stream's data that calls `onLine` with each whole line, its line feed included. */
export function byLine(onLine) {
  let rest = '';
  return (chunk) => {
    const lines = `${rest}${chunk}`.split('\n');
    rest = lines.pop();
    for (const line of lines) onLine(`${line}\n`);
  };
}

/**
 * Starts a bench that lasts as long as the running test, on loopback TCP or on the serial port `path`.
 *
 * - `inputs`, `outputs`: channel names, in wire order.
 * - `step(inputs)`: the outputs. Called for each SET, and at `rest` on starting and on going safe.
 * - `tamper(reply, mock)`: sees `{ seq, verb, values, repeat, body, line, send }` after the request was
 *   carried out. It returns undefined to send `line`, null to send nothing, or the bytes to send instead
 *   (see `frame`). `send(bytes)` writes at any time, for late or split replies.
 *
 * The result has `address`, `armed`, `hangUp()`, `close()` and three logs, timed by `performance.now()`:
 * `requests` `{ at, seq, verb, values, repeat, line }`, `samples` `{ at, inputs, outputs }`, and `events`
 * `{ at, what }`, of connect, arm, safe, watchdog and corrupt. `received(verb)` filters `requests`.
 */
export async function mockBench({
  inputs,
  outputs,
  step,
  rest = inputs.map(() => 0),
  clock = 'step',
  tamper = () => undefined,
  path,
}) {
  const sockets = new Set();
  const mock = {
    requests: [],
    samples: [],
    events: [],
    armed: false,
    received: (verb) => mock.requests.filter((request) => request.verb === verb),
    hangUp: () => sockets.forEach((socket) => socket.destroy()),
  };
  const record = (log, entry) => log.push({ at: performance.now(), ...entry });
  let present = { inputs: rest, outputs: step(rest) };
  let previous, watchdog;

  function goSafe(what) {
    record(mock.events, { what });
    clearTimeout(watchdog);
    mock.armed = false;
    present = { inputs: rest, outputs: step(rest) };
  }

  function execute(verb, values) {
    if (verb === 'HELLO') return `BENCH 1 clock=${clock} in=${inputs} out=${outputs}`;
    if (verb === 'GET') return ['VAL', ...present.inputs, ...present.outputs].join(' ');
    if (verb === 'SAFE') {
      goSafe('safe');
      return 'OK';
    }
    if (verb !== 'ARM' && verb !== 'SET') return `ERR what is ${verb}?`;
    const point = verb === 'ARM' ? values.slice(1) : values;
    if (point.length !== inputs.length || !values.every(Number.isFinite)) return 'ERR malformed';
    if (verb === 'ARM') {
      record(mock.events, { what: 'arm' });
      mock.armed = true;
      rest = point;
      clearTimeout(watchdog);
      if (clock === 'real') watchdog = setTimeout(goSafe, values[0], 'watchdog');
      return 'OK';
    }
    if (!mock.armed) return 'ERR disarmed';
    watchdog?.refresh();
    present = { inputs: point, outputs: step(point) };
    record(mock.samples, present);
    return 'OK';
  }

  function serve(stream) {
    const send = (bytes) => void stream.write(bytes);
    const onLine = (line) => {
      const [seq, verb, ...words] = line.slice(0, line.lastIndexOf('*')).split(' ');
      if (line !== frame(seq, [verb, ...words].join(' '))) return record(mock.events, { what: 'corrupt' });
      const request = { seq: Number(seq), verb, values: words.map(Number), repeat: line === previous?.line };
      record(mock.requests, { ...request, line });
      if (!request.repeat) previous = { line, body: execute(verb, request.values) };
      const reply = { ...request, body: previous.body, line: frame(seq, previous.body), send };
      const bytes = tamper(reply, mock);
      if (bytes !== null) send(bytes ?? reply.line);
    };
    // Tests pull cables and kill hosts on purpose.
    stream.on('error', () => undefined).on('data', byLine(onLine));
  }

  let release;
  if (path) {
    const { SerialPort } = await import('serialport');
    const port = new SerialPort({ path, baudRate: 115200 });
    await once(port, 'open');
    serve(port);
    mock.address = path;
    release = (done) => port.close(done);
  } else {
    const server = createServer({ noDelay: true }, (socket) => {
      record(mock.events, { what: 'connect' });
      sockets.add(socket);
      serve(socket);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    mock.address = `tcp://127.0.0.1:${server.address().port}`;
    release = (done) => server.close(done);
  }
  mock.close = async () => {
    clearTimeout(watchdog);
    mock.hangUp();
    await new Promise(release);
  };
  onTestFinished(mock.close);
  return mock;
}
