// Whether a campaign may go on under the settings that are in its folder now.
import { isDeepStrictEqual } from 'node:util';
import { campaignSchema, type Campaign, type Input } from '../../shared/campaign.ts';
import { devicePlace, devicesOf, ownerOf, SIDES, type Side } from '../../shared/devices.ts';
import { InputError } from '../../shared/errors.ts';
import type { JournalRecord } from '../../shared/journal.ts';
import type { Figures } from '../../shared/tally.ts';
import { range } from '../numerics/vectors.ts';
import { startRegion } from '../planner/sections.ts';
import { settingsFile, type Stored } from './folder.ts';

/** The fields that say what a channel's numbers mean, in the campaign and in a driver's map. */
const MEANING = { inputs: ['name', 'unit', 'min', 'max', 'lags'], outputs: ['name', 'unit', 'lags'] };
const WIRING = [
  'address',
  'table',
  'type',
  'wordOrder',
  'byteOrder',
  'scale',
  'offset',
  'set',
  'query',
  'field',
  'signal',
];

/** The settings of the latest run, unless its journal has none. */
export const recordedSettings = (records: JournalRecord[]): Campaign | undefined =>
  campaignSchema.safeParse(records.findLast((record) => record.type === 'start')?.settings).data;

function differences(place: string, keys: string[], now: object, then: object): string[] {
  const shown = (value: unknown) => JSON.stringify(value) ?? 'not given';
  return keys.flatMap((key) => {
    const [is, was] = [now, then].map((fields) => (fields as Record<string, unknown>)[key]);
    return isDeepStrictEqual(is, was) ? [] : `${place}${key} is ${shown(is)}, but was ${shown(was)}`;
  });
}

/** A channel's entry in its device's map, if that has one. */
function wiringOf({ bench }: Campaign, side: Side, name: string) {
  const k = ownerOf(devicesOf(bench), side, name);
  const device = devicesOf(bench)[k];
  const place = `${devicePlace(bench, k)}.${side}.${name}.`;
  return { driver: device.driver, entry: device[side]?.[name] ?? {}, place };
}

/** What differs between two settings, of all that gives the samples their meaning. */
export function channelChanges(now: Campaign, then: Campaign): string[] {
  const changes = SIDES.flatMap((side) => {
    if (now[side].length !== then[side].length)
      return `there are ${now[side].length} ${side}, but there were ${then[side].length}`;
    return now[side].flatMap((channel, i) => {
      const { name } = channel;
      const own = differences(`${side}[${i}].`, MEANING[side], channel, then[side][i]);
      if (name !== then[side][i].name) return own[0];
      const [is, was] = [now, then].map((campaign) => wiringOf(campaign, side, name));
      return is.driver === was.driver ? [...own, ...differences(is.place, WIRING, is.entry, was.entry)] : own;
    });
  });
  return [...changes, ...differences('', ['samplePeriodMs'], now, then)];
}

const demandsOf = (records: JournalRecord[]) =>
  records.flatMap((record) => (record.type === 'sample' ? [record.demand] : []));

/** All that a journal without settings can show: demands that these inputs would never have been given. */
function misfits({ campaign, records }: Stored): string[] {
  const demands = demandsOf(records);
  return campaign.inputs.flatMap(({ name, min, max }, i) => {
    const stray = demands.find((demand) => demand[i] < min || demand[i] > max);
    return stray ? `inputs[${i}] (${name}) runs from ${min} to ${max}, but was given ${stray[i]}` : [];
  });
}

type Region = Pick<Input, 'min' | 'max' | 'maxStep'>[];

/** The part of its start region that the latest run has used. */
function usedRegion({ campaign, records }: Stored): Region {
  const demands = demandsOf(records.slice(records.findLastIndex(({ type }) => type === 'start')));
  return range(campaign.inputs.length).map((i) => {
    const values = demands.map((demand) => demand[i]);
    const steps = values.map((value, k) => Math.abs(value - values[Math.max(0, k - 1)]));
    return { min: Math.min(...values), max: Math.max(...values), maxStep: Math.max(...steps) };
  });
}

const covers = (outer: Region, inner: Region): boolean =>
  outer.every(
    ({ min, max, maxStep = Infinity }, i) =>
      min <= inner[i].min && inner[i].max <= max && (inner[i].maxStep ?? Infinity) <= maxStep,
  );

export function requireResumable(folder: string, stored: Stored, figures: Figures): void {
  const { campaign, records } = stored;
  const [file, then] = [settingsFile(folder), recordedSettings(records)];
  if (figures.manual)
    throw new InputError(`${folder}: this is the record of manual mode, which cannot be resumed.`);
  const changes = then && figures.samples > 0 ? channelChanges(campaign, then) : misfits(stored);
  if (changes.length > 0)
    throw new InputError(
      `${file}: the channels were changed or reordered since the samples were taken: ${changes.join('; ')}. ` +
        'Put them back, or start a new campaign with this one as its "seedData".',
    );
  if (figures.ending?.outcome === 'finished' && figures.explored >= campaign.sections)
    throw new InputError(
      `${folder}: this campaign is finished. To take it further, raise "sections" in its campaign.json.`,
    );
  if (figures.unsafeStart && covers(startRegion(campaign), then ? startRegion(then) : usedRegion(stored)))
    throw new InputError(
      `${file}: the start region has just proved unsafe, and is not run again as it is. ` +
        'Narrow or move "start", or lower "start.maxStep", for at least one input; then resume.',
    );
}
