// The service's messages are written for a terminal, and name a file's keys and flags. A screen has fields instead.
import { RIG_CHANGED_OFFER } from '../../shared/wording/questions.ts';
import type { Problem } from '../../shared/settings/problems.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';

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

/** Settings whose field's label is not just their key in words. */
const LABELS: Record<string, string> = {
  samplePeriodMs: 'Sample period',
  sectionSamples: 'Section length',
  maxDeviation: 'Deviation',
  minHoldMs: 'Least hold',
  frozenSamples: 'Frozen after',
  targetRmse: 'Target RMSE',
  seedData: 'Earlier data',
  startFrom: 'Another unit’s model',
  timeoutMs: 'Reply timeout',
  safeTimeoutMs: 'Time to go safe',
  settleMs: 'Settling after arming',
  start: 'Start region',
  'start.min': 'Start from',
  'start.max': 'Start to',
  'start.maxStep': 'Start step',
  'rows.from': 'From row',
  'rows.to': 'Up to row',
  warmup: 'Warm-up rows',
  min: 'Minimum',
  max: 'Maximum',
  safe: 'Safe point',
};
const ONE: Record<string, string> = {
  inputs: 'Input',
  outputs: 'Output',
  disturbances: 'Disturbance',
  monitors: 'Monitor',
  envelope: 'Condition',
  devices: 'Device',
  seedData: 'Earlier data',
};

function labelOf(key: string): string {
  if (Object.hasOwn(LABELS, key)) return LABELS[key];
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
    const joined = Object.hasOwn(LABELS, `${key}.${next}`);
    if (typeof next === 'number') parts.push(`${one ?? labelOf(key)} ${next + 1}`);
    // A device's map has its channels by their names.
    else if (one && next !== undefined) parts.push(`${one} ${next}`.trim());
    else if (joined) parts.push(LABELS[`${key}.${next}`]);
    else if (key !== 'bench' || path.length === 1) parts.push(labelOf(key));
    if (typeof next === 'number' || one || joined) i++;
  }
  return parts.join(', ');
}

const PATH =
  /(?<=^|[:;] )(?:inputs|outputs|disturbances|monitors|envelope|bench|seedData|advanced|campaign|grid|read|rows|device)(?:\[\d+\]|\.(?!json|csv|txt|xlsx|mat\b)\w+)+(?=[ :])/g;
const KEYS =
  /(?<=^|\s)(?:"(start(?:\.\w+)?|[a-z][A-Za-z]*(?:Ms|Sections|Data|From|Function|Rmse|Off))"|(maxDeviation|frozenSamples|maxStep|warmup(?= must)))(?=[\s.,;]|$)/g;

function lineOnScreen(line: string): string {
  // A mistake in a file is mended in that file, by its own keys.
  if (/\.jsonl?, line \d+/.test(line)) return line;
  return line
    .replace(PATH, (path) =>
      placeInWords(
        path
          .replace(/^campaign\./, '')
          .split(/[.[\]]+/)
          .filter(Boolean)
          .map((key) => (/^\d+$/.test(key) ? Number(key) : key)),
      ),
    )
    .replace(KEYS, (_, quoted?: string, bare?: string) => `“${labelOf(quoted ?? bare ?? '')}”`)
    .replace(` ${RIG_CHANGED_OFFER}`, '')
    .replace(/(?<=--time-column to )""/g, '“none”')
    .replace(/(?<=--date-order to )(dmy|mdy)/, (order) => (order === 'dmy' ? '“day first”' : '“month first”'))
    .replace(/(?<=^|\s)--([a-z-]+)/g, (flag, name: string) => {
      const label =
        optionLabels[name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) as keyof ReadOptions];
      return label ? `“${label}”` : flag;
    });
}

export const onScreen = (text: string): string => text.split('\n').map(lineOnScreen).join('\n');
