// Compares readings with what the engineer wrote down. It trusts no model and imports none.
import { channelsOf } from '../../shared/rig/channels.ts';
import { excess, tripLevels, violates, type Limits } from '../../shared/rig/limits.ts';
import { allowedDeviation, type Campaign, type Output } from '../../shared/settings/campaign.ts';
import { located, type Side } from '../../shared/settings/bench/devices.ts';
import { duration, exact } from '../../shared/wording/format.ts';
import { inputText, readingText } from '../../shared/wording/readings.ts';
import type { Reading, Watch } from '../bench/bench.ts';
import { atRest, isValue, valuesOf } from '../bench/meter.ts';
import type { SampleTime } from './clock.ts';
import { Fault } from './fault.ts';
import { Violation } from './violation.ts';

/** An actuator may lag: its value is compared with this many of the latest demands. */
const DEMANDS = 3;
const STRAY_SAMPLES = 3;
/** A reading is near a limit with this share of the rest's margin left. */
const NEAR = 0.2;
const MOST_START_SPIKES = 2;

type Channel = Pick<Output, 'name' | 'unit' | 'formula' | 'plausible'>;

/** A channel that is read or computed, for a message. */
export const titleOf = ({ bench }: Campaign, { name, formula }: Channel): string =>
  formula === undefined ? located(bench, 'outputs', name) : name;

function describeBeyond(
  campaign: Campaign,
  channel: Channel,
  value: number,
  { min, max = Infinity }: Limits,
  what: string,
): string {
  const [side, level] = value >= max ? ['above', max] : ['below', min ?? NaN];
  return `${titleOf(campaign, channel)} read ${readingText(value, { min, max, unit: channel.unit }, 5)}, ${side} its ${what} of ${exact(level, channel.unit)}`;
}

export function describeViolation(campaign: Campaign, values: number[]): string {
  return campaign.outputs
    .flatMap((output, j) =>
      excess(output, values[j]) > 0 ? describeBeyond(campaign, output, values[j], output, 'limit') : [],
    )
    .join('; ');
}

export function describeNoValue(campaign: Campaign, { name, formula }: Channel, { why }: Reading): string {
  if (formula !== undefined) return `The formula of ${name}, ${formula}, gives no finite number`;
  const side = campaign.inputs.some((input) => input.name === name) ? 'inputs' : 'outputs';
  const shown = why && Object.hasOwn(why, name) ? why[name] : 'NaN or a mark for no value';
  return `${located(campaign.bench, side, name)} read ${shown}, which is no measurement`;
}

export const adviceOn = ({ formula }: Channel): string =>
  formula === undefined
    ? 'Check the sensor and its wiring.'
    : 'Check the formula and the channels that it uses.';

/** Throws unless every value is one that a working sensor can show. Sensors come first, since formulas fail with them. */
export function requireMeasurement(campaign: Campaign, reading: Reading): void {
  const values = valuesOf(reading);
  const read = channelsOf(campaign).flatMap((channel: Channel, place) => {
    const value = values[place];
    return value === null ? [] : { channel, value };
  });
  for (const computed of [false, true]) {
    const some = read.filter(({ channel }) => (channel.formula !== undefined) === computed);
    for (const { channel, value } of some)
      if (!isValue(value))
        throw new Fault(
          'not-a-number',
          `${describeNoValue(campaign, channel, reading)}. ${adviceOn(channel)}`,
          {
            reading,
          },
        );
    for (const { channel, value } of some) {
      const { plausible = {} } = channel;
      if (excess(plausible, value) > 0)
        throw new Fault(
          'implausible',
          `${describeBeyond(campaign, channel, value, plausible, 'plausible bound')}, so it is no measurement. ${adviceOn(channel)}`,
          { reading },
        );
    }
  }
}

/** A value that was not read, and is NaN, passes. */
export function requireNoTrip(campaign: Campaign, { outputs, monitors = [] }: Reading): void {
  const values = [...outputs, ...monitors];
  [...campaign.outputs, ...(campaign.monitors ?? [])].forEach((channel, j) => {
    const [levels, value] = [tripLevels(channel), values[j] ?? NaN];
    if (excess(levels, value) >= 0)
      throw new Fault('trip', `${describeBeyond(campaign, channel, value, levels, 'trip level')}.`);
  });
}

/** The devices of a group are read one by one while it is armed, so a formula takes the latest of each. */
export function armingWatch(campaign: Campaign): Watch {
  let latest: Reading | undefined;
  return (reading) => {
    const merged = (side: Side) =>
      reading[side].map((value, i) => (Number.isNaN(value) ? (latest?.[side][i] ?? NaN) : value));
    latest = { inputs: merged('inputs'), outputs: merged('outputs') };
    requireNoTrip(campaign, atRest(campaign, latest));
  };
}

