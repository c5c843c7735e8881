// A campaign in the shape that a form can edit, and the way back. Fields that are not named here pass through.
import { UNSCALED } from '../../../shared/settings/bench/link.ts';
import { tripLevels } from '../../../shared/rig/limits.ts';
import type { Campaign, Monitor, Output } from '../../../shared/settings/campaign.ts';
import { devicesOf, ownerOf, SIDES, type Side } from '../../../shared/settings/bench/devices.ts';
import type { Entry } from '../../ui/entries.ts';
import { metaOf, problemIn, rowsOf, type MetaRow } from '../../ui/meta-rows.ts';
import {
  blankBench,
  blankRegister,
  neutral,
  USUAL_RISK,
  type DraftBench,
  type DraftDevice,
  type Driver,
} from './defaults.ts';
import { plain } from './paths.ts';
import { ROLES, wiredIn, type Role } from './roles.ts';
import type { MethodName } from '../../../shared/settings/methods.ts';

type Channels = Record<string, unknown>[];
export type Settings = Record<string, unknown> & Record<Side, Channels> & Partial<Record<Role, Channels>>;
type Span = { min?: Entry<number>; max?: Entry<number> };

export interface DraftChannel extends Span {
  name?: string;
  unit?: string;
  /** A channel that has one, even an empty one, is computed, and no device has it. */
  formula?: string;
  /**
   * The channel's entry in each driver's map; for the simulator, its noise. Settings file these by name, but
   * here they stay with the channel, since a name that is being typed may be empty or another channel's.
   */
  wiring: Partial<Record<Driver, unknown>>;
  /** In a group: the place of its device. */
  device?: number;
  start?: Span & { maxStep?: Entry<number> };
  trip?: Span;
  /** How the settings gave `trip`. The form always has two levels. */
  tripWas?: string;
  [key: string]: unknown;
}

export interface Draft extends Record<Role, DraftChannel[]> {
  name?: string;
  method: MethodName;
  envelope: string[];
  /** The settings' `meta`. A name that is being typed may be empty or another's. */
  labels?: MetaRow[];
  /** Whether the inputs' levels and holds are on the screen. */
  showsLevels: boolean;
  bench: DraftBench;
  /** By device: its settings for other drivers, so that a look at another driver loses nothing. */
  shelved: Partial<Record<Driver, DraftDevice>>[];
  riskAs: 'alpha' | 'riskBudget';
  [key: string]: unknown;
}

const blankWiring = () =>
  plain({ modbus: blankRegister, scpi: UNSCALED, xcp: UNSCALED, can: UNSCALED, opcua: UNSCALED });

export const blankChannel = (role: Role): DraftChannel => ({
  ...{ inputs: { start: {} }, outputs: { trip: {} }, disturbances: {}, monitors: { trip: {} } }[role],
  wiring: blankWiring(),
  device: 0,
});

export const blankDraft = (): Draft => ({
  ...draftOf({ ...neutral, alpha: USUAL_RISK }),
  inputs: [blankChannel('inputs')],
  outputs: [blankChannel('outputs')],
});

/** The field of the bench that has an entry for each channel of this side. */
export function mapField(driver: Driver, side: Side): string | undefined {
  if (driver === 'simulator') return side === 'outputs' ? 'noise' : undefined;
  return driver === 'line' ? undefined : side;
}

export const channelsIn = (draft: Draft): DraftChannel[] => ROLES.flatMap((role) => draft[role]);

export const devicesIn = ({ bench }: Pick<Draft, 'bench'>): DraftDevice[] =>
  bench.driver === 'group' ? bench.devices : [bench];

export const namesOwnChannels = ({ driver }: DraftDevice): boolean =>
  driver === 'line' || driver === 'simulator';

export function draftOf(original: Campaign): Draft {
  const campaign = plain(original);
  function wiringOf(side: Side, name: string): Pick<DraftChannel, 'wiring' | 'device'> {
    const k = Math.max(0, ownerOf(devicesOf(original.bench), side, name));
    const device = devicesIn(campaign)[k];
    const take = (field?: string) => {
      const map = (field && device[field]) as Record<string, unknown> | undefined;
      const entry = map && Object.hasOwn(map, name) ? map[name] : undefined;
      delete map?.[name];
      return entry;
    };
    const entry = take(mapField(device.driver, side));
    if (namesOwnChannels(device)) take(side);
    return {
      wiring: { ...blankWiring(), ...(entry !== undefined && { [device.driver]: entry }) },
      device: k,
    };
  }
  const tripping = (channel: Output | Monitor) => ({
    ...channel,
    trip: tripLevels(channel),
    tripWas: typeof channel.trip,
    ...wiringOf('outputs', channel.name),
  });
  const { inputs, envelope = [], disturbances = [], outputs, monitors = [] } = campaign;
  return {
    riskBudget: USUAL_RISK,
    ...campaign,
    inputs: inputs.map((input) => ({ ...input, ...wiringOf('inputs', input.name) })),
    envelope,
    meta: undefined,
    labels: rowsOf(campaign.meta),
    showsLevels: inputs.some(({ levels, minHoldMs }) => levels || minHoldMs !== undefined),
    disturbances: disturbances.map((channel) => ({ ...channel, ...wiringOf('outputs', channel.name) })),
    outputs: outputs.map(tripping),
    monitors: monitors.map(tripping),
    shelved: [],
    riskAs: campaign.riskBudget === undefined ? 'alpha' : 'riskBudget',
  };
}

