// Compares readings with what the engineer wrote down. It trusts no model and imports none.
import {
  excess,
  hasLimit,
  tripLevels,
  violates,
  type Campaign,
  type Limits,
  type Output,
} from '../../shared/campaign.ts';
import { duration, quantity } from '../../shared/format.ts';
import type { Reading } from '../bench/bench.ts';
import { Fault } from './fault.ts';

/** An actuator may lag: its value is compared with this many of the latest demands. */
const DEMANDS = 3;
const STRAY_SAMPLES = 3;
const LEAST_FROZEN_SAMPLES = 8;
/** A reading is near a limit with this share of the rest's margin left. */
const NEAR = 0.2;
const MOST_START_SPIKES = 2;

export const allowedDeviation = ({ min, max, maxDeviation }: Campaign['inputs'][number]): number =>
  maxDeviation ?? (max - min) / 20;

function describeBeyond(
  { name, unit }: Output,
  value: number,
  { min, max = Infinity }: Limits,
  what: string,
): string {
  const [side, level] = value >= max ? ['above', max] : ['below', min ?? NaN];
  return `${name} read ${quantity(value, unit, 5)}, ${side} its ${what} of ${quantity(level, unit, 6)}`;
}

export function describeViolation({ outputs }: Campaign, values: number[]): string {
  return outputs
    .flatMap((output, j) =>
      excess(output, values[j]) > 0 ? describeBeyond(output, values[j], output, 'limit') : [],
    )
    .join('; ');
}

export function requireNumbers({ inputs, outputs }: Campaign, reading: Reading): void {
  const values = [...reading.inputs, ...reading.outputs];
  const bad = [...inputs, ...outputs].findIndex((_, i) => !Number.isFinite(values[i]));
  if (bad >= 0)
    throw new Fault(
      'not-a-number',
      `${[...inputs, ...outputs][bad].name} read ${values[bad]}, which is no measurement. Check the sensor.`,
    );
}

/** Notices a sensor that keeps giving the very same value while the inputs move. */
class FreezeWatch {
  private value = NaN;
  /** Of the present run of equal readings: all of its samples, and those under moving inputs. */
  private length = 0;
  private moving = 0;
  private repeats = 0;
  private changes = 0;

  constructor(private readonly output: Output) {}

  take(value: number, moved: boolean): void {
    if (value !== this.value) {
      this.repeats += this.moving;
      this.changes++;
      [this.value, this.length, this.moving] = [value, 0, 0];
      return;
    }
    this.length++;
    if (moved && ++this.moving >= this.patience()) {
      const { name, unit } = this.output;
      throw new Fault(
        'frozen',
        `${name} looks frozen: it read exactly ${quantity(value, unit, 8)} for ${this.length + 1} samples while the inputs moved. ` +
          'Check the sensor; if this is normal for it, raise its frozenSamples.',
        this.length,
      );
    }
  }

  /** A coarse sensor repeats itself often. It gets the run that would be a one-in-10¹² event at its own rate. */
  private patience(): number {
    const { frozenSamples = hasLimit(this.output) ? undefined : 0 } = this.output;
    if (frozenSamples !== undefined) return frozenSamples || Infinity;
    const rate = (this.repeats + 1) / (this.repeats + this.changes + 1);
    return Math.max(LEAST_FROZEN_SAMPLES, Math.log(1e-12) / Math.log(rate));
  }
}

/** What the supervisor is told of the run. */
export interface Phase {
  inStartRegion: boolean;
  retreatTimeoutMs: number;
}

export class Supervisor {
  private readonly watches: FreezeWatch[];
  private readonly strayFor: number[];
  private demands: number[][];
  private beyondSince?: number;
  private last: number[];
  private startViolations = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly rest: Reading,
  ) {
    this.last = rest.outputs;
    this.watches = campaign.outputs.map((output) => new FreezeWatch(output));
    this.strayFor = campaign.inputs.map(() => 0);
    this.demands = [rest.inputs];
  }

  /** Says whether the reading is beyond a limit. Throws a `Fault` if the run must end. `t` is in seconds. */
  judge(demand: number[], reading: Reading, t: number, { inStartRegion, retreatTimeoutMs }: Phase): boolean {
    const moved = demand.some((value, i) => value !== this.demands[0][i]);
    this.demands = [demand, ...this.demands].slice(0, DEMANDS);
    this.checkTrips(reading.outputs);
    this.checkApplied(reading.inputs);
    this.watches.forEach((watch, j) => watch.take(reading.outputs[j], moved));
    const before = this.last;
    this.last = reading.outputs;
    if (this.campaign.advanced?.unconstrained || !violates(this.campaign.outputs, reading.outputs))
      return false;

    const violation = describeViolation(this.campaign, reading.outputs);
    if (inStartRegion && this.borneOut(before, reading.outputs))
      throw new Fault(
        'unsafe-start',
        `The start region is not safe: ${violation}. Make it smaller or slower, or move it.`,
      );
    this.beyondSince ??= t;
    if (1000 * (t - this.beyondSince) >= retreatTimeoutMs) {
      const waited = retreatTimeoutMs < 1000 ? `${retreatTimeoutMs} ms` : duration(retreatTimeoutMs / 1000);
      throw new Fault(
        'retreat-failed',
        `The retreat did not bring the reading back within ${waited}: ${violation}.`,
      );
    }
    return true;
  }

  /** A section has ended within the limits. One good reading in the middle of a retreat does not count. */
  recovered(): void {
    this.beyondSince = undefined;
  }

  /**
   * Whether a violation in the start region is more than a spike: it is the second before the run has recovered, or one
   * too many, or the reading before it had come most of the way from rest.
   */
  private borneOut(before: number[], values: number[]): boolean {
    const approached = this.campaign.outputs.some(
      (output, j) =>
        excess(output, values[j]) > 0 &&
        excess(output, before[j]) > NEAR * excess(output, this.rest.outputs[j]),
    );
    return approached || this.beyondSince !== undefined || ++this.startViolations > MOST_START_SPIKES;
  }

  private checkTrips(values: number[]): void {
    this.campaign.outputs.forEach((output, j) => {
      const levels = tripLevels(output);
      if (excess(levels, values[j]) >= 0)
        throw new Fault('trip', `${describeBeyond(output, values[j], levels, 'trip level')}.`);
    });
  }

  private checkApplied(applied: number[]): void {
    this.campaign.inputs.forEach((input, i) => {
      const asked = this.demands.map((demand) => demand[i]);
      const off = excess({ min: Math.min(...asked), max: Math.max(...asked) }, applied[i]);
      this.strayFor[i] = off > allowedDeviation(input) ? this.strayFor[i] + 1 : 0;
      if (this.strayFor[i] >= STRAY_SAMPLES)
        throw new Fault(
          'stray-input',
          `${input.name} does not follow its demand: ${quantity(applied[i], input.unit)} is applied where ` +
            `${quantity(asked[0], input.unit)} was asked for. Check the actuator, or raise its maxDeviation.`,
        );
    });
  }
}
