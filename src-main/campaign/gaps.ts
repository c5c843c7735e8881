// Notes what a run can bear for a while: a channel without a value, and a disturbance outside its range.
import { channelsOf } from '../../shared/rig/channels.ts';
import { excess } from '../../shared/rig/limits.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { counted, exact } from '../../shared/wording/format.ts';
import { readingText } from '../../shared/wording/readings.ts';
import type { Reading } from '../bench/bench.ts';
import { Fault } from './fault.ts';
import { adviceOn, describeNoValue, titleOf } from './supervisor.ts';

/** A gap ends the run once it is longer than both of these. */
const LONGEST_GAP = { samples: 10, ms: 2000 };
/** Trouble that comes back within so many samples is the same trouble, and gets no warning of its own. */
const CALM_SAMPLES = 100;

/** The channels without a value, of those that may be. */
export const gapsIn = (campaign: Campaign, { missing = [], monitors = [] }: Reading) => [
  ...channelsOf(campaign).filter(({ name }) => missing.includes(name)),
  ...(campaign.monitors ?? []).filter((_, m) => monitors[m] === null),
];

export const longestGap = ({ samplePeriodMs }: Campaign): number =>
  Math.max(LONGEST_GAP.samples, Math.ceil(LONGEST_GAP.ms / samplePeriodMs));

/** By name, in words. */
export const excursionsIn = (campaign: Campaign, { disturbances: values = [] }: Reading) =>
  (campaign.disturbances ?? []).flatMap((disturbance, d) => {
    const { name, unit, min, max } = disturbance;
    if (!(excess(disturbance, values[d]) > 0)) return [];
    const words =
      `${titleOf(campaign, disturbance)} reads ${readingText(values[d], disturbance, 5)}, outside its range of ${exact(min, unit)} to ${exact(max, unit)}. ` +
      'The model knows little there. If this is normal, widen the range.';
    return { name, words };
  });

export class Gaps {
  private samples = 0;
  /** By name: the samples in a row without a value. */
  private lengths = new Map<string, number>();
  /** By trouble and name: the latest sample that had it. */
  private readonly latest = new Map<string, number>();

  constructor(
    private readonly campaign: Campaign,
    private readonly warn: (code: string, message: string) => void,
  ) {}

  /** Throws if a gap has lasted. */
  take(reading: Reading): void {
    const { campaign } = this;
    const [gaps, longest] = [gapsIn(campaign, reading), longestGap(campaign)];
    this.samples++;
    this.lengths = new Map(gaps.map(({ name }) => [name, (this.lengths.get(name) ?? 0) + 1]));
    for (const { name, words } of excursionsIn(campaign, reading)) this.note('out-of-range', name, words);
    // A sensor is named, and not the formulas that need it.
    const sensors = gaps.filter((channel) => !('formula' in channel));
    for (const channel of sensors.length > 0 ? sensors : gaps)
      this.note(
        'missing-value',
        channel.name,
        `${describeNoValue(campaign, channel, reading)}. No limit depends on it, so the run goes on, unless this lasts for more than ${counted(longest, 'sample')}.`,
      );
    const lasting = [...sensors, ...gaps].find(({ name }) => this.lengths.get(name)! > longest);
    if (lasting)
      throw new Fault(
        'not-a-number',
        `${describeNoValue(campaign, lasting, reading)}, for ${longest + 1} samples in a row. ${adviceOn(lasting)}`,
      );
  }

  private note(code: string, name: string, message: string): void {
    const key = `${code} ${name}`;
    if (this.samples - (this.latest.get(key) ?? -Infinity) > CALM_SAMPLES) this.warn(code, message);
    this.latest.set(key, this.samples);
  }
}
