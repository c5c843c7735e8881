import { setTimeout as sleep } from 'node:timers/promises';
import { SAFE_TIMEOUT_MS } from '../../../shared/settings/bench/link.ts';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import type { SafeOutcome } from '../../../shared/wording/safe-state.ts';
import {
  BenchError,
  type BenchInfo,
  type DeviceBench,
  type LinkHealth,
  type Reading,
  type Watch,
} from '../bench.ts';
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

/** A connection that is lost after so long a quiet was closed for being idle. */
export const IDLE_MS = 50;

export type Looked = Awaited<ReturnType<DeviceBench['look']>>;

/** What all benches at the end of a cable share: opening, closing, the watchdog time, and insisting on the safe state. */
export abstract class LinkedBench<Frame> implements DeviceBench {
  readonly health: LinkHealth;
  protected readonly names: ChannelNames;
  protected readonly timeoutMs: number;
  protected readonly patienceMs: number;
  protected safePoint: number[];
  /** Present while armed. */
  protected lease?: Lease;
  /** Whether a connection that was closed for being idle is made anew. Every request must bear repeating. */
  protected reconnects = false;
  /** It only measures, so there is nothing to make safe. */
  protected passive = false;
  /** Follows the complaint that an input is not at its safe value. */
  protected readonly restAdvice: string = '';
  private readonly safeTimeoutMs: number;
  private readonly patientTries: number;
  /** Counts the calls of `safe` and `close`, so that `open` can tell that it was overtaken. */
  private interruptions = 0;
  /** From a successful `open` until `close`. */
  private opened?: BenchInfo;
  private goingSafe?: Promise<SafeOutcome>;
  private sentAt!: Moment;

  constructor(
    protected readonly wire: Wire<Frame>,
    protected readonly channels: Channels,
    { timeoutMs, patienceMs = PATIENCE_MS, safeTimeoutMs = SAFE_TIMEOUT_MS }: Timing,
  ) {
    this.health = wire.health;
    this.names = namesOf(channels);
    this.safePoint = channels.inputs.map(({ safe }) => safe);
    [this.timeoutMs, this.patienceMs, this.safeTimeoutMs] = [timeoutMs, patienceMs, safeTimeoutMs];
    this.patientTries = Math.max(TRIES, Math.ceil(patienceMs / timeoutMs));
  }

  abstract get(): Promise<Reading>;
  abstract requireEnabled(): Promise<void>;
  /** Must move nothing. */
  protected abstract greet(turn: Turn<Frame>, tries: number): Promise<BenchInfo>;
  /** Must have the safe point acknowledged before it enables anything. */
  protected abstract enable(
    turn: Turn<Frame>,
    watchdogMs: number,
    safePoint: number[],
    watch?: Watch,
  ): Promise<void>;
  protected abstract apply(turn: Turn<Frame>, inputs: number[]): Promise<void>;
  /** Must send before it awaits anything, and resolve only on the bench's acknowledgement. */
  protected abstract makeSafe(turn: Turn<Frame>, tries: number): Promise<unknown>;
  /** The bench may not have been greeted. */
  protected abstract readBack(turn: Turn<Frame>): Promise<Standing & Pick<BenchInfo, 'wayOut'>>;

  /** Must move nothing. The bench has not been greeted. */
  protected abstract inspect(turn: Turn<Frame>, tries: number): Promise<Looked>;

  /** Takes leave of a device that would otherwise keep a session open. */
  protected part?(turn: Turn<Frame>): Promise<unknown>;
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
      if (!overtaken()) await this.release();
      throw error;
    }
  }

  async look(): Promise<Looked> {
    const fresh = !this.wire.transport.isOpen;
    if (fresh) await this.connect();
    return this.wire.run((turn) => this.inspect(turn, fresh ? this.patientTries : TRIES));
  }

  async arm(watchdogMs: number, safePoint: number[], watch?: Watch): Promise<void> {
    requireDemand(this.names.inputs, safePoint);
    await this.run(async (turn) => {
      this.lease = undefined;
      await this.enable(turn, Math.ceil(watchdogMs), safePoint, watch);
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
      if (!this.opened) await this.release();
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
    await this.release();
  }

  protected connect(): Promise<void> {
    return this.wire.connect();
  }

  protected async run<T>(job: Job<Frame, T>): Promise<T> {
    if (!this.opened) throw new BenchError('link', `The link to ${this.wire.transport.address} is not open.`);
    if (this.goingSafe) throw new BenchError('link', 'Not sent: the bench is being made safe.');
    const { wire, interruptions } = this;
    const idle = this.reconnects && wire.quietMs >= IDLE_MS;
    let latest: Turn<Frame> | undefined;
    const attempt = () =>
      wire.run(async (turn) => {
        latest = turn;
        // At every frame, since a stall can also fall between two tries of one request.
        turn.beforeSending = () => {
          this.sentAt = moment();
          this.lease?.require(this.sentAt);
        };
        if (this.reconnects && !wire.transport.isOpen) await this.reconnect(turn);
        return job(turn);
      });
    const wasOpen = wire.transport.isOpen;
    return attempt().catch((error: unknown) => {
      // The device closed it just as the request went out, or had forgotten it without a word.
      const crossed = idle && wasOpen && !wire.transport.isOpen && !latest?.answered;
      if (crossed && this.interruptions === interruptions) return attempt();
      throw error;
    });
  }

  /** Takes no longer than a request may. */
  private async reconnect(turn: Turn<Frame>): Promise<void> {
    const connected = this.connect().then(
      () => true,
      (error: unknown) => messageOf(error),
    );
    const outcome = await turn.awaiting(connected, TRIES * this.timeoutMs);
    if (outcome !== true)
      throw new BenchError(
        'link',
        `The link to ${this.wire.transport.address} was lost. ${outcome ?? 'A new connection got no answer.'}`,
      );
  }

  private async release(): Promise<void> {
    const { wire } = this;
    if (this.part && wire.transport.isOpen) await wire.run((turn) => this.part!(turn)).catch(() => {});
    await wire.transport.close();
  }

  private interrupt(): void {
    this.interruptions++;
    this.lease = undefined;
  }

  private async insistOnSafe(beforeArming: boolean): Promise<SafeOutcome> {
    const { wire } = this;
    wire.abandon('The request was abandoned to make the bench safe.');
    if (this.passive) return { safeState: 'confirmed' };
    const approach = new Approach();
    // A bench that may rest elsewhere needs the time to show that it rests.
    const patienceMs = Math.max(
      this.safeTimeoutMs,
      beforeArming && this.acceptRest ? STILL_MS + 2 * POLL_MS : 0,
    );
    let [deadline, sendAt] = [performance.now() + patienceMs, -Infinity];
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
          deadline = now + patienceMs;
          // Another order could start the ramp anew.
          if (standing.stillOn.length === 0) sendAt = now + STILL_MS;
        }
        if (beforeArming && now - approach.movedAt! >= STILL_MS && this.acceptRest?.(standing.inputs))
          return { safeState: 'sent', detail };
        failure = new BenchError('refused', `It was acknowledged, but ${detail}.${this.restAdvice}`);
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
