// A connection to an OPC UA server, as a transport for lines of JSON. The library is in a thread of its own.
import { MessageChannel, Worker } from 'node:worker_threads';
import type { OpcUaSettings } from '../../../shared/settings/bench/signals.ts';
import { sameFingerprint, type Choice, type Need } from '../../../shared/api/commissioning.ts';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import { packageFile } from '../../paths.ts';
import { BenchError } from '../bench.ts';
import type { Listener } from '../transport/connection.ts';
import { causes } from '../transport/tcp.ts';
import { Transport } from '../transport/transport.ts';
import {
  chooseEndpoint,
  keyFolder,
  needInWords,
  needOf,
  noteRefusal,
  ownCertificate,
  passwordOf,
  trust,
} from './access.ts';
import { LOST, type Argument, type Endpoint, type Reply, type Result, type Service } from './messages.ts';

const CONNECT_MS = 4000;
/** The first call also loads the library, and may have to make a key. */
const FIRST_CALL_MS = 20_000;
const CLOSE_MS = 300;
const BROWSE_MS = 20_000;

let thread: { worker: Worker; warm: boolean } | undefined;

/** One connection in the library's thread. Calls of its own count down, since the driver's count up. */
class Link {
  listener?: Listener;
  private readonly port;
  private readonly open = new Map<number, (reply: Reply) => void>();
  private lastId = LOST;
  private readonly thread;

  constructor(private readonly settings: OpcUaSettings) {
    if (!thread) {
      const worker = new Worker(packageFile('dist/opcua-worker.mjs'), { execArgv: [] });
      worker
        .on('error', () => {})
        .on('exit', () => (thread = undefined))
        .unref();
      thread = { worker, warm: false };
    }
    this.thread = thread;
    const { port1, port2 } = new MessageChannel();
    thread.worker.postMessage(port2, [port2]);
    this.port = port1.on('message', (line: string) => this.hear(line));
    port1.on('close', () => {
      const error = 'the OPC UA library has ended';
      for (const [to, settle] of this.open) settle({ to, error });
      this.listener?.lost(error);
    });
  }

  async endpoint(): Promise<Endpoint> {
    const request = { address: this.settings.address, folder: keyFolder() };
    const offered = await this.call(
      'endpoints',
      request,
      this.thread.warm ? CONNECT_MS : FIRST_CALL_MS,
    ).catch((error) => this.explain(error));
    return chooseEndpoint(this.settings, offered);
  }

  async connect(): Promise<void> {
    const { settings } = this;
    const { address, user } = settings;
    const endpoint = await this.endpoint();
    const need = needOf(settings, endpoint);
    if (need) throw new InputError(needInWords(settings, need));
    const request = { address, user, endpoint, folder: keyFolder(), password: user && passwordOf(settings) };
    await this.call('connect', request, CONNECT_MS).catch((error) => this.explain(error, endpoint));
  }

  call<Name extends Service>(service: Name, argument: Argument<Name>, ms: number): Promise<Result<Name>> {
    return new Promise((resolve, reject) => {
      const id = --this.lastId;
      const settle = ({ result, error }: Reply) => {
        clearTimeout(timer);
        this.open.delete(id);
        if (error === undefined) resolve(result as Result<Name>);
        else reject(new Error(error));
      };
      const timer = setTimeout(settle, ms, { to: id, error: `no answer in ${ms / 1000} s.` });
      this.open.set(id, settle);
      this.write(JSON.stringify({ id, service, argument }));
    });
  }

  write(line: string): void {
    this.port.postMessage(line);
  }

  /** A server has few sessions, so this one is given back if the link allows. */
  async close(): Promise<void> {
    this.listener = undefined;
    await this.call('close', null, CLOSE_MS).catch(() => {});
    this.port.close();
  }

  private hear(line: string): void {
    const reply = JSON.parse(line) as Reply;
    this.thread.warm = true;
    if (reply.to === LOST) this.listener?.lost(reply.error!);
    else if (reply.to < LOST) this.open.get(reply.to)?.(reply);
    else this.listener?.data(Buffer.from(`${line}\n`));
  }

  /** `endpoint` is given once the server has been reached. */
  private explain(error: unknown, endpoint?: Endpoint): never {
    const { settings } = this;
    const { address, user } = settings;
    const text = messageOf(error).replace(/\s+/g, ' ').trim();
    if (user !== undefined && /BadUserAccessDenied|BadIdentityToken/.test(text)) {
      noteRefusal(settings);
      throw new InputError(needInWords(settings, { kind: 'password', address, user }));
    }
    const cause = Object.entries(causes).find(([code]) => text.includes(code))?.[1];
    const distrusted =
      !cause &&
      endpoint &&
      endpoint.security !== 'none' &&
      /BadSecurity|BadCertificate|rejected|disconnect/i.test(text);
    const hint = distrusted ? ` The server may not trust Tiptoe yet: have it trust ${ownCertificate()}.` : '';
    throw new BenchError('link', `Cannot connect to ${address}: ${cause ?? text}${hint}`);
  }
}

export const opcUaTransport = (settings: OpcUaSettings): Transport =>
  new Transport(settings.address, async (listener) => {
    const link = new Link(settings);
    await link.connect().catch(async (error: unknown) => {
      await link.close();
      throw error;
    });
    link.listener = listener;
    return { write: (bytes) => link.write(Buffer.from(bytes).toString()), close: () => link.close() };
  });

async function briefly<T>(settings: OpcUaSettings, work: (link: Link) => Promise<T>): Promise<T> {
  const link = new Link(settings);
  return work(link).finally(() => link.close());
}

/** Asks the server for its certificate, and opens no session. */
export const needFor = (settings: OpcUaSettings): Promise<Need | undefined> =>
  briefly(settings, async (link) => needOf(settings, await link.endpoint()));

/** Only if the server still shows the certificate that the user has seen. */
export const trustServer = (settings: OpcUaSettings, fingerprint: string): Promise<void> =>
  briefly(settings, async (link) => {
    const endpoint = await link.endpoint();
    const need = needOf(settings, endpoint);
    if (need?.kind !== 'certificate') return;
    if (!sameFingerprint(need.fingerprint, fingerprint))
      throw new InputError(
        `Not trusted: the certificate of ${settings.address} has the fingerprint ${need.fingerprint}.`,
      );
    await trust(endpoint);
  });

export const browseServer = (settings: OpcUaSettings, node: string): Promise<Choice[]> =>
  briefly(settings, (link) => link.connect().then(() => link.call('browse', node, BROWSE_MS)));
