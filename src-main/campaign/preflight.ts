import { violates } from '../../shared/rig/limits.ts';
import { allowedDeviation, type Campaign } from '../../shared/settings/campaign.ts';
import { plausibleWarnings } from '../../shared/settings/channel-checks.ts';
import { devicesOf, located, switchesOn } from '../../shared/settings/bench/devices.ts';
import { exact, figure } from '../../shared/wording/format.ts';
import { inputText } from '../../shared/wording/readings.ts';
import type { Bench, BenchInfo, Reading } from '../bench/bench.ts';
import { atRest } from '../bench/meter.ts';
import { sharpenTimers, timersLateMs } from '../bench/timers.ts';
import { quantile } from '../numerics/vectors.ts';
import { Fault } from './fault.ts';
import { excursionsIn, gapsIn, longestGap } from './gaps.ts';
import { goSafe } from './going-safe.ts';
import { describeNoValue, describeViolation, requireMeasurement, requireNoTrip } from './supervisor.ts';

const READINGS = 5;

/** What is known of a bench before it is armed. */
export interface Preflight extends BenchInfo {
  rest: Reading;
  /** The median time that a reading takes. */
  roundTripMs: number;
  warnings: string[];
}

export function warningsFor(campaign: Campaign, info: BenchInfo, rest: Reading): string[] {
  const { clock, watchdog, wayOut, enabled, unguarded, switchedOn } = info;
  const warnings = campaign.inputs.flatMap((input, i) =>
    Math.abs(rest.inputs[i] - input.safe) > allowedDeviation(input)
      ? `${located(campaign.bench, 'inputs', input.name)} reads ${inputText(rest.inputs[i], input)}, not its safe value of ${exact(input.safe, input.unit)}. ` +
        'Arming moves it there in one step. Check the unit and the safe point.'
      : [],
  );
  for (const { words } of excursionsIn(campaign, rest)) warnings.push(words);
  for (const channel of gapsIn(campaign, { ...rest, missing: [] }))
    warnings.push(
      `${describeNoValue(campaign, channel, rest)}. A run ends if this lasts for more than ${longestGap(campaign)} samples.`,
    );
  warnings.push(...plausibleWarnings(campaign), ...(info.warnings ?? []));
  if (clock === 'real' && !watchdog)
    for (const device of unguarded ?? ['This bench'])
      warnings.push(
        `${device} has no watchdog: if the computer or the cable fails, it keeps its last inputs and nothing sends it to its safe state.`,
      );
  if (clock === 'real' && timersLateMs() > 0)
    warnings.push(
      `This computer's timers tick only every ${timersLateMs()} ms, or it is very busy. Samples keep their times, at the cost of processor time, but cyclic CAN frames may be that late.`,
    );
  for (const device of enabled ? (switchedOn ?? ['The bench']) : [])
    warnings.push(`${device} is switched on already. It will be switched off before it is armed.`);
  if (wayOut.safeState === 'sent')
    warnings.push(`The safe state of this bench can only be sent, not confirmed: ${wayOut.detail}.`);
  if (wayOut.safeState === 'safe-point')
    warnings.push(
      wayOut.detail
        ? `Part of this bench will only ever be at its safe point. ${wayOut.detail}.`
        : 'Nothing in the settings switches this bench off: it will only ever be at its safe point.',
    );
  return warnings;
}

/** A rig that has yet to settle is held only to its trip levels. */
export function requireFitAtRest(campaign: Campaign, rest: Reading): void {
  requireMeasurement(campaign, rest);
  if (campaign.settleMs) return requireNoTrip(campaign, rest);
  if (violates(campaign.outputs, rest.outputs))
    throw new Fault(
      'unsafe-rest',
      `The bench is beyond a limit at rest: ${describeViolation(campaign, rest.outputs)}. Check the rig, the limit and its unit.` +
        ' A rig that is within its limits only once it is switched on needs settleMs.',
    );
  requireNoTrip(campaign, rest);
}

/** Reads a bench that has been opened, and moves nothing. Throws a `Fault` if it is not fit to be armed. */
export async function preflight(campaign: Campaign, bench: Bench, info: BenchInfo): Promise<Preflight> {
  if (info.clock === 'real') await sharpenTimers();
  const trips: number[] = [];
  let rest: Reading;
  do {
    const asked = performance.now();
    rest = atRest(campaign, await bench.get());
    trips.push(performance.now() - asked);
    requireFitAtRest(campaign, rest);
  } while (info.clock === 'real' && trips.length < READINGS);
  const quickest = Math.min(...trips);
  if (info.clock === 'real' && 2 * quickest > campaign.samplePeriodMs)
    throw new Fault(
      'slow-link',
      `The link${bench.slowest ? ` to ${bench.slowest}` : ''} is too slow: a reading takes ${figure(quickest, 2)} ms and a sample needs two such exchanges, ` +
        `but samplePeriodMs is ${campaign.samplePeriodMs}.`,
    );
  return {
    ...info,
    rest,
    roundTripMs: quantile(trips, 0.5),
    warnings: warningsFor(campaign, info, rest),
  };
}

/** The last step before arming: the safe sequence, then the bench as it is now, since a prompt may have stood for minutes. */
export async function tryWayOut(campaign: Campaign, bench: Bench): Promise<Preflight> {
  const info = await bench.open();
  const outcome = await goSafe(bench, { beforeArming: true });
  if (outcome.safeState === 'unconfirmed')
    throw new Fault(
      'no-way-out',
      `Nothing was armed, because the bench did not confirm its safe state in a trial. ${outcome.detail} If the rig is on, make it safe by hand.`,
    );
  return preflight(campaign, bench, { ...info, enabled: false });
}

/** What `preflight` leaves untried, because it would move the rig. */
export function untried({ bench }: Campaign, { clock, watchdog }: BenchInfo): string[] {
  if (clock === 'step') return [];
  const switches = devicesOf(bench).some(switchesOn);
  return [
    'the safe sequence and its read-back, which a run tries before it arms',
    'writing the inputs',
    ...(switches ? ['switching on'] : []),
    ...(watchdog ? ['the watchdog'] : []),
  ];
}
