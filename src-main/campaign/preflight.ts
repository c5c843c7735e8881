import { violates, type Campaign } from '../../shared/campaign.ts';
import { figure, quantity } from '../../shared/format.ts';
import type { Bench, BenchInfo, Reading } from '../bench/bench.ts';
import { Fault } from './fault.ts';
import { allowedDeviation, describeViolation, requireNumbers } from './supervisor.ts';

const READINGS = 5;

/** What is known of a bench before it is armed. */
export interface Preflight extends BenchInfo {
  rest: Reading;
  /** The median time that a reading takes. */
  roundTripMs: number;
  warnings: string[];
}

export function warningsFor(campaign: Campaign, { clock, watchdog }: BenchInfo, rest: Reading): string[] {
  const warnings = campaign.inputs.flatMap((input, i) =>
    Math.abs(rest.inputs[i] - input.safe) > allowedDeviation(input)
      ? `${input.name} reads ${quantity(rest.inputs[i], input.unit)}, not its safe value of ${quantity(input.safe, input.unit)}. ` +
        'Arming moves it there in one step. Check the unit and the safe point.'
      : [],
  );
  if (clock === 'real' && !watchdog)
    warnings.push(
      'This bench has no watchdog: if the computer or the cable fails, it keeps its last inputs and nothing sends it to its safe state.',
    );
  return warnings;
}

export function requireFitAtRest(campaign: Campaign, rest: Reading): void {
  requireNumbers(campaign, rest);
  if (violates(campaign.outputs, rest.outputs))
    throw new Fault(
      'unsafe-rest',
      `The bench is beyond a limit at rest: ${describeViolation(campaign, rest.outputs)}. Check the rig, the limit and its unit.`,
    );
}

/** Connects and reads, and moves nothing. Throws a `Fault` if the bench is not fit to be armed. */
export async function preflight(campaign: Campaign, bench: Bench): Promise<Preflight> {
  const info = await bench.open();
  const trips: number[] = [];
  let rest: Reading;
  do {
    const asked = performance.now();
    rest = await bench.get();
    trips.push(performance.now() - asked);
    requireFitAtRest(campaign, rest);
  } while (info.clock === 'real' && trips.length < READINGS);
  trips.sort((a, b) => a - b);
  if (info.clock === 'real' && 2 * trips[0] > campaign.samplePeriodMs)
    throw new Fault(
      'slow-link',
      `The link is too slow: a reading takes ${figure(trips[0], 2)} ms and a sample needs two such exchanges, ` +
        `but samplePeriodMs is ${campaign.samplePeriodMs}.`,
    );
  return {
    ...info,
    rest,
    roundTripMs: trips[trips.length >> 1],
    warnings: warningsFor(campaign, info, rest),
  };
}
