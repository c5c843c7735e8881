import { setTimeout as sleep } from 'node:timers/promises';
import { SAFE_TIMEOUT_MS } from '../../../shared/bench-link.ts';
import { InputError, messageOf } from '../../../shared/errors.ts';
import type { SafeOutcome } from '../../../shared/safe-state.ts';
import { BenchError, type Bench, type BenchInfo, type LinkHealth, type Reading } from '../bench.ts';
import { namesOf, requireDemand, type ChannelNames, type Channels } from '../channels.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Job, Wire } from '../exchange/wire.ts';
import { Lease, moment, type Moment } from './lease.ts';
import { Approach, shortfall, type Standing } from './read-back.ts';

export interface Timing {
  timeoutMs: number;
  /** How long greeting is kept up. Many boards restart when their port opens, which takes seconds. */
  patienceMs?: number;
  safeTimeoutMs?: number;
}

const PATIENCE_MS = 5000;
export const POLL_MS = 100;
/** An actuator that has not moved for so long has come to rest, or has not heard. */
const STILL_MS = 500;

/** What all benches at the end of a cable share: opening, closing, the watchdog time, and insisting on the safe state. */
export abstract class LinkedBench<Frame> implements Bench {
  readonly health: LinkHealth;
  protected readonly names: ChannelNames;
  protected readonly patienceMs: number;
  protected safePoint: number[];
  /** Present while armed. */
  protected lease?: Lease;
  private readonly safeTimeoutMs: number;
  private readonly patientTries: number;
  /** Counts the calls of `safe` and `close`, so that `open` can tell that it was overtaken. */
  private interruptions = 0;
  /** From a successful `open` until `close`. */
  private opened?: BenchInfo;
  private goingSafe?: Promise<SafeOutcome>;
  private sentAt!: Moment;

  constructor(
    private readonly wire: Wire<Frame>,
    protected readonly channels: Channels,
    { timeoutMs, patienceMs = PATIENCE_MS, safeTimeoutMs = SAFE_TIMEOUT_MS }: Timing,
  ) {
    this.health = wire.health;
    this.names = namesOf(channels);
    this.safePoint = channels.inputs.map(({ safe }) => safe);
    [this.patienceMs, this.safeTimeoutMs] = [patienceMs, safeTimeoutMs];
    this.patientTries = Math.max(TRIES, Math.ceil(patienceMs / timeoutMs));
  }

  abstract get(): Promise<Reading>;
  abstract requireEnabled(): Promise<void>;
  /** Must move nothing. */
  protected abstract greet(turn: Turn<Frame>, tries: number): Promise<BenchInfo>;
  /** Must have the safe point acknowledged before it enables anything. */
  protected abstract enable(turn: Turn<Frame>, watchdogMs: number, safePoint: number[]): Promise<void>;
  protected abstract apply(turn: Turn<Frame>, inputs: number[]): Promise<void>;
  /** Must send before it awaits anything, and resolve only on the bench's acknowledgement. */
  protected abstract makeSafe(turn: Turn<Frame>, tries: number): Promise<unknown>;
  /** The bench may not have been greeted. */
  protected abstract readBack(turn: Turn<Frame>): Promise<Standing & Pick<BenchInfo, 'wayOut'>>;

  /** Says whether a bench that was never armed may stand elsewhere than at the safe point. */
  protected acceptRest?(inputs: Standing['inputs']): boolean;

  async open(): Promise<BenchInfo> {
    const { interruptions } = this;
    const overtaken = () => this.interruptions !== interruptions || this.goingSafe !== undefined;
    this.opened = undefined;
    try {
      await this.connect();
      if (overtaken()) throw new BenchError('link', 'Connecting was abandoned.');
      return (this.opened = await this.wire.run((turn) => this.greet(turn, this.patientTries)));
    } catch (error) {
      // Whoever overtook this call has the link now, and will release it.
      if (!overtaken()) await this.wire.transport.close();
      throw error;
    }
  }

  async arm(watchdogMs: number, safePoint: number[]): Promise<void> {
    requireDemand(this.names.inputs, safePoint);
    await this.run(async (turn) => {
      this.lease = undefined;
      await this.enable(turn, Math.ceil(watchdogMs), safePoint);
      turn.requireLive();
      this.safePoint = safePoint;
      this.lease = new Lease(this.opened?.clock === 'real' ? watchdogMs : Infinity, this.sentAt);
    });
  }

  async set(inputs: number[]): Promise<void> {
    requireDemand(this.names.inputs, inputs);
    await this.run(async (turn) => {
      // Not the time of the reply, which may have waited out a stall.
      const begun = moment();
      await this.apply(turn, inputs);
      if (this.lease) this.lease.renewedAt = begun;
    });
  }

  safe({ beforeArming = false } = {}): Promise<SafeOutcome> {
    this.interrupt();
    this.goingSafe ??= this.insistOnSafe(beforeArming).finally(async () => {
      if (!this.opened) await this.wire.transport.close();
      this.goingSafe = undefined;
    });
    return this.goingSafe;
  }

  async close(): Promise<void> {
    this.interrupt();
    this.opened = undefined;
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
    return this.wire.run((turn) => {
      // At every frame, since a stall can also fall between two tries of one request.
      turn.beforeSending = () => {
        this.sentAt = moment();
        this.lease?.require(this.sentAt);
      };
      return job(turn);
    });
  }

  private interrupt(): void {
    this.interruptions++;
    this.lease = undefined;
  }

  private async insistOnSafe(beforeArming: boolean): Promise<SafeOutcome> {
    const { wire } = this;
    wire.abandon('The request was abandoned to make the bench safe.');
    const approach = new Approach();
    let [deadline, sendAt] = [performance.now() + this.safeTimeoutMs, -Infinity];
    for (let round = 1; ; round++) {
      let failure: BenchError;
      try {
        // Nothing is awaited on an open link, so that SAFE is written within the caller's own tick.
        const fresh = !wire.transport.isOpen;
        if (fresh) await this.connect();
        if (performance.now() >= sendAt) {
          await wire.run((turn) => this.makeSafe(turn, fresh ? this.patientTries : TRIES));
          sendAt = performance.now() + STILL_MS;
        }
        const standing = await wire.run((turn) => this.readBack(turn));
        const { complaints, distance } = shortfall(this.channels.inputs, this.safePoint, standing);
        if (complaints.length === 0) return standing.wayOut;
        const [detail, now] = [complaints.join('; '), performance.now()];
        if (approach.take(distance, now)) {
          deadline = now + this.safeTimeoutMs;
          // Another order could start the ramp anew.
          if (standing.stillOn.length === 0) sendAt = now + STILL_MS;
        }
        if (beforeArming && now - approach.movedAt! >= STILL_MS && this.acceptRest?.(standing.inputs))
          return { safeState: 'sent', detail };
        failure = new BenchError('refused', `It was acknowledged, but ${detail}.`);
      } catch (error) {
        // It is another device, or its channels are others.
        if (error instanceof InputError) throw error;
        failure = error instanceof BenchError ? error : new BenchError('link', messageOf(error));
        sendAt = -Infinity;
      }
      if (round > 1 && performance.now() >= deadline)
        throw new BenchError(failure.kind, `SAFE was not confirmed. ${failure.message}`);
      // A dead link can look open, so silence is reason enough to make a new one.
      if (failure.kind === 'link') await wire.transport.close();
      if (round > 1) await sleep(POLL_MS);
    }
  }
}
