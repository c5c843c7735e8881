// The screens' labels for what a file calls by a key, and a terminal by a flag.
import type { Problem } from '../settings/problems.ts';
import type { ReadOptions } from '../settings/read-options.ts';
import { roleFacts, ROLES } from '../settings/roles.ts';

/** The labels of the fields that stand for the command line's reading options. */
export const optionLabels = {
  table: 'Table',
  encoding: 'Encoding',
  separator: 'Separator',
  decimal: 'Decimal sign',
  dateOrder: 'Dates',
  timeColumn: 'Time column',
  namesLine: 'Names on line',
  unitsLine: 'Units on line',
  firstDataLine: 'Data from line',
  samplePeriodMs: 'Period [ms]',
} satisfies Record<keyof ReadOptions, string>;

/** Settings that a message may name, and those whose label is not just their key in words. */
export const settingLabels: Record<string, string> = {
  meta: 'Labels',
  samplePeriodMs: 'Sample period',
  sectionSamples: 'Section length',
  initialSections: 'Initial sections',
  sections: 'Exploring sections',
  alpha: 'Risk α',
  riskBudget: 'Risk budget',
  holdOnly: 'Where sections end',
  maxStep: 'Max step',
  maxDeviation: 'Deviation',
  whenOff: 'When off',
  minHoldMs: 'Least hold',
  frozenSamples: 'Frozen after',
  targetRmse: 'Target RMSE',
  seedData: 'Earlier data',
  startFrom: 'Another unit’s model',
  envelope: 'Envelope',
  timeoutMs: 'Reply timeout',
  safeTimeoutMs: 'Time to go safe',
  settleMs: 'Settling after arming',
  retreatTimeoutMs: 'Retreat timeout',
  searchTimeoutMs: 'Search timeout',
  stopTimeoutMs: 'Stop timeout',
  plannerTimeoutMs: 'Planner timeout',
  watchdogTime: 'Watchdog time',
  writeFunction: 'Register writes',
  coilFunction: 'Coil writes',
  delayMs: 'Time between lines',
  cycleMs: 'Send every',
  staleMs: 'Stale after',
  setup: 'Set-up commands',
  others: 'Other signals',
  identity: 'Identity must contain',
  a2l: 'A2L file',
  dbc: 'DBC file',
  start: 'Start region',
  'start.min': 'Start from',
  'start.max': 'Start to',
  'start.maxStep': 'Start step',
  'trip.min': 'Trip below',
  'trip.max': 'Trip above',
  'plausible.min': 'Plausible from',
  'plausible.max': 'Plausible to',
  'rows.from': 'From row',
  'rows.to': 'Up to row',
  warmup: 'Warm-up rows',
  min: 'Minimum',
  max: 'Maximum',
  safe: 'Safe point',
};

/** Where a key's label depends on what it belongs to. */
const LABELS_WITHIN = new Map([
  ['outputs min', 'Lower limit'],
  ['outputs max', 'Upper limit'],
  ['disturbances min', 'Expected from'],
  ['disturbances max', 'Expected to'],
  ['bench safe', 'Safe commands'],
]);

const ONE: Record<string, string> = {
  ...Object.fromEntries(ROLES.map((role) => [role, roleFacts[role].noun])),
  envelope: 'Condition',
  devices: 'Device',
  seedData: 'Earlier data',
};

/** `within` is the top-level setting that the key belongs to. */
export function labelOf(key: string, within?: string | number): string {
  const own = LABELS_WITHIN.get(`${within} ${key}`);
  if (own) return own;
  if (Object.hasOwn(settingLabels, key)) return settingLabels[key];
  const words = key
    .replace(/Ms$/, '')
    .replace(/\./g, ' ')
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Such as "Input 1, Start from". */
export function placeInWords(path: Problem['path']): string {
  const parts: string[] = [];
  for (let i = 0; i < path.length; i++) {
    const [key, next] = [String(path[i]), path[i + 1]];
    const one = Object.hasOwn(ONE, key) ? ONE[key] : undefined;
    const joined = Object.hasOwn(settingLabels, `${key}.${next}`);
    if (typeof next === 'number') parts.push(`${one ?? labelOf(key)} ${next + 1}`);
    // A device's map has its channels by their names.
    else if (one && next !== undefined) parts.push(`${one} ${next}`.trim());
    else if (joined) parts.push(settingLabels[`${key}.${next}`]);
    else if (key !== 'bench' || path.length === 1) parts.push(labelOf(key, i <= 2 ? path[0] : undefined));
    if (typeof next === 'number' || one || joined) i++;
  }
  return parts.join(', ');
}
