// What the form holds before the user has said anything. Nothing that bears on safety is guessed.
import { UNSCALED } from '../../../shared/settings/bench/link.ts';
import { deviceSchema } from '../../../shared/settings/bench/schema.ts';
import { campaignSchema } from '../../../shared/settings/campaign.ts';
import type { DraftDevice, Driver } from './types.ts';

/** Valid settings that say nothing: they stand in for the rest while one part is checked alone. */
export const neutral = campaignSchema.parse({
  format: 1,
  name: 'New campaign',
  bench: { driver: 'simulator', plant: 'stand-in' },
  samplePeriodMs: 100,
  inputs: [{ name: '(input)', min: 0, max: 1, safe: 0, start: { min: 0, max: 1 } }],
  outputs: [{ name: '(output)' }],
  sections: 100,
});

/** What a driver cannot do without. They are there only to draw the schema's defaults out. */
const STAND_INS: Record<Exclude<Driver, 'simulator'>, object> = {
  line: { address: 'COM1' },
  modbus: { address: 'COM1' },
  scpi: { address: 'COM1' },
  xcp: { address: 'udp://host:1', a2l: '-' },
  can: { address: 'COM1', dbc: '-', bitRate: 500_000 },
  opcua: { address: 'opc.tcp://host' },
};

export const standInsOf = (driver: Driver): object => (driver === 'simulator' ? {} : STAND_INS[driver]);

export function blankBench(driver: Driver): DraftDevice {
  if (driver === 'simulator') return { driver, plant: 'stand-in' };
  const map = driver === 'line' ? {} : { inputs: {}, outputs: {} };
  const emptied = Object.keys(STAND_INS[driver]).map((key) => [key, undefined]);
  return { ...deviceSchema.parse({ driver, ...STAND_INS[driver], ...map }), ...Object.fromEntries(emptied) };
}

export const blankRegister = {
  table: 'holding',
  type: 'uint16',
  wordOrder: 'high-first',
  ...UNSCALED,
} as const;
export const USUAL_RISK = 0.05;
