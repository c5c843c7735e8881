import { once } from 'node:events';
import { createServer, isIPv6, type AddressInfo, type Socket } from 'node:net';
import {
  ADDRESS_RULE,
  DEFAULT_BAUD_RATE,
  isSerialPath,
  tcpEndpoint,
  type TcpEndpoint,
} from '../../shared/settings/bench/schema.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import { BenchError } from './bench.ts';
import { createResponder } from './line/responder.ts';
import { Controller, type ControllerOptions } from './simulators/controller.ts';
import type { Plant } from './simulators/plant.ts';
import { createTransport } from './transport/transport.ts';

export interface ServeOptions extends ControllerOptions {
  /** `tcp://HOST:PORT`, where port 0 picks a free one, or a serial port. */
  address: string;
  baudRate?: number;
  /** Called if the serial port goes away, which ends the service. */
  onLost?(reason: string): void;
}

export interface ServedPlant {
  /** With the port that was picked. */
  address: string;
  close(): Promise<void>;
}

type Answer = (request: string) => string;

/** Plays a line-protocol bench. All who connect share the one plant, as they would a real rig. */
export async function servePlant(plant: Plant, options: ServeOptions): Promise<ServedPlant> {
  const controller = new Controller(plant, options);
  const answer: Answer = (request) => controller.answer(request);
  const endpoint = tcpEndpoint(options.address);
  if (endpoint) return serveTcp(answer, endpoint);
  if (isSerialPath(options.address)) return serveSerial(answer, options);
  throw new InputError(`The address "${options.address}" ${ADDRESS_RULE}.`);
}

async function serveTcp(answer: Answer, { host, port }: TcpEndpoint): Promise<ServedPlant> {
  const addressOf = (port: number) => `tcp://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    // A host that vanishes is the watchdog's business.
    socket.on('error', () => socket.destroy());
    const respond = createResponder(answer, (bytes) => socket.write(bytes));
    socket.on('data', respond);
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = taken ? 'the port is in use.' : messageOf(error);
    throw new BenchError('link', `Cannot listen on ${addressOf(port)}: ${cause}`);
  }
  return {
    address: addressOf((server.address() as AddressInfo).port),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

async function serveSerial(answer: Answer, options: ServeOptions): Promise<ServedPlant> {
  const { address, baudRate = DEFAULT_BAUD_RATE } = options;
  const transport = createTransport({ address, baudRate });
  transport.listen({
    data: createResponder(answer, (bytes) => transport.write(bytes)),
    lost: (reason) => options.onLost?.(reason),
  });
  await transport.open();
  return { address, close: () => transport.close() };
}
