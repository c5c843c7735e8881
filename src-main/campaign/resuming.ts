// Whether a campaign may go on under the settings that are in its folder now.
import { isDeepStrictEqual } from 'node:util';
import {
  campaignSchema,
  startRegion,
  type Campaign,
  type Input,
  type Output,
} from '../../shared/settings/campaign.ts';
import { devicePlace, devicesOf, ownerOf, type Side } from '../../shared/settings/bench/devices.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { sectionsWith, whyNotVerifiable } from '../../shared/figures/going-on.ts';
import { checked } from '../../shared/settings/problems.ts';
import type { Figures } from '../../shared/figures/tally.ts';
import { settingsFile, type OpenCampaign } from '../journal/folder.ts';
import type { JournalRecap } from '../journal/recap.ts';
import { actions } from '../../shared/wording/actions.ts';

/** The fields that say what a channel's numbers mean, in the campaign and in a driver's map. */
const MEANING = {
  inputs: ['name', 'unit', 'min', 'max', 'lags', 'levels'],
  outputs: ['name', 'unit', 'lags', 'formula'],
  disturbances: ['name', 'unit', 'lags'],
  monitors: ['unit', 'formula'],
};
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

/** What differs between two settings, of all that gives the samples their meaning. Monitors may come and go. */
export function channelChanges(now: Campaign, then: Campaign): string[] {
  type Channel = Pick<Output, 'name' | 'formula'>;
  const changesOf = (role: keyof typeof MEANING, i: number, channel: Channel, before: Channel) => {
    const { name } = channel;
    const own = differences(`${role}[${i}].`, MEANING[role], channel, before);
    if (name !== before.name) return own[0];
    if ((channel.formula ?? before.formula) !== undefined) return own;
    const [is, was] = [now, then].map((campaign) =>
      wiringOf(campaign, role === 'inputs' ? role : 'outputs', name),
    );
    return is.driver === was.driver ? [...own, ...differences(is.place, WIRING, is.entry, was.entry)] : own;
  };
  const modelled = (['inputs', 'outputs', 'disturbances'] as const).flatMap((role) => {
    const [is, was] = [now[role] ?? [], then[role] ?? []];
    if (is.length !== was.length) return `there are ${is.length} ${role}, but there were ${was.length}`;
    return is.flatMap((channel, i) => changesOf(role, i, channel, was[i]));
  });
  const monitors = (now.monitors ?? []).flatMap((monitor, i) => {
    const before = then.monitors?.find(({ name }) => name === monitor.name);
    return before ? changesOf('monitors', i, monitor, before) : [];
  });
  return [...modelled, ...monitors, ...differences('', ['samplePeriodMs'], now, then)];
}

/** All that a journal without settings can show: demands that these inputs would never have been given. */
function misfits({ inputs }: Campaign, { given }: JournalRecap): string[] {
  return inputs.flatMap(({ name, min, max }, i) => {
    const stray = [given[i]?.min, given[i]?.max].find((demand) => demand < min || demand > max);
    return stray === undefined
      ? []
      : `inputs[${i}] (${name}) runs from ${min} to ${max}, but was given ${stray}`;
  });
}

type Region = Pick<Input, 'min' | 'max' | 'maxStep'>[];

const covers = (outer: Region, inner: Region): boolean =>
  outer.every(
    ({ min, max, maxStep = Infinity }, i) =>
      min <= inner[i].min && inner[i].max <= max && (inner[i].maxStep ?? Infinity) <= maxStep,
  );

/** What a resumed run changes in the settings. They are saved when it starts. */
export interface Amendments {
  /** Beyond those that a finished campaign has run, or that any other has yet to run. */
  moreSections?: number;
  /** A new start region, by input. */
  start?: Input['start'][];
  /** The engineer's word that the rig is no longer as it was. A campaign with no section left then runs as many again. */
  rigChanged?: boolean;
}

export function amended(
  campaign: Campaign,
  figures: Figures,
  { moreSections, start, rigChanged }: Amendments,
): Campaign {
  const inputs = campaign.inputs.map((input, i) => (start ? { ...input, start: start[i] } : input));
  const { explored, exploredBefore = 0, learningEnded } = figures;
  const noneLeft = learningEnded?.outcome === 'finished' || explored >= campaign.sections;
  const more = moreSections ?? (rigChanged && noneLeft ? campaign.sections - exploredBefore : 0);
  const sections = more ? sectionsWith(more, campaign, figures) : campaign.sections;
  return checked(campaignSchema, { ...campaign, inputs, sections });
}

function requireSameChannels(folder: string, { campaign, past, tally }: OpenCampaign): void {
  const then = past.settings;
  const changes =
    then && tally.figures.samples > 0 ? channelChanges(campaign, then) : misfits(campaign, past);
  if (changes.length > 0)
    throw new InputError(
      `${settingsFile(folder)}: the channels were changed or reordered since the samples were taken: ${changes.join('; ')}. ` +
        'Put them back, or start a new campaign with this one as its "seedData".',
    );
}

export function requireResumable(folder: string, open: OpenCampaign): void {
  const { campaign, past, tally } = open;
  const [{ figures }, then] = [tally, past.settings];
  if (figures.manual)
    throw new InputError(`${folder}: this is the record of manual mode, which cannot be resumed.`);
  requireSameChannels(folder, open);
  if (figures.learningEnded?.outcome === 'finished' && figures.explored >= campaign.sections)
    throw new InputError(
      `${folder}: this campaign is finished. To take it further, ${actions.runMore.terminal}.`,
    );
  if (figures.unsafeStart && covers(startRegion(campaign), then ? startRegion(then) : past.used))
    throw new InputError(
      `${settingsFile(folder)}: the start region has just proved unsafe, and is not run again as it is. ` +
        'Narrow or move "start", or lower "start.maxStep", for at least one input; then resume.',
    );
}

export function requireVerifiable(folder: string, open: OpenCampaign): void {
  requireModelToVerify(folder, open.tally.figures);
  requireSameChannels(folder, open);
}

export function requireModelToVerify(folder: string, figures: Figures): void {
  const obstacle = whyNotVerifiable(figures);
  if (obstacle) throw new InputError(`${folder}: ${obstacle}`);
}
