import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../shared/errors.ts';
import { BenchError, type Bench, type BenchInfo, type LinkHealth, type Reading } from '../bench.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Job, Wire } from '../exchange/wire.ts';

export interface Timing {
  timeoutMs: number;
  /** How long greeting and SAFE are kept up. Many boards restart when their port opens, which takes seconds. */
  patienceMs?: number;
}

const PATIENCE_MS = 5000;
const RECONNECT_PAUSE_MS = 100;

/** What all benches at the end of a cable share: opening, closing, and insisting on the safe state. */
export abstract class LinkedBench<Frame> implements Bench {
  readonly health: LinkHealth;
  /** Counts the calls of `safe` and `close`, so that other calls can tell that they were overtaken. */
  protected interruptions = 0;
  private readonly patienceMs: number;
  private readonly patientTries: number;
  /** From a successful `open` until `close`. */
  private opened = false;
  private goingSafe?: Promise<void>;

  constructor(
    private readonly wire: Wire<Frame>,
    { timeoutMs, patienceMs = PATIENCE_MS }: Timing,
  ) {
    this.health = wire.health;
    this.patienceMs = patienceMs;
    this.patientTries = Math.max(TRIES, Math.ceil(patienceMs / timeoutMs));
  }

  abstract arm(watchdogMs: number, safePoint: number[]): Promise<void>;
  abstract set(inputs: number[]): Promise<void>;
  abstract get(): Promise<Reading>;
  /** Must move nothing. */
  protected abstract greet(turn: Turn<Frame>, tries: number): Promise<BenchInfo>;
  /** Must send before it awaits anything, and resolve only on the bench's confirmation. */
  protected abstract makeSafe(turn: Turn<Frame>, tries: number): Promise<unknown>;

  async open(): Promise<BenchInfo> {
    const { interruptions } = this;
    const overtaken = () => this.interruptions !== interruptions || this.goingSafe !== undefined;
    this.opened = false;
    try {
      await this.connect();
      if (overtaken()) throw new BenchError('link', 'Connecting was abandoned.');
      const info = await this.wire.run((turn) => this.greet(turn, this.patientTries));
      this.opened = true;
      return info;
    } catch (error) {
      // Whoever overtook this call has the link now, and will release it.
      if (!overtaken()) await this.wire.transport.close();
      throw error;
    }
  }

  safe(): Promise<void> {
    this.interruptions++;
    this.goingSafe ??= this.insistOnSafe().finally(async () => {
      if (!this.opened) await this.wire.transport.close();
      this.goingSafe = undefined;
    });
    return this.goingSafe;
  }

  async close(): Promise<void> {
    this.interruptions++;
    this.opened = false;
    // A SAFE is never cut short. Its failure is for its own caller to report.
    if (this.goingSafe) await this.goingSafe.catch(() => undefined);
    this.wire.abandon(`The link to ${this.wire.transport.address} was closed.`);
    await this.wire.transport.close();
  }

  protected connect(): Promise<void> {
    return this.wire.connect();
  }

  protected async run<T>(job: Job<Frame, T>): Promise<T> {
    if (!this.opened) throw new BenchError('link', `The link to ${this.wire.transport.address} is not open.`);
    if (this.goingSafe) throw new BenchError('link', 'Not sent: the bench is being made safe.');
    return this.wire.run(job);
  }

  private async insistOnSafe(): Promise<void> {
    const { wire } = this;
    wire.abandon('The request was abandoned to make the bench safe.');
    const deadline = performance.now() + this.patienceMs;
    for (let round = 1; ; round++) {
      try {
        // Nothing is awaited on an open link, so that SAFE is written within the caller's own tick.
        const fresh = !wire.transport.isOpen;
        if (fresh) await this.connect();
        await wire.run((turn) => this.makeSafe(turn, fresh ? this.patientTries : TRIES));
        return;
      } catch (error) {
        const kind = error instanceof BenchError ? error.kind : 'link';
        const spent = kind === 'link' ? round > 1 && performance.now() >= deadline : round >= TRIES;
        if (spent) throw new BenchError(kind, `SAFE was not confirmed. ${messageOf(error)}`);
        // A dead link can look open, so silence is reason enough to make a new one.
        if (kind === 'link') await wire.transport.close();
        if (round > 1) await sleep(RECONNECT_PAUSE_MS);
      }
    }
  }
}
