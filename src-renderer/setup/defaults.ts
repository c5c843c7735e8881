// What the form holds before the user has said anything. Nothing that bears on safety is guessed.
import { benchSchema, type BenchSettings } from '../../shared/bench-settings.ts';
import { campaignSchema } from '../../shared/campaign.ts';

export type Driver = BenchSettings['driver'];
export type DraftBench = { driver: Driver; address?: string; [key: string]: unknown };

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

export function blankBench(driver: Driver): DraftBench {
  if (driver === 'simulator') return { ...neutral.bench };
  const map = driver === 'line' ? {} : { inputs: {}, outputs: {} };
  // The address is there only to draw the schema's defaults out.
  return { ...benchSchema.parse({ driver, address: 'COM1', ...map }), address: undefined };
}

export const unscaled = { scale: 1, offset: 0 };
export const blankRegister = { table: 'holding', type: 'uint16', wordOrder: 'high-first', ...unscaled };
export const USUAL_RISK = 0.05;
