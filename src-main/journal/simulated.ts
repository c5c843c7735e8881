// What was learned on a simulation never drives a real bench.
import { channelsOf, modelledOf } from '../../shared/rig/channels.ts';
import { computedOf, withNeeds } from '../../shared/rig/computed.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { devicesOf, deviceTitle, ownerOf, SIDES } from '../../shared/settings/bench/devices.ts';
import { learnsNothing } from '../../shared/figures/next-unit.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import type { BenchInfo } from '../bench/bench.ts';
import { namesOf, subjectOf } from '../bench/channels.ts';
import { simulationWarning } from '../bench/group.ts';

type Announced = Pick<BenchInfo, 'clock' | 'warnings'>;

/** The channels that a model depends on. A monitor is one only if an output's formula needs it. */
function learnedFrom(campaign: Campaign): string[] {
  const needed = withNeeds([...modelledOf(campaign).keys()], computedOf(campaign));
  return channelsOf(campaign).flatMap(({ name }, place) => (needed.has(place) ? name : []));
}

/**
 * Of a group with a real clock, only the warnings tell which devices have a step clock.
 * Before a bench has announced anything, these are the channels that may yet prove to be simulated.
 */
function simulatedChannels(campaign: Campaign, bench?: Announced): string[] {
  const devices = devicesOf(campaign.bench);
  const isSimulated = (k: number) =>
    bench
      ? bench.clock === 'step' || bench.warnings?.includes(simulationWarning(deviceTitle(devices[k], k)))
      : ['simulator', 'line'].includes(devices[k].driver);
  const own = namesOf(subjectOf(campaign));
  const simulated = SIDES.flatMap((side) =>
    own[side].filter((name) => isSimulated(ownerOf(devices, side, name))),
  );
  const names = channelsOf(campaign).map(({ name }) => name);
  for (const { place, reads } of computedOf(campaign))
    if (reads.some((needed) => simulated.includes(names[needed]))) simulated.push(names[place]);
  return simulated;
}

/** Follows a journal, and knows which channels a model has learned from a simulation. */
export class SimulatedSamples {
  private all = false;
  private readonly channels = new Set<string>();
  /** A run that is learned from, until its first sample. */
  private run?: Required<Announced> & { settings?: Campaign };
  /** Earlier data is taken to be of the kind of the run that it was read for. */
  private seeded = false;

  /** `settings` are the latest run's. A journal of format 1 has none, and no groups either. */
  take(record: JournalRecord, settings?: Campaign): void {
    if (record.type === 'seed') this.seeded = true;
    else if (record.type === 'start') {
      this.run = learnsNothing(record.cycle) ? undefined : { clock: record.clock, warnings: [], settings };
      this.all ||= this.seeded && record.clock === 'step';
      this.seeded = false;
    } else if (record.type === 'event' && record.code === 'preflight')
      this.run?.warnings.push(record.message);
    else if (record.type === 'sample' && this.run) {
      const { run } = this;
      this.all ||= run.clock === 'step';
      if (run.settings) for (const name of simulatedChannels(run.settings, run)) this.channels.add(name);
      this.run = undefined;
    }
  }

  includes(channel: string): boolean {
    return this.all || this.channels.has(channel);
  }
}

/** The samples that a run would trust: a stored campaign's own, or those of each source of a new one's `seedData`. */
export type Trusted = { own: SimulatedSamples } | { seeds: SimulatedSamples[] };

/**
 * Throws if a channel that is real on this bench was simulated in those samples. Call it before connecting, and
 * again with what the bench has announced, since only its greeting tells a line-protocol simulation from a rig.
 */
export function requireRealSamples(campaign: Campaign, trusted: Trusted, bench?: Announced): void {
  const simulated = simulatedChannels(campaign, bench);
  const real = learnedFrom(campaign).filter((name) => !simulated.includes(name));
  const refuseAny = (names: string[], place: string, remedy: string) => {
    if (names.length === 0) return;
    throw new InputError(
      `${place} the samples of ${names.join(', ')} were taken on a simulation, and say nothing of where a real bench is safe. Nothing was armed. ${remedy}`,
    );
  };
  if ('own' in trusted) {
    const names = real.filter((name) => trusted.own.includes(name));
    return refuseAny(names, 'bench:', 'Start a new campaign for this bench.');
  }
  campaign.seedData?.forEach(({ path, map }, k) => {
    const names = real.filter((name) => trusted.seeds[k].includes(map?.[name] ?? name));
    refuseAny(names, `seedData[${k}]: in ${path},`, 'Start without that source.');
  });
}