function tripOf({ trip, tripWas, min, max }: DraftChannel): unknown {
  const levels = Object.entries(trip ?? {});
  if (tripWas === 'object') return trip;
  if (levels.length !== 1) return levels.length > 0 ? trip : undefined;
  const [[end, level]] = levels;
  // A bare number takes its side from the limits, so it will do only where that is the side that was typed.
  const bare = typeof level === 'number' && end in tripLevels({ trip: level, min, max } as Output);
  return bare ? level : trip;
}

const unlessEmpty = <Item>(list: Item[]) => (list.length > 0 ? list : undefined);

const channelSettings = (channel: DraftChannel) => ({
  ...channel,
  trip: tripOf(channel),
  tripWas: undefined,
  wiring: undefined,
  device: undefined,
});

/** Not yet checked: a field may be missing, or hold text where a number belongs. */
export function settingsOf(edited: Draft): Settings {
  const draft = plain(edited);
  const { riskAs, labels = [] } = draft;
  const devices = devicesIn(draft);
  // One device that names its own channels needs no list: it has all that are left.
  const unlisted = devices.find((device) => namesOwnChannels(device) && !device.inputs && !device.outputs);
  devices.forEach((device, k) => {
    for (const side of SIDES) {
      const own = wiredIn(draft).flatMap((one) =>
        one.side === side && (one.channel.device ?? 0) === k ? one.channel : [],
      );
      const file = (field: string | undefined, entryOf: (channel: DraftChannel) => unknown) => {
        const entries = own
          .map((one) => [one.name ?? '', entryOf(one)])
          .filter(([, entry]) => entry !== undefined);
        if (field && entries.length > 0)
          device[field] = { ...(device[field] as object), ...Object.fromEntries(entries) };
      };
      file(mapField(device.driver, side), ({ wiring }) => wiring[device.driver]);
      if (namesOwnChannels(device) && device !== unlisted) file(side, () => ({}));
    }
    if (namesOwnChannels(device) && device !== unlisted && !device.outputs) device.inputs ??= {};
  });
  return plain({
    ...draft,
    inputs: draft.inputs.map(channelSettings),
    envelope: unlessEmpty(draft.envelope),
    disturbances: unlessEmpty(draft.disturbances.map(channelSettings)),
    outputs: draft.outputs.map(channelSettings),
    monitors: unlessEmpty(draft.monitors.map(channelSettings)),
    alpha: riskAs === 'alpha' ? draft.alpha : undefined,
    // An absent budget would quietly mean the default α, a far higher risk.
    riskBudget: riskAs === 'riskBudget' ? (draft.riskBudget ?? '') : undefined,
    // Labels that would lose a text are left as they are, which no check lets pass.
    meta: problemIn(labels) ? labels : metaOf(labels),
    labels: undefined,
    riskAs: undefined,
    showsLevels: undefined,
    shelved: undefined,
  });
}

function replaceDevices(draft: Draft, devices: DraftDevice[], grouped = devices.length > 1): void {
  const [first] = devices;
  const lists = namesOwnChannels(first) && { inputs: undefined, outputs: undefined };
  draft.bench = grouped ? { driver: 'group', devices } : { ...first, name: undefined, ...lists };
}

export function switchDriver(draft: Draft, driver: Driver, k = 0): void {
  const devices = devicesIn(draft);
  const old = devices[k];
  draft.shelved = devices.map((_, i) => ({ ...draft.shelved[i], ...(i === k && { [old.driver]: old }) }));
  const next = { ...(draft.shelved[k][driver] ?? blankBench(driver)), name: old.name };
  replaceDevices(draft, devices.with(k, next), draft.bench.driver === 'group');
}

export const addDevice = (draft: Draft): void =>
  replaceDevices(draft, [...devicesIn(draft), blankBench('modbus')]);

/** Its channels go to the first device, where they want an entry of their own. */
export function removeDevice(draft: Draft, k: number): void {
  for (const channel of channelsIn(draft)) {
    const { device = 0 } = channel;
    if (device === k) channel.wiring = blankWiring();
    channel.device = device === k ? 0 : device - Number(device > k);
  }
  draft.shelved = devicesIn(draft)
    .map((_, i) => draft.shelved[i] ?? {})
    .toSpliced(k, 1);
  replaceDevices(draft, devicesIn(draft).toSpliced(k, 1));
}
