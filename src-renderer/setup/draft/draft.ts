// From settings to a draft, and back.
import { tripLevels, type Limits } from '../../../shared/rig/limits.ts';
import { SIDES, type Side } from '../../../shared/settings/bench/devices.ts';
import { UNSCALED } from '../../../shared/settings/bench/link.ts';
import type { Meta } from '../../../shared/settings/meta.ts';
import { mapKeysOf, ROLES, type Role } from '../../../shared/settings/roles.ts';
import type { UnfinishedCampaign } from '../../../shared/settings/unfinished.ts';
import { metaOf, problemIn, rowsOf } from '../../ui/meta-rows.ts';
import { blankBench, blankRegister, neutral, USUAL_RISK } from './defaults.ts';
import { plain } from './paths.ts';
import { wiredIn } from './roles.ts';
import type { Draft, DraftBench, DraftChannel, DraftDevice, Driver, MapField } from './types.ts';

const blankWiring = () =>
  plain({ modbus: blankRegister, scpi: UNSCALED, xcp: UNSCALED, can: UNSCALED, opcua: UNSCALED });

export const blankChannel = (role: Role): DraftChannel => ({
  ...{ inputs: { start: {} }, outputs: { trip: {} }, disturbances: {}, monitors: { trip: {} } }[role],
  wiring: blankWiring(),
  device: 0,
});

export const blankDraft = (): Draft => ({
  ...draftOf(neutral),
  inputs: [blankChannel('inputs')],
  outputs: [blankChannel('outputs')],
});

/** The field of the bench that has an entry for each channel of this side. */
export function mapField(driver: Driver, side: Side): MapField | undefined {
  if (driver === 'simulator') return side === 'outputs' ? 'noise' : undefined;
  return driver === 'line' ? undefined : side;
}

const channelsIn = (draft: Draft): DraftChannel[] => ROLES.flatMap((role) => draft[role]);

export const devicesIn = ({ bench }: Pick<Draft, 'bench'>): DraftDevice[] =>
  bench.driver === 'group' ? bench.devices : [bench];

export const namesOwnChannels = ({ driver }: DraftDevice): boolean =>
  driver === 'line' || driver === 'simulator';

const takesTheRest = (device: DraftDevice) => namesOwnChannels(device) && !device.inputs && !device.outputs;

export function draftOf(settings: UnfinishedCampaign): Draft {
  const { meta, ...campaign } = plain(settings);
  const bench = campaign.bench as DraftBench;
  const devices = devicesIn({ bench });
  const keys = mapKeysOf(campaign);
  const rest = Math.max(0, devices.findIndex(takesTheRest));

  /** Takes the channel's entry out of its device's map. */
  function wiringOf(side: Side, key: string): Pick<DraftChannel, 'wiring' | 'device'> {
    const owner = devices.findIndex((device) => Object.hasOwn(device[side] ?? {}, key));
    const k = owner < 0 ? rest : owner;
    const device = devices[k];
    const take = (field?: MapField) => {
      const map = field && device[field];
      const entry = map && Object.hasOwn(map, key) ? map[key] : undefined;
      delete map?.[key];
      return entry;
    };
    const entry = take(mapField(device.driver, side));
    if (namesOwnChannels(device)) take(side);
    return {
      wiring: { ...blankWiring(), ...(entry !== undefined && { [device.driver]: entry }) },
      device: k,
    };
  }

  const channelsOf = (role: Role) =>
    (campaign[role] ?? []).map((channel, i): DraftChannel => {
      const { trip, ...fields } = channel as UnfinishedCampaign['outputs'][number];
      const levels = typeof trip === 'string' ? { max: trip } : tripLevels(channel as Limits);
      return {
        ...blankChannel(role),
        ...fields,
        ...(trip !== undefined && { trip: levels, tripWas: typeof trip }),
        ...wiringOf(role === 'inputs' ? role : 'outputs', keys[role][i]),
      };
    });

  return {
    riskBudget: USUAL_RISK,
    ...campaign,
    bench,
    method: campaign.method ?? neutral.method,
    inputs: channelsOf('inputs'),
    outputs: channelsOf('outputs'),
    disturbances: channelsOf('disturbances'),
    monitors: channelsOf('monitors'),
    envelope: campaign.envelope ?? [],
    labels: Array.isArray(meta) ? meta : rowsOf(meta as Meta | undefined),
    showsLevels: campaign.inputs.some(({ levels, minHoldMs }) => levels || minHoldMs !== undefined),
    shelved: [],
    riskAs: campaign.riskBudget === undefined ? 'alpha' : 'riskBudget',
  };
}

/** A bare number takes its side from the limits, so it will do only beyond the limit on the side that was typed. */
function tripOf({ trip, tripWas, min, max }: DraftChannel, role: Role) {
  if (tripWas === 'object') return trip;
  const { min: below, max: above } = trip ?? {};
  if (below === undefined && above === undefined) return undefined;
  const isAbove = (high: unknown, low: unknown) =>
    typeof high === 'number' && typeof low === 'number' && high > low;
  if (below === undefined && isAbove(above, role === 'monitors' ? -Infinity : max)) return above;
  return above === undefined && isAbove(min, below) ? below : trip;
}

const unlessEmpty = <Item>(list: Item[]) => (list.length > 0 ? list : undefined);

/** Not yet checked: a field may be missing, or hold text where a number belongs. */
export function settingsOf(edited: Draft): UnfinishedCampaign {
  const draft = plain(edited);
  const { riskAs, labels = [] } = draft;
  const devices = devicesIn(draft);
  const keys = mapKeysOf(draft);
  const channelsOf = (role: Role) =>
    draft[role].map((channel) => ({
      ...channel,
      trip: tripOf(channel, role),
      tripWas: undefined,
      wiring: undefined,
      device: undefined,
    }));
  // One device that names its own channels needs no list: it has all that are left.
  const unlisted = devices.find(takesTheRest);
  devices.forEach((device, k) => {
    for (const side of SIDES) {
      const own = wiredIn(draft).filter((one) => one.side === side && (one.channel.device ?? 0) === k);
      const file = (field: MapField | undefined, entryOf: (channel: DraftChannel) => unknown) => {
        const entries = own
          .map(({ role, i, channel }) => [keys[role][i], entryOf(channel)])
          .filter(([, entry]) => entry !== undefined);
        if (field && entries.length > 0) device[field] = { ...device[field], ...Object.fromEntries(entries) };
      };
      file(mapField(device.driver, side), ({ wiring }) => wiring[device.driver]);
      if (namesOwnChannels(device) && device !== unlisted) file(side, () => ({}));
    }
    if (namesOwnChannels(device) && device !== unlisted && !device.outputs) device.inputs ??= {};
  });
  return plain({
    ...draft,
    inputs: channelsOf('inputs'),
    envelope: unlessEmpty(draft.envelope),
    disturbances: unlessEmpty(channelsOf('disturbances')),
    outputs: channelsOf('outputs'),
    monitors: unlessEmpty(channelsOf('monitors')),
    alpha: riskAs === 'alpha' ? draft.alpha : undefined,
    // An absent budget would quietly mean the default α, a far higher risk.
    riskBudget: riskAs === 'riskBudget' ? (draft.riskBudget ?? '') : undefined,
    // Labels that would lose a text are left as they are, which no check lets pass.
    meta: problemIn(labels) ? labels : metaOf(labels),
    labels: undefined,
    riskAs: undefined,
    showsLevels: undefined,
    shelved: undefined,
  }) as UnfinishedCampaign;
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
