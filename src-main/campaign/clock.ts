import { setImmediate, setTimeout } from 'node:timers/promises';

/** Timers are this coarse, so the last stretch of a wait is spent yielding to the event loop instead. */
const TIMER_GRAIN_MS = process.platform === 'win32' ? 16 : 1;

export interface Timing {
  /** Seconds on the bench at the reading. */
  t: number;
  lateMs?: number;
  gap?: true;
}

/** A sample is `begin`, the inputs going out, `dwell`, the reading coming in, and `end`. */
export interface Clock {
  begin(): void;
  dwell(signal: AbortSignal): Promise<void>;
  end(): Timing;
}

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));

/**
 * Every sample's time is a whole number of periods after the first, so errors do not add up. After a stall the
 * missed times are skipped: catching up would move the inputs faster than was checked.
 */
export class RealClock implements Clock {
  private origin?: number;
  private slot = 0;
  private lateMs = 0;
  private slipped = false;

  constructor(
    private readonly periodMs: number,
    private readonly startSeconds: number,
  ) {}

  begin(): void {
    this.origin ??= performance.now();
    this.lateMs = this.behind();
    const missed = Math.round(this.lateMs / this.periodMs);
    this.slipped = missed > 0;
    this.slot += 1 + Math.max(0, missed);
  }

  async dwell(signal: AbortSignal): Promise<void> {
    const coarse = -this.behind() - TIMER_GRAIN_MS;
    if (coarse >= 1) await setTimeout(coarse, undefined, { signal });
    while (this.behind() < 0) await setImmediate(undefined, { signal });
  }

  end(): Timing {
    const missed = Math.max(0, Math.round(this.behind() / this.periodMs));
    const timing = {
      t: rounded(this.startSeconds + ((this.slot + missed) * this.periodMs) / 1000, 6),
      lateMs: rounded(this.lateMs, 2),
    };
    return this.slipped || missed > 0 ? { ...timing, gap: true } : timing;
  }

  private behind(): number {
    return performance.now() - this.origin! - this.slot * this.periodMs;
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

  begin(): void {
    this.samples++;
  }

  async dwell(signal: AbortSignal): Promise<void> {
    if (this.speed < Infinity) await setTimeout(this.periodMs / this.speed, undefined, { signal });
  }

  end(): Timing {
    return { t: rounded(this.startSeconds + (this.samples * this.periodMs) / 1000, 6) };
  }
}
