import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../shared/errors.ts';
import { BenchError, type Bench, type BenchInfo, type LinkHealth, type Reading } from '../bench.ts';
import { ChannelMap, type ChannelNames } from '../channels.ts';
import { formatNumbers, parseGreeting, parseNumber, wordsOf } from '../line/messages.ts';
import { Requester, TRIES, type ReadReply } from '../line/requester.ts';
import type { Transport } from '../transport/transport.ts';

export interface LineTiming {
  timeoutMs: number;
  /** How long HELLO and SAFE are kept up. Many boards restart when their port opens, which takes seconds. */
  patienceMs?: number;
}

const PATIENCE_MS = 5000;
const RECONNECT_PAUSE_MS = 100;

const readOk: ReadReply<true> = (body) => wordsOf(body)[0] === 'OK' || undefined;
const readGreeting: ReadReply<string> = (body) => (wordsOf(body)[0] === 'BENCH' ? body : undefined);

function readValues(body: string, bench: ChannelNames): Reading | undefined {
  const [word, ...rest] = wordsOf(body);
  if (word !== 'VAL' || rest.length !== bench.inputs.length + bench.outputs.length) return undefined;
  const outputs = rest.map(parseNumber);
  const inputs = outputs.splice(0, bench.inputs.length);
  return inputs.every(Number.isFinite) ? { inputs, outputs } : undefined;
}

/** A bench that speaks the line protocol of docs/bench.md. */
export class LineBench implements Bench {
  readonly health: LinkHealth;
  private readonly requester: Requester;
  private readonly patienceMs: number;
  private readonly patientTries: number;
  /** Set from a successful `open` until `close`. */
  private channels?: ChannelMap;
  private goingSafe?: Promise<void>;
  /** Counts the calls of `safe` and `close`, so that an `open` can tell that it was overtaken. */
  private interruptions = 0;

  constructor(
    private readonly transport: Transport,
    private readonly names: ChannelNames,
    { timeoutMs, patienceMs = PATIENCE_MS }: LineTiming,
  ) {
    this.requester = new Requester(transport, timeoutMs);
    this.health = this.requester.health;
    this.patienceMs = patienceMs;
    this.patientTries = Math.max(TRIES, Math.ceil(patienceMs / timeoutMs));
  }

  async open(): Promise<BenchInfo> {
    const { interruptions } = this;
    this.channels = undefined;
    try {
      await this.requester.connect();
      if (this.interruptions !== interruptions) throw new BenchError('link', 'Connecting was abandoned.');
      const reply = await this.ask('HELLO', readGreeting, this.patientTries);
      const greeting = parseGreeting(reply);
      if (typeof greeting === 'string')
        throw new BenchError('link', `The bench answered HELLO with ${JSON.stringify(reply)}: ${greeting}.`);
      this.channels = new ChannelMap(this.names, greeting);
      return { clock: greeting.clock, watchdog: greeting.clock === 'real' };
    } catch (error) {
      // Whoever overtook this call has the link now, and will release it.
      if (this.interruptions === interruptions && !this.goingSafe) await this.transport.close();
      throw error;
    }
  }

  async arm(watchdogMs: number, safePoint: number[]): Promise<void> {
    await this.ask(`ARM ${formatNumbers([Math.ceil(watchdogMs), ...this.map.toBench(safePoint)])}`, readOk);
  }

  async set(inputs: number[]): Promise<void> {
    await this.ask(`SET ${formatNumbers(this.map.toBench(inputs))}`, readOk);
  }

  async get(): Promise<Reading> {
    const { map } = this;
    return map.fromBench(await this.ask('GET', (body) => readValues(body, map.bench)));
  }

  safe(): Promise<void> {
    this.interruptions++;
    this.goingSafe ??= this.insistOnSafe().finally(async () => {
      if (!this.channels) await this.transport.close();
      this.goingSafe = undefined;
    });
    return this.goingSafe;
  }

  async close(): Promise<void> {
    this.interruptions++;
    this.channels = undefined;
    // A SAFE is never cut short. Its failure is for its own caller to report.
    if (this.goingSafe) await this.goingSafe.catch(() => undefined);
    this.requester.abandon(`The link to ${this.transport.address} was closed.`);
    await this.transport.close();
  }

  private get map(): ChannelMap {
    if (!this.channels) throw new BenchError('link', `The link to ${this.transport.address} is not open.`);
    return this.channels;
  }

  private ask<T>(body: string, read: ReadReply<T>, tries?: number): Promise<T> {
    if (this.goingSafe) throw new BenchError('link', 'Not sent: the bench is being made safe.');
    return this.requester.ask(body, read, tries);
  }

  private async insistOnSafe(): Promise<void> {
    this.requester.abandon('The request was abandoned to make the bench safe.');
    const deadline = performance.now() + this.patienceMs;
    for (let round = 1; ; round++) {
      try {
        // Nothing is awaited on an open link, so that SAFE is written within the caller's own tick.
        const fresh = !this.transport.isOpen;
        if (fresh) await this.requester.connect();
        await this.requester.ask('SAFE', readOk, fresh ? this.patientTries : TRIES);
        return;
      } catch (error) {
        const kind = error instanceof BenchError ? error.kind : 'link';
        const spent = kind === 'link' ? round > 1 && performance.now() >= deadline : round >= TRIES;
        if (spent) throw new BenchError(kind, `SAFE was not confirmed. ${messageOf(error)}`);
        // A dead link can look open, so silence is reason enough to make a new one.
        if (kind === 'link') await this.transport.close();
        if (round > 1) await sleep(RECONNECT_PAUSE_MS);
      }
    }
  }
}
