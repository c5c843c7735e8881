import { uptime } from 'node:os';
import { BenchError } from '../bench.ts';

export type Moment = Record<'steady' | 'wall' | 'boot', number>;

export const moment = (): Moment => ({ steady: performance.now(), wall: Date.now(), boot: 1000 * uptime() });

/** The steady clock may stand still while the computer sleeps. The other two do not, but either may be set. */
const between = (from: Moment, to: Moment): number =>
  Math.max(to.steady - from.steady, Math.min(to.wall - from.wall, to.boot - from.boot));

/** The right to command an armed bench, which lapses with its watchdog: after that the rig may be anywhere. */
export class Lease {
  constructor(
    private readonly watchdogMs: number,
    public renewedAt: Moment,
  ) {}

  holds(now: Moment): boolean {
    return between(this.renewedAt, now) <= this.watchdogMs;
  }

  require(now: Moment): void {
    const ms = between(this.renewedAt, now);
    if (ms > this.watchdogMs)
      throw new BenchError(
        'stalled',
        `The computer or the link stalled: the bench had no demand for ${Math.ceil(ms)} ms, ` +
          `which is longer than the watchdog time of ${this.watchdogMs} ms.`,
      );
  }
}
