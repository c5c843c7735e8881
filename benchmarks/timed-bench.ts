// As a thread: the simulated rail on a real clock, noting when each request arrives.
import { createServer, type AddressInfo } from 'node:net';
import { constants, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { createResponder } from '../src-main/bench/line/responder.ts';
import { Controller } from '../src-main/bench/simulators/controller.ts';
import { plants } from '../src-main/bench/simulators/plants.ts';

export interface Arrival {
  verb: string;
  at: number;
}

/** Milliseconds on a clock that all threads share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

function raiseThread(): void {
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    console.log('  This user may not raise priorities, so expect worse figures.');
  }
}

if (parentPort) {
  // It stands for hardware, which does not wait for one of this computer's cores.
  raiseThread();
  const port = parentPort;
  const controller = new Controller(plants.rail, { clock: 'real', seed: 1 });
  const arrivals: Arrival[] = [];
  const answer = (request: string) => {
    arrivals.push({ verb: request.split(' ')[0], at: now() });
    return controller.answer(request);
  };
  const server = createServer({ noDelay: true }, (socket) => {
    socket
      .on('error', () => {})
      .on(
        'data',
        createResponder(answer, (bytes) => socket.write(bytes)),
      );
  });
  server.listen(0, '127.0.0.1', () =>
    port.postMessage(`tcp://127.0.0.1:${(server.address() as AddressInfo).port}`),
  );
  port.on('message', () => port.postMessage(arrivals));
}