/** Holds a sensor to the engineer's `frozenSamples`. Without that, the planner asks the rig about a flat reading. */
class FreezeWatch {
  private value = NaN;
  /** Of the present run of equal readings: all of its samples, and those under moving inputs. */
  private length = 0;
  private moving = 0;

  constructor(
    private readonly output: Output,
    private readonly title: string,
  ) {}

  take(value: number, moved: boolean): void {
    if (value !== this.value) return void ([this.value, this.length, this.moving] = [value, 0, 0]);
    this.length++;
    if (moved && ++this.moving >= (this.output.frozenSamples || Infinity))
      throw new Fault(
        'frozen',
        `${this.title} looks frozen: it read exactly ${exact(value, this.output.unit)} for ${this.length + 1} samples while the inputs moved. ` +
          'Check the sensor; if this is normal for it, raise its frozenSamples.',
        { doubted: this.length },
      );
  }
}

/** What the supervisor is told of the run. */
export interface Phase {
  inStartRegion: boolean;
  retreatTimeoutMs: number;
  calmSamples: number;
}

export class Supervisor {
  readonly violation = new Violation();
  private readonly watches: FreezeWatch[];
  private readonly strayFor: number[];
  private demands: number[][];
  private last: number[];
  private startViolations = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly rest: Reading,
  ) {
    this.last = rest.outputs;
    this.watches = campaign.outputs.map((output) => new FreezeWatch(output, titleOf(campaign, output)));
    this.strayFor = campaign.inputs.map(() => 0);
    this.demands = [rest.inputs];
  }

  /** Says whether a retreat must begin. Throws a `Fault` if the run must end. */
  judge(demand: number[], reading: Reading, { t, gap }: SampleTime, phase: Phase): boolean {
    const { inStartRegion, retreatTimeoutMs, calmSamples } = phase;
    const moved = demand.some((value, i) => value !== this.demands[0][i]);
    this.demands = [demand, ...this.demands].slice(0, DEMANDS);
    requireNoTrip(this.campaign, reading);
    this.checkApplied(reading.inputs, gap);
    this.campaign.outputs.forEach(({ name }, j) => {
      if (!reading.missing?.includes(name)) this.watches[j].take(reading.outputs[j], moved);
    });
    const [before, again] = [this.last, this.violation.since !== undefined];
    this.last = reading.outputs;
    const beyond = !this.campaign.advanced?.unconstrained && violates(this.campaign.outputs, reading.outputs);
    const begins = this.violation.take(beyond, t, calmSamples);
    if (!beyond) return false;

    const described = describeViolation(this.campaign, reading.outputs);
    if (inStartRegion && this.borneOut(before, reading.outputs, again))
      throw new Fault(
        'unsafe-start',
        `The start region is not safe: ${described}. Make it smaller or slower, or move it.`,
      );
    if (1000 * (t - this.violation.since!) >= retreatTimeoutMs) {
      const waited = retreatTimeoutMs < 1000 ? `${retreatTimeoutMs} ms` : duration(retreatTimeoutMs / 1000);
      throw new Fault(
        'retreat-failed',
        `A limit was crossed, and the retreat did not bring the reading back within ${waited}: ${described}.`,
      );
    }
    return begins;
  }

  /**
   * Whether a violation in the start region is more than a spike: it is the second before the run has recovered, or one
   * too many, or the reading before it had come most of the way from rest.
   */
  private borneOut(before: number[], values: number[], again: boolean): boolean {
    const approached = this.campaign.outputs.some(
      (output, j) =>
        excess(output, values[j]) > 0 &&
        excess(output, before[j]) > NEAR * excess(output, this.rest.outputs[j]),
    );
    return approached || again || ++this.startViolations > MOST_START_SPIKES;
  }

  /** After a slip there is no patience: the bench's watchdog may have moved the inputs, and the next step would jump. */
  private checkApplied(applied: number[], slipped = false): void {
    this.campaign.inputs.forEach((input, i) => {
      const asked = this.demands.map((demand) => demand[i]);
      // A level between two that were asked for is a wrong one.
      const off = input.levels
        ? Math.min(...asked.map((level) => Math.abs(applied[i] - level)))
        : excess({ min: Math.min(...asked), max: Math.max(...asked) }, applied[i]);
      this.strayFor[i] = off > allowedDeviation(input) ? this.strayFor[i] + 1 : 0;
      if (this.strayFor[i] < (slipped ? 1 : STRAY_SAMPLES)) return;
      // A device that derates gives less than it is asked for.
      const derated = !slipped && !input.levels && Math.abs(applied[i]) < Math.abs(asked[0]);
      throw new Fault(
        'stray-input',
        `${located(this.campaign.bench, 'inputs', input.name)} does not follow its demand: ${inputText(applied[i], input)} is applied where ` +
          `${inputText(asked[0], input)} was asked for. Check the actuator, or raise its maxDeviation.` +
          (derated
            ? ' If the device derates here, as on a full-load curve or at a power limit, describe that in "envelope".'
            : ''),
      );
    });
  }
}
