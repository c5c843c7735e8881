// A bench as a list of devices, whether it is a group or not.
import type { BenchSettings, Device } from './schema.ts';

export const SIDES = ['inputs', 'outputs'] as const;
export type Side = (typeof SIDES)[number];

export const driverLabels: Record<Device['driver'], string> = {
  simulator: 'Simulator',
  line: 'Line protocol',
  modbus: 'Modbus',
  scpi: 'SCPI',
  xcp: 'XCP',
  can: 'CAN',
  opcua: 'OPC UA',
};

export const devicesOf = (bench: BenchSettings): Device[] =>
  bench.driver === 'group' ? bench.devices : [bench];

export const deviceTitle = ({ name, driver }: Pick<Device, 'name' | 'driver'>, k: number): string =>
  name?.trim() || `Device ${k + 1} (${driverLabels[driver]})`;

/** Where a device's settings stand, for a message. */
export const devicePlace = (bench: BenchSettings, k: number): string =>
  bench.driver === 'group' ? `bench.devices[${k}]` : 'bench';

export const listsNothing = (device: Device): boolean => !device.inputs && !device.outputs;

/** The place of the device that has a channel, or −1. */
export function ownerOf(devices: Device[], side: Side, name: string): number {
  const k = devices.findIndex((device) => Object.hasOwn(device[side] ?? {}, name));
  return k >= 0 ? k : devices.findIndex(listsNothing);
}

/** A channel's name for a message, with its device if there are several. */
export function located(bench: BenchSettings, side: Side, name: string): string {
  if (bench.driver !== 'group') return name;
  const k = ownerOf(bench.devices, side, name);
  return `${name} on ${deviceTitle(bench.devices[k], k)}`;
}

/** Whether arming does more than go to the safe point. */
export function switchesOn(device: Device): boolean {
  if (device.driver === 'line' || device.driver === 'simulator') return true;
  return device.driver === 'scpi' ? device.arm.length > 0 : device.enable !== undefined;
}

/** A device that only measures has no safe state. */
export function onlyMeasures(device: Device): boolean {
  if (switchesOn(device) || (device.driver === 'scpi' && device.safe.length > 0)) return false;
  return Object.keys(device.inputs ?? {}).length === 0;
}
