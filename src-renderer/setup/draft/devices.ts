// One device of a draft: where its fields are, which channels it has, and as much of it as can be used so far.
import { deviceTitle, SIDES, type Side } from '../../../shared/settings/bench/devices.ts';
import { deviceSchema, type Device } from '../../../shared/settings/bench/schema.ts';
import { check, valueAt, type Path, type Problem } from '../../../shared/settings/problems.ts';
import { channelLabel, mapKeysOf } from '../../../shared/settings/roles.ts';
import { channelTitle, fieldsUnder, type Field } from '../form/fields.ts';
import { devicesIn, mapField, namesOwnChannels } from './draft.ts';
import { plain, setAt } from './paths.ts';
import { wiredIn } from './roles.ts';
import type { Draft, DraftChannel, DraftDevice } from './types.ts';

export interface OwnChannel {
  side: Side;
  channel: DraftChannel;
  /** Of its entry in the device's map. */
  path: Path;
  /** For the eye, and for accessible names: "pressure" and "Output 1". */
  title: string;
  owner: string;
  /** What the map files it under. */
  key: string;
}

export interface Station {
  k: number;
  device: DraftDevice;
  path: Path;
  title: string;
  /** Goes before accessible names. Empty for a bench's only device. */
  owner: string;
  channels: OwnChannel[];
  field(key: string, label: string, more?: Partial<Field>): Field;
}

export function stationsOf(draft: Draft): Station[] {
  const grouped = draft.bench.driver === 'group';
  const keys = mapKeysOf(draft);
  return devicesIn(draft).map((device, k) => {
    const [path, owner] = grouped ? [['bench', 'devices', k], `Device ${k + 1}`] : [['bench'], ''];
    const channels = wiredIn(draft).flatMap(({ role, side, i, channel }) => {
      if ((channel.device ?? 0) !== k) return [];
      const [title, owner] = [channelTitle(channel, role, i), channelLabel(role, i)];
      return { side, channel, path: [role, i, 'wiring', device.driver], title, owner, key: keys[role][i] };
    });
    const field: Station['field'] = (key, label, more) =>
      fieldsUnder(path, '')(key, label, { name: owner ? `${owner} ${label}` : undefined, ...more });
    return { k, device, path, title: grouped ? deviceTitle(device, k) : 'Bench', owner, channels, field };
  });
}

/** The title of a panel that is about one device. */
export const titled = ({ owner, title }: Station, what: string): string =>
  owner ? `${title}: ${what.replace(/^[A-Z][a-z]/, (start) => start.toLowerCase())}` : what;

/** These are left out while they are incomplete. Anything else that is wrong leaves no device. */
const DISPENSABLE = ['enable', 'heartbeat', 'watchdogTime', 'trip', 'others', 'arm', 'safe', 'watchdog'];

/** The device with the channels whose entries are complete. Else, what it lacks, by its place in the settings. */
export function deviceSoFar({ device, channels, path: base }: Station): {
  device?: Device;
  obstacles: Problem[];
} {
  const mapOf = (side: Side) =>
    namesOwnChannels(device)
      ? undefined
      : Object.fromEntries(
          channels
            .filter((one) => one.side === side)
            .map(({ key, channel }) => [key, channel.wiring[device.driver]]),
        );
  const settings = plain({ ...device, inputs: mapOf('inputs'), outputs: mapOf('outputs') });
  for (const { path } of check(deviceSchema, settings).problems) {
    const entry = SIDES.some((side) => side === path[0]);
    const part = path.slice(0, entry ? (path[2] === 'readBack' ? 3 : 2) : 1);
    if ((entry || DISPENSABLE.includes(String(path[0]))) && valueAt(settings, part) !== undefined)
      setAt(settings, part, undefined);
  }
  const { value, problems } = check(deviceSchema, plain(settings));
  return {
    device: value,
    obstacles: problems.map((problem) => ({ ...problem, path: [...base, ...problem.path] })),
  };
}

/** A place in the settings is the same in the draft, but for an entry of a device's map, which is with its channel. */
export function placeInDraft(stations: Station[], path: Path): Path {
  const station = stations.find(({ path: base }) => base.every((key, n) => key === path[n]));
  const [field, key, ...within] = path.slice(station?.path.length);
  const own = station?.channels.find(
    (one) => one.key === key && field === mapField(station.device.driver, one.side),
  );
  return own ? [...own.path, ...within] : path;
}
