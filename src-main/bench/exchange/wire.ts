import { BenchError, type LinkHealth } from '../bench.ts';
import type { Transport } from '../transport/transport.ts';
import { Turn } from './turn.ts';

export interface Reader<Frame> {
  /** The frames that `bytes` completes, with undefined for each that is damaged or unasked for. */
  push(bytes: Buffer): (Frame | undefined)[];
  reset(): void;
}

export type Job<Frame, T> = (turn: Turn<Frame>) => Promise<T>;

/** Gives a link to one job at a time, in order, whatever the protocol. */
export class Wire<Frame> {
  readonly health: LinkHealth = { requests: 0, retries: 0, discarded: 0, roundTripMs: 0 };
  /** The first is under way. */
  private readonly jobs: { turn: Turn<Frame>; start(): void; reject(error: BenchError): void }[] = [];

  private heardAt = -Infinity;

  constructor(
    readonly transport: Transport,
    private readonly reader: Reader<Frame>,
    private readonly timeoutMs: number,
  ) {
    transport.listen({
      data: (bytes) => this.hear(bytes),
      lost: (reason) => this.abandon(`The link to ${transport.address} was lost: ${reason}.`),
    });
  }

  /** For how long nothing has come. */
  get quietMs(): number {
    return performance.now() - this.heardAt;
  }

  async connect(): Promise<void> {
    if (!this.transport.isOpen) this.reader.reset();
    await this.transport.open();
  }

  /** If nothing is ahead of it, the job starts before this returns. */
  run<T>(job: Job<Frame, T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const turn = new Turn<Frame>(this.transport, this.health, this.timeoutMs);
      const next = () => {
        if (this.jobs[0]?.turn !== turn) return;
        this.jobs.shift();
        this.jobs[0]?.start();
      };
      const start = () => void job(turn).finally(next).then(resolve, reject);
      if (this.jobs.push({ turn, start, reject }) === 1) start();
    });
  }

  /** Rejects the job under way and all behind it. None of them sends anything more. */
  abandon(message: string): void {
    const error = new BenchError('link', message);
    for (const { turn, reject } of this.jobs.splice(0)) {
      turn.cancel(error);
      reject(error);
    }
  }

  private hear(bytes: Buffer): void {
    this.heardAt = performance.now();
    const turn = this.jobs.at(0)?.turn;
    if (turn) turn.bytesHeard += bytes.length;
    for (const frame of this.reader.push(bytes))
      if (frame === undefined || !turn?.offer(frame)) this.health.discarded++;
  }
}
