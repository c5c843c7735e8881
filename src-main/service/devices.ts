// What set-up and the terminal ask about a device besides its readings: its signals, and what it needs from the user.
import type { BenchSettings, Device } from '../../shared/settings/bench/schema.ts';
import type { OpcUaSettings } from '../../shared/settings/bench/signals.ts';
import type { Choices, Need } from '../../shared/api/commissioning.ts';
import { devicesOf } from '../../shared/settings/bench/devices.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { readA2l } from '../bench/catalogs/a2l.ts';
import { choicesIn } from '../bench/catalogs/catalog.ts';
import { readDbc } from '../bench/catalogs/dbc.ts';
import { browseServer, needFor } from '../bench/opcua/transport.ts';

export { givePassword } from '../bench/opcua/access.ts';
export { trustServer } from '../bench/opcua/transport.ts';

/** The signals of an A2L or a DBC file, told apart by the ending of its name. */
export async function signalsInFile(file: string, search: string, most?: number): Promise<Choices> {
  if (!/\.(a2l|dbc)$/i.test(file)) throw new InputError(`${file}: the name must end in .a2l or .dbc`);
  return choicesIn(await (/a2l$/i.test(file) ? readA2l(file) : readDbc(file)), search, most);
}

export async function listSignals(device: Device, search: string, under: string): Promise<Choices> {
  if (device.driver === 'xcp') return choicesIn(await readA2l(device.a2l), search);
  if (device.driver === 'can') return choicesIn(await readDbc(device.dbc), search);
  if (device.driver !== 'opcua') throw new InputError('This kind of device has no list of signals.');
  return { choices: await browseServer(device, under), more: 0 };
}

/** A server that cannot be reached needs nothing, unless it `mustAnswer`: connecting will say what is wrong. */
export async function listNeeds(
  bench: BenchSettings,
  { mustAnswer = false } = {},
): Promise<{ device: OpcUaSettings; need: Need }[]> {
  const asking = devicesOf(bench).map(async (device) => {
    if (device.driver !== 'opcua') return [];
    const need = await (mustAnswer ? needFor(device) : needFor(device).catch(() => undefined));
    const own = { ...device, name: undefined };
    return need ? [{ device: own, need }] : [];
  });
  return (await Promise.all(asking)).flat();
}
