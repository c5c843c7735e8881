// How the screens put things.
import type { Device } from '../settings/bench/schema.ts';
import { hasLimit, type Limits } from '../rig/limits.ts';
import { alphaOf, type Campaign } from '../settings/campaign.ts';
import { deviceTitle, driverLabels } from '../settings/bench/devices.ts';
import { timed } from '../formats/findings.ts';
import { duration, exact, figure } from './format.ts';
import type { SectionKind } from '../formats/journal.ts';
import type { Status } from '../api/views.ts';

export type AnyStatus = Status | 'paused' | 'stopping' | 'ending';

export const statusLabels: Record<AnyStatus, string> = {
  running: 'Running',
  paused: 'Paused',
  stopping: 'Stopping',
  ending: 'Ending',
  finished: 'Finished',
  stopped: 'Stopped',
  emergency: 'Emergency stop',
  failed: 'Failed',
  crashed: 'Cut off',
  damaged: 'Damaged',
};

export const kindLabels: Record<SectionKind, string> = {
  initial: 'Initial',
  explore: 'Exploring',
  retreat: 'Retreat',
  hold: 'Hold',
  pause: 'Pause',
  home: 'Back to the safe point',
  manual: 'By hand',
  verify: 'Verifying',
  reference: 'Reference move',
  'way-out': 'Way out',
};

export const KNOWN_SAFE = 'Moves known to be safe';

export const COVERAGE =
  'The share of random moves, over the whole input range and within any envelope, that the model is 95% sure are safe. ' +
  'It levels off below 100% because the rest would cross a limit or come too near one, and is never run.';

export const FREE_RUN =
  'In a free run the model predicts from the inputs alone, and is never corrected by a reading.';

export const NO_VALUE = 'no value';

interface Named {
  name: string;
  unit?: string;
}

export const axisTitle = ({ name, unit }: Named): string => (unit ? `${name} [${unit}]` : name);

export const percent = (share: number, digits = 3): string => `${figure(100 * share, digits)}%`;

/** The chance of staying safe, with enough digits to show the risk. */
export function chanceSafe(risk: number): string {
  if (risk < 1e-6) return '> 99.9999%';
  return `${(100 * (1 - risk)).toFixed(Math.max(1, Math.ceil(-Math.log10(risk)) - 1))}%`;
}

export function limitsText({ min, max, unit }: Limits & { unit?: string }): string {
  if (min !== undefined && max !== undefined) return `${exact(min)} to ${exact(max, unit)}`;
  if (max !== undefined) return `at most ${exact(max, unit)}`;
  return min === undefined ? 'no limit' : `at least ${exact(min, unit)}`;
}

export function riskInWords(campaign: Campaign): string {
  const { outputs, sections, riskBudget } = campaign;
  const limited = outputs.filter(hasLimit);
  if (sections === 0) return 'Only the initial sections will run, within the start region.';
  if (limited.length === 0) return 'No output has a limit, so the whole range will be explored.';
  const [{ min, max, unit }] = limited;
  const what =
    limited.length > 1 || (min !== undefined && max !== undefined) ? 'a limit' : exact(max ?? min ?? 0, unit);
  const expected = riskBudget ?? alphaOf(campaign) * sections;
  if (expected < 1 || riskBudget)
    return `The chance that any of the ${sections} sections crosses ${what} is at most ${percent(expected, 2)}.`;
  return `About ${Math.floor(expected)} of ${sections} sections may cross ${what}.`;
}

/** Without retreats, holds and the way home. */
export function benchTimeInWords(campaign: Campaign): string {
  const { initialSections, sections, sectionSamples, samplePeriodMs, settleMs = 0 } = timed(campaign);
  const time = duration((settleMs + (initialSections + sections) * sectionSamples * samplePeriodMs) / 1000);
  // Sections of no given length grow with the settling time that is found.
  return `${campaign.sectionSamples ? 'about' : 'at least'} ${time}`;
}

export const deviceText = (device: Device): string =>
  device.driver === 'simulator'
    ? `Simulator (${device.plant})`
    : `${driverLabels[device.driver]}, ${device.address}`;

export const benchText = ({ bench }: Campaign): string =>
  bench.driver === 'group' ? bench.devices.map(deviceTitle).join(', ') : deviceText(bench);

/** To follow a file's name. `to` is excluded. */
export function rowsInWords(from = 0, to?: number): string {
  if (to !== undefined) return `, rows ${from} to ${to - 1}`;
  return from > 0 ? `, from row ${from}` : '';
}

export const dateText = (iso?: string): string =>
  iso ? new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }) : '–';
