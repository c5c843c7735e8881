// Takes the bench through one sample at a time: the demand, the wait, the reading, the journal and the supervisor.
import { violates } from '../../shared/rig/limits.ts';
import { safePoint, type Campaign } from '../../shared/settings/campaign.ts';
import { calmSamples } from '../../shared/formats/findings.ts';
import { samePoint } from '../../shared/rig/space.ts';
import { BenchError, type Bench, type Reading } from '../bench/bench.ts';
import { recordOf, type Meter } from '../bench/meter.ts';
import type { Clock, SampleTime } from './clock.ts';
import { Fault } from './fault.ts';
import type { Gaps } from './gaps.ts';
import type { Bounds, Gate } from './gate.ts';
import type { Logbook } from './logbook.ts';
import type { Policy } from './policy.ts';
import { describeViolation, requireMeasurement, Supervisor } from './supervisor.ts';

/** What the operator has asked for. Both take effect at the end of a section, or of its way out, where a hold has been checked. */
export interface Orders {
  paused: boolean;
  stopping: boolean;
  /** Resolves when either changes. */
  changed(): Promise<void>;
}

/** What taking samples needs. */
export interface Sampling {
  campaign: Campaign;
  /** Its inputs are set through the gate alone. */
  bench: Pick<Bench, 'get' | 'requireEnabled'>;
  /** Each is given every reading of the run, once. */
  meter: Meter;
  gaps: Gaps;
  gate: Gate;
  policy: Policy;
  orders: Orders;
  /** The reading at the safe point that the samples start from. */
  rest: Reading;
  clock: Clock;
  logbook: Logbook;
  realTime: boolean;
  signal: AbortSignal;
}

export class Sampler {
  readonly supervisor: Supervisor;
  /** Whether the latest reading has called for a retreat. */
  crossed = false;

  constructor(private readonly sampling: Sampling) {
    this.supervisor = new Supervisor(sampling.campaign, sampling.rest);
  }

  /** The latest demand. */
  get at(): number[] {
    return this.sampling.gate.at;
  }

  /** `meanwhile` is called once the demand is out. Throws if the run must end where it is. */
  async take(demand: number[], bounds: Bounds, meanwhile?: () => void): Promise<Reading> {
    const { campaign, bench, meter, gaps, gate, policy, orders, clock, logbook, realTime, signal } =
      this.sampling;
    // A simulation can wait for the disk, and would otherwise run ahead of it.
    if (!realTime) await logbook.written;
    signal.throwIfAborted();
    const early = clock.begin(signal);
    if (early) await early;
    await gate.send(demand, bounds);
    clock.applied();
    meanwhile?.();
    await bench.requireEnabled().catch((error: unknown) => this.blameLastSample(error));
    await clock.dwell(signal);
    signal.throwIfAborted();
    const reading = meter.read(await bench.get().catch((error: unknown) => this.keepTrip(error, demand)));
    this.crossed = this.supervisor.judge(demand, reading, this.record(demand, reading), {
      inStartRegion: bounds === 'start region',
      retreatTimeoutMs: policy.retreatMs,
      calmSamples: calmSamples(logbook.tally.figures.findings),
    });
    gaps.take(reading);
    if (this.crossed)
      logbook.event('warning', 'violation', `${describeViolation(campaign, reading.outputs)}. Retreating.`);
    policy.requireInTime({
      paused: orders.paused && !orders.stopping,
      home: samePoint(demand, safePoint(campaign)) && !this.supervisor.violation.needsRetreat,
    });
    return reading;
  }

  private record(demand: number[], reading: Reading): SampleTime {
    const { campaign, clock, logbook, realTime } = this.sampling;
    const timing = clock.end();
    requireMeasurement(campaign, reading);
    const wallClock = realTime && { time: new Date().toISOString() };
    logbook.write({ type: 'sample', ...timing, ...wallClock, demand, ...recordOf(reading) });
    return timing;
  }

  /** What was read with a trip is a sample. Unless it shows the violation, it may be of a rig that was cut off already. */
  private keepTrip(error: unknown, demand: number[]): never {
    if (!(error instanceof BenchError && error.reading)) throw error;
    const [{ kind, message }, reading] = [error, this.sampling.meter.read(error.reading)];
    try {
      this.record(demand, reading);
    } catch {
      throw new Fault(kind, message, { reading });
    }
    throw new Fault(kind, message, {
      doubted: violates(this.sampling.campaign.outputs, reading.outputs) ? 0 : 1,
    });
  }

  /** The enable may have dropped before the last reading. */
  private blameLastSample(error: unknown): never {
    if (!(error instanceof BenchError && error.kind === 'tripped')) throw error;
    throw new Fault('tripped', error.message, { doubted: this.supervisor.violation.beyond ? 0 : 1 });
  }
}
