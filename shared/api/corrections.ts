// What may be changed in a campaign that is not running: its name, its labels, and the settings that leave its samples their meaning.
import type { Change } from '../formats/change.ts';
import { tripLevels } from '../rig/limits.ts';
import type { Campaign, Output } from '../settings/campaign.ts';
import type { Meta } from '../settings/meta.ts';
import type { Path } from '../settings/problems.ts';
import { labelOf } from '../wording/labels.ts';
import { metaInWords } from '../wording/origin.ts';

type Holder = Record<string | number, unknown>;

export interface Correctable {
  /** Such as "outputs.0.trip.max". */
  key: string;
  path: Path;
  label: string;
  channel?: string;
  unit?: string;
  /** What holds if it is not given. */
  whenEmpty?: string;
}

type Entry = [key: string, whenEmpty?: string, unit?: string];

const TRIPS: Entry[] = [
  ['trip.min', 'none'],
  ['trip.max', 'none'],
];
const PLAUSIBLE: Entry[] = [
  ['plausible.min', 'any'],
  ['plausible.max', 'any'],
];
/** The limits come before the trip levels, since they say on which side a single level lies. */
const OF_CHANNELS: [role: 'outputs' | 'inputs' | 'disturbances' | 'monitors', Entry[]][] = [
  [
    'outputs',
    [
      ['targetRmse', 'none'],
      ['min', 'none'],
      ['max', 'none'],
      ['tolerance', 'auto'],
      ...TRIPS,
      ...PLAUSIBLE,
      ['frozenSamples', 'auto', 'samples'],
    ],
  ],
  [
    'inputs',
    [
      ['maxStep', 'any'],
      ['maxDeviation', 'auto'],
    ],
  ],
  ['disturbances', PLAUSIBLE],
  ['monitors', [...TRIPS, ...PLAUSIBLE]],
];

const ofCampaign = ({ riskBudget }: Campaign): Entry[] => [
  ['name'],
  ['meta'],
  ['envelope'],
  riskBudget === undefined ? ['alpha', 'default'] : ['riskBudget', 'none'],
  ['initialSections', 'default'],
  ['settleMs', 'none', 'ms'],
  ['retreatTimeoutMs', 'auto', 'ms'],
  ['searchTimeoutMs', 'auto', 'ms'],
  ['stopTimeoutMs', 'auto', 'ms'],
  ['plannerTimeoutMs', 'default', 'ms'],
];

export function correctablesOf(campaign: Campaign): Correctable[] {
  const under =
    (place: Path, channel?: { name: string; unit?: string }) =>
    ([key, whenEmpty, unit = channel?.unit]: Entry): Correctable => {
      const path = [...place, ...key.split('.')];
      return {
        key: path.join('.'),
        path,
        label: labelOf(key, place[0]),
        channel: channel?.name,
        unit,
        whenEmpty,
      };
    };
  return [
    ...OF_CHANNELS.flatMap(([role, entries]) =>
      (campaign[role] ?? []).flatMap((channel, i) => entries.map(under([role, i], channel))),
    ),
    ...ofCampaign(campaign).map(under([])),
  ];
}

export const titleOf = ({ label, channel }: Correctable): string =>
  channel ? `${label} (${channel})` : label;

/** A single trip level is read as the side on which it lies. */
const partOf = (holder: unknown, key: Path[number]): unknown =>
  key === 'trip' ? tripLevels(holder as Output) : (holder as Holder | undefined)?.[key];

export const valueIn = (settings: unknown, { path }: Correctable): unknown => path.reduce(partOf, settings);

export const isSame = (one: unknown, other: unknown): boolean =>
  JSON.stringify(one) === JSON.stringify(other);

const isEmpty = (value: unknown) =>
  typeof value === 'object' && value !== null && Object.values(value).every((part) => part === undefined);

function withValue(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  const part = rest.length > 0 ? withValue(partOf(holder, key), rest, value) : value;
  if (Array.isArray(holder)) return holder.with(Number(key), part);
  return { ...(holder as Holder), [key]: isEmpty(part) ? undefined : part };
}

/** Unchecked. All else keeps its value, also a single trip level that a moved limit would put on the other side. */
export function withChanges(campaign: Campaign, changes: Change[]): unknown {
  return correctablesOf(campaign).reduce((settings: unknown, field) => {
    const change = changes.find(({ key }) => key === field.key);
    const wanted = change ? change.to : valueIn(campaign, field);
    return isSame(valueIn(settings, field), wanted) ? settings : withValue(settings, field.path, wanted);
  }, campaign);
}

export function valueInWords({ unit }: Correctable, value: unknown): string {
  if (value === undefined) return 'not given';
  if (typeof value === 'number') return unit ? `${value} ${unit}` : String(value);
  if (typeof value === 'string') return `“${value}”`;
  return `“${Array.isArray(value) ? value.join('; ') : metaInWords(value as Meta)}”`;
}
