// One device of a draft: where its fields are, which channels it has, and as much of it as can be used so far.
import { deviceSchema, type Device } from '../../../shared/settings/bench/schema.ts';
import { deviceTitle, SIDES, type Side } from '../../../shared/settings/bench/devices.ts';
import { check } from '../../../shared/settings/problems.ts';
import { standInsOf, type DraftDevice } from './defaults.ts';
import { channelsIn, devicesIn, namesOwnChannels, type Draft, type DraftChannel } from './draft.ts';
import { channelLabel, channelTitle, fieldsUnder, type Field } from '../form/fields.ts';
import { plain, setAt, valueAt, type Path } from './paths.ts';
import { wiredIn } from './roles.ts';

export interface OwnChannel {
  side: Side;
  channel: DraftChannel;
  /** Of its entry in the device's map. */
  path: Path;
  /** For the eye, and for accessible names: "pressure" and "Output 1". */
  title: string;
  owner: string;
  /** Its name, or else something that no other channel is called. */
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
  const names = channelsIn(draft).map(({ name }) => name);
  return devicesIn(draft).map((device, k) => {
    const [path, owner] = grouped ? [['bench', 'devices', k], `Device ${k + 1}`] : [['bench'], ''];
    const channels = wiredIn(draft).flatMap(({ role, side, i, channel }) => {
      if ((channel.device ?? 0) !== k) return [];
      const { name } = channel;
      const [title, owner] = [channelTitle(channel, role, i), channelLabel(role, i)];
      const key = name && names.indexOf(name) === names.lastIndexOf(name) ? name : owner;
      return { side, channel, path: [role, i, 'wiring', device.driver], title, owner, key };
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

/** The device with the channels whose entries are complete. With `anywhere`, it needs no address yet. */
export function deviceSoFar({ device, channels }: Station, { anywhere = false } = {}): Device | undefined {
  const mapOf = (side: Side) =>
    namesOwnChannels(device)
      ? undefined
      : Object.fromEntries(
          channels
            .filter((one) => one.side === side)
            .map(({ key, channel }) => [key, channel.wiring[device.driver]]),
        );
  const standIns = anywhere && standInsOf(device.driver);
  const settings = plain({ ...device, inputs: mapOf('inputs'), outputs: mapOf('outputs'), ...standIns });
  for (const { path } of check(deviceSchema, settings).problems) {
    const entry = SIDES.some((side) => side === path[0]);
    const part = path.slice(0, entry ? (path[2] === 'readBack' ? 3 : 2) : 1);
    if ((entry || DISPENSABLE.includes(String(path[0]))) && valueAt(settings, part) !== undefined)
      setAt(settings, part, undefined);
  }
  return check(deviceSchema, plain(settings)).value;
}

/** From a place in the settings of `deviceSoFar` to its place in the draft. */
export function placeIn({ path: base, channels }: Station, path: Path): Path {
  const [side, key, ...rest] = path;
  const own = channels.find((one) => one.side === side && one.key === key);
  return own ? [...own.path, ...rest] : [...base, ...path];
}
