// node-opcua takes a second to load, prints to the console and signs every message. In a thread it holds up no other device.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { messageOf } from '../../../shared/basics/errors.ts';
import { LOST, type Reply, type Request } from './messages.ts';
import { Session } from './session.ts';

for (const method of ['log', 'info', 'warn', 'error', 'debug'] as const) console[method] = () => {};
process.removeAllListeners('warning');
// The library lets errors of connections that have gone escape, and other connections must outlive them.
process.on('unhandledRejection', () => {});

const loading = Promise.all([import('node-opcua-client'), import('node-opcua-certificate-manager')]).then(
  ([client, keys]) => ({ ...client, OPCUACertificateManager: keys.OPCUACertificateManager }),
);

/** Each port is one connection. */
parentPort!.on('message', (port: MessagePort) => {
  const send = (reply: Reply) => port.postMessage(JSON.stringify(reply));
  const session = loading.then((ua) => new Session(ua, (error) => send({ to: LOST, error })));
  port.on('message', (line: string) => {
    const { id, service, argument } = JSON.parse(line) as Request;
    session
      .then((own): Promise<unknown> => own[service](argument as never))
      .then(
        (result) => send({ to: id, result }),
        (error: unknown) => send({ to: id, error: messageOf(error) }),
      );
  });
  port.on('close', () => void session.then((own) => own.close()));
});
