// Most devices cannot name their channels, so their maps are checked against the campaign instead.
import { isRtu } from './modbus.ts';
import type { Device } from './schema.ts';
import { usesOf, type SignalSettings } from './signals.ts';
import { devicesOf, deviceTitle, listsNothing, ownerOf, SIDES, type Side } from './devices.ts';
import { checkModbus, overlapText } from './modbus-checks.ts';
import type { Campaign } from '../campaign.ts';
import { under, type Complain } from '../problems.ts';
import { mapKeysOf, ROLES } from '../roles.ts';
import { eachSound, forSound, ifSound } from '../sound.ts';

export type Channels = Record<Side, { name: string; min?: number; max?: number }[]> & {
  /** The channels that no device has. */
  computed: string[];
};

function channelsFor(campaign: Campaign): Channels {
  const channels: Channels = { inputs: [], outputs: [], computed: [] };
  const keys = mapKeysOf(campaign);
  for (const role of ROLES)
    forSound<Partial<Campaign['outputs'][number]>>(campaign[role], (channel, i) => {
      const name = keys[role][i];
      // A disturbance's range is no limit, which its register would have to reach beyond.
      const limits = role !== 'disturbances' && ifSound(() => ({ min: channel.min, max: channel.max }));
      if (channel.formula !== undefined) channels.computed.push(name);
      else channels[role === 'inputs' ? role : 'outputs'].push({ name, ...limits });
    });
  return channels;
}

function checkSignals(device: SignalSettings, complain: Complain): void {
  const uses = usesOf(device);
  for (const use of uses) {
    const first = uses.find(({ signal }) => signal === use.signal)!;
    if (first !== use && first.written && (use.written || use.path[0] === 'outputs'))
      complain(use.path, overlapText(first.path.slice(0, -1), true));
  }
  if (device.enable && device.enable.on === device.enable.off)
    complain(['enable', 'off'], 'must differ from the on value');
}

function checkDevice(device: Device, channels: Channels, complain: Complain): void {
  for (const side of SIDES) {
    const names = channels[side].map(({ name }) => name);
    for (const name of Object.keys(device[side] ?? {}))
      if (channels.computed.includes(name)) complain([side, name], 'has a formula, so no device reads it');
      else if (!names.includes(name))
        complain([side, name], `is not among the campaign's ${side}, which are: ${names.join(', ')}`);
  }
  if (device.driver === 'line' || device.driver === 'simulator') return;
  if (device.driver === 'scpi') {
    if (device.arm.length > 0 && device.safe.length === 0)
      complain(['safe'], 'needs a command that undoes the arming commands');
    return;
  }
  if (device.watchdogTime && !device.heartbeat)
    complain(['heartbeat'], 'is missing: the watchdog time needs it', {
      brief: 'the watchdog time needs it',
    });
  if (device.driver === 'modbus') checkModbus(device, channels, complain);
  else checkSignals(device, complain);
}

/** Only Modbus has addresses within a link. */
function checkSharing(device: Device, other: Device, title: string, complain: Complain): void {
  if (device.driver !== 'modbus' || other.driver !== 'modbus')
    return complain(['address'], `is also that of ${title}; only Modbus units can share a link`);
  if (device.unitId === other.unitId) complain(['unitId'], `is also that of ${title}, on the same link`);
  const same = `must be as for ${title}, on the same link`;
  if (isRtu(device) !== isRtu(other)) complain(['framing'], same);
  for (const key of ['baudRate', 'parity', 'stopBits'] as const)
    if (isRtu(device) && device[key] !== other[key]) complain([key], same);
}

function checkMember(devices: Device[], k: number, complain: Complain): void {
  const device = devices[k];
  forSound(devices.slice(0, k), (other, j) => {
    const title = deviceTitle(other, j);
    if (title === deviceTitle(device, k)) complain(['name'], 'already names another device');
    if (listsNothing(device) && listsNothing(other))
      complain(
        ['inputs'],
        `is missing: ${title} lists no channels either, and only one device can take the rest`,
      );
    ifSound(
      () =>
        'address' in device &&
        'address' in other &&
        device.address === other.address &&
        checkSharing(device, other, title, complain),
    );
    for (const side of SIDES)
      for (const name of Object.keys(device[side] ?? {}))
        if (Object.hasOwn(other[side] ?? {}, name))
          complain([side, name], `is on ${title} too; a channel belongs to exactly one device`);
  });
}

/** Paths are relative to the campaign's `bench`. */
export function checkBenchMap(campaign: Campaign, complain: Complain): void {
  const [{ bench }, channels] = [campaign, channelsFor(campaign)];
  const devices = devicesOf(bench);
  for (const side of SIDES)
    for (const { name } of channels[side]) {
      if (ownerOf(devices, side, name) >= 0) continue;
      if (bench.driver === 'group') complain(['devices'], `has no device with "${name}" among its ${side}`);
      else complain([side, name], `is missing: each of the campaign's ${side} needs an entry`);
    }
  if (bench.driver !== 'group') return checkDevice(bench, channels, complain);
  forSound(devices, (device, k) => {
    const own = under(complain, 'devices', k);
    eachSound(
      () => checkMember(devices, k, own),
      () => checkDevice(device, channels, own),
    );
  });
}
