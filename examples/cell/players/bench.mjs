import { players } from './devices.mjs';
import { Rail } from './rail.mjs';

/** Plays each device at the port of its address, or with `anyPorts` at a free one. Gives the bench as it is then. */
export async function playBench(settings, { anyPorts = false } = {}) {
  const [bench, rail, played] = [structuredClone(settings), new Rail(), []];
  for (const device of bench.devices ?? [bench]) {
    const { port, protocol } = new URL(device.address);
    played.push(await players[device.driver](rail, anyPorts ? 0 : Number(port), protocol));
    device.address = played.at(-1).address;
  }
  return { bench, rail, close: () => Promise.all(played.map(({ close }) => close())) };
}
