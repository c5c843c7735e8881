import { BenchError, type LinkHealth } from '../bench.ts';
import type { Transport } from '../transport/transport.ts';
import { FrameReader } from './frame-reader.ts';
import { encodeFrame, SEQ_COUNT, type Frame } from './frame.ts';
import { wordsOf } from './messages.ts';

export const TRIES = 3;

/** Undefined means that the reply does not answer the request. */
export type ReadReply<T> = (body: string) => T | undefined;

interface Request {
  body: string;
  tries: number;
  /** Settles the caller's promise, if the reply is of use. */
  accept(reply: string): boolean;
  reject(error: BenchError): void;
}

interface Flight {
  request: Request;
  seq: number;
  sent: number;
  startedAt: number;
  bytesHeard: number;
  timer?: NodeJS.Timeout;
  unusableReply?: string;
}

/** The host's side of an exchange: one request on the wire at a time, sent again until it is answered. */
export class Requester {
  readonly health: LinkHealth = { requests: 0, retries: 0, discarded: 0, roundTripMs: 0 };
  private readonly reader = new FrameReader();
  private readonly waiting: Request[] = [];
  private flight?: Flight;
  private nextSeq = 0;

  constructor(
    private readonly transport: Transport,
    private readonly timeoutMs: number,
  ) {
    transport.listen({
      data: (bytes) => this.hear(bytes),
      // No resending here: on a new connection the bench could take a repeat for a new request.
      lost: (reason) => this.abandon(`The link to ${transport.address} was lost: ${reason}.`),
    });
  }

  async connect(): Promise<void> {
    if (!this.transport.isOpen) this.reader.reset();
    await this.transport.open();
  }

  /** If nothing is ahead of it, the request is written before this returns. */
  ask<T>(body: string, read: ReadReply<T>, tries = TRIES): Promise<T> {
    return new Promise((resolve, reject) => {
      const accept = (reply: string) => {
        const value = read(reply);
        if (value !== undefined) resolve(value);
        return value !== undefined;
      };
      this.waiting.push({ body, tries, accept, reject });
      if (!this.flight) this.startNext();
    });
  }

  /** Rejects the request under way and all behind it. None of them is sent again. */
  abandon(message: string): void {
    const requests = this.waiting.splice(0);
    if (this.flight) requests.unshift(this.flight.request);
    this.startNext();
    for (const request of requests) request.reject(new BenchError('link', message));
  }

  private startNext(): void {
    clearTimeout(this.flight?.timer);
    this.flight = undefined;
    const request = this.waiting.shift();
    if (!request) return;
    this.flight = { request, seq: this.nextSeq, sent: 0, startedAt: performance.now(), bytesHeard: 0 };
    this.nextSeq = (this.nextSeq + 1) % SEQ_COUNT;
    this.send(this.flight);
  }

  private send(flight: Flight): void {
    const { request, seq } = flight;
    if (!this.transport.isOpen) return this.abandon(`The link to ${this.transport.address} is not open.`);
    if (flight.sent === request.tries) return this.fail(request, 'link', this.describeSilence(flight));
    this.health[flight.sent++ === 0 ? 'requests' : 'retries']++;
    flight.timer = setTimeout(() => this.send(flight), this.timeoutMs);
    this.transport.write(encodeFrame({ seq, body: request.body }));
  }

  private hear(bytes: Buffer): void {
    if (this.flight) this.flight.bytesHeard += bytes.length;
    for (const frame of this.reader.push(bytes)) if (!frame || !this.take(frame)) this.health.discarded++;
  }

  private take({ seq, body }: Frame): boolean {
    const { flight } = this;
    if (flight?.seq !== seq) return false;
    const { request } = flight;
    const [word] = wordsOf(body);
    const [verb] = wordsOf(request.body);
    const text = body.trim().slice(word.length).trim() || 'no reason given';
    if (word === 'ERR') this.fail(request, 'refused', `The bench refused ${verb}: ${text}`);
    else if (word === 'TRIP') this.fail(request, 'tripped', `The bench's own protection has acted: ${text}`);
    else if (request.accept(body)) this.startNext();
    else {
      flight.unusableReply = body;
      return false;
    }
    this.health.roundTripMs = performance.now() - flight.startedAt;
    return true;
  }

  private fail(request: Request, kind: BenchError['kind'], message: string): void {
    request.reject(new BenchError(kind, message));
    this.startNext();
  }

  private describeSilence({ request, bytesHeard, unusableReply }: Flight): string {
    const [verb] = wordsOf(request.body);
    const bench = `The bench at ${this.transport.address}`;
    if (unusableReply !== undefined)
      return `${bench} answered ${verb} with ${JSON.stringify(unusableReply)}, which does not fit.`;
    const hint = bytesHeard > 0 ? ' Bytes came, but no intact reply: check the baud rate and the CRC.' : '';
    return `${bench} did not answer ${verb} in ${request.tries} tries of ${this.timeoutMs} ms.${hint}`;
  }
}
