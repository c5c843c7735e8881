import { setImmediate, setTimeout } from 'node:timers/promises';
import { timersLateMs } from '../bench/timers.ts';

/** A step may follow the last this share of a period early, so that a small delay is made up. */
const CATCH_UP = 0.1;
/** The quickest of so many writes is taken for the time that an acknowledgement needs. */
const WRITES = 8;

export interface SampleTime {
  /** Seconds on the bench at the reading. */
  t: number;
  lateMs?: number;
  gap?: true;
}

/** A sample is `begin`, the inputs going out, `applied`, `dwell`, the reading coming in, and `end`. */
export interface Clock {
  /** Gives a promise if the inputs must wait. */
  begin(signal: AbortSignal): Promise<void> | undefined;
  applied(): void;
  dwell(signal: AbortSignal): Promise<void>;
  end(): SampleTime;
}

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));

/** A timer is not exact, so the last stretch is spent yielding to the event loop instead. */
async function until(time: number, signal: AbortSignal): Promise<void> {
  const coarse = time - performance.now() - 1 - timersLateMs();
  if (coarse >= 1) await setTimeout(coarse, undefined, { signal });
  while (performance.now() < time) await setImmediate(undefined, { signal });
}

/**
 * Every sample's time is a whole number of periods after the first, so errors do not add up. After a stall or a late
 * write the missed times are skipped: catching up would move the inputs faster than was checked.
 */
export class RealClock implements Clock {
  private origin?: number;
  private slot = 0;
  private lateMs = 0;
  private slipped = false;
  private sentAt = 0;
  private earliest = 0;
  private writeMs: number[] = [];

  constructor(
    private readonly periodMs: number,
    private readonly startSeconds: number,
  ) {}

  begin(signal: AbortSignal): Promise<void> | undefined {
    const now = performance.now();
    this.origin ??= now;
    this.sentAt = Math.max(now, this.earliest);
    return now < this.earliest ? until(this.earliest, signal) : undefined;
  }

  applied(): void {
    const { periodMs, writeMs } = this;
    const now = performance.now();
    const took = now - this.sentAt;
    const usual = writeMs.length > 0 ? Math.min(...writeMs, took, periodMs / 2) : 0;
    // A write that was slower than usual may have got through only with its last try.
    const tookEffect = took - usual > CATCH_UP * periodMs ? now : now - usual;
    this.writeMs = [took, ...writeMs].slice(0, WRITES);
    this.earliest = tookEffect + (1 - CATCH_UP) * periodMs;
    this.lateMs = this.sentAt - this.due;
    const periods = (tookEffect - this.due) / periodMs;
    this.slipped = periods >= 0.5;
    this.slot += 1 + (this.slipped ? Math.ceil(periods - CATCH_UP) : 0);
  }

  dwell(signal: AbortSignal): Promise<void> {
    return until(this.due, signal);
  }

  end(): SampleTime {
    const missed = Math.max(0, Math.round((performance.now() - this.due) / this.periodMs));
    const timing = {
      t: rounded(this.startSeconds + ((this.slot + missed) * this.periodMs) / 1000, 6),
      lateMs: rounded(this.lateMs, 2),
    };
    return this.slipped || missed > 0 ? { ...timing, gap: true } : timing;
  }

  private get due(): number {
    return this.origin! + this.slot * this.periodMs;
  }
}

/** A simulation's clock. It waits only so that someone can watch: `speed` is a multiple of real time. */
export class StepClock implements Clock {
  speed = Infinity;
  private samples = 0;

  constructor(
    private readonly periodMs: number,
    private readonly startSeconds: number,
  ) {}

  begin(): undefined {
    // A simulation's inputs never wait.
  }

  applied(): void {
    this.samples++;
  }

  async dwell(signal: AbortSignal): Promise<void> {
    if (this.speed < Infinity) await setTimeout(this.periodMs / this.speed, undefined, { signal });
  }

  end(): SampleTime {
    return { t: rounded(this.startSeconds + (this.samples * this.periodMs) / 1000, 6) };
  }
}
