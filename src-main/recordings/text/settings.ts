// What a header says about all of the data: its period, and the marks for "no value".
import { scaleOf, baseOf } from '../../../shared/rig/units.ts';
import type { Beat } from '../recording.ts';
import { millisecondsOf } from '../spacing.ts';
import { isText, type Line } from './lines.ts';
import { numberOf, type Cell } from './numbers.ts';
import { secondsOf } from './stamps.ts';

export interface Setting {
  line: number;
  /** In lower case, and with nothing but its letters. */
  key: string;
  value: string;
  /** From brackets in the key, or else whatever the next cell holds. */
  unit: string;
}

const OF_SAMPLES = '(?:sampl(?:e|ing)|scan|log(?:ging)?|record(?:ing)?|storage|acq(?:uisition)?|abtast|mess)';
const PERIOD = new RegExp(
  `^(?:${OF_SAMPLES}(?:intervall?|period|periode|time|zeit)|(?:[xt]|time)?(?:increment|incr?|intervall?)|(?:delta|d)t|deltax|ts|(?:h|time)resolution|timestep)$`,
);
const RATE = new RegExp(`^(?:${OF_SAMPLES}(?:rate|freq(?:uency|uenz)?)|fs)$`);
const START = /^(?:[xt]?start|[xt]0|xzero|xorigin|hoffset)$/;
/** These name the mark itself, so any number may follow. */
const MISSING =
  /^(?:missing|nodata|novalue|invalid|null|nan|fill|error|bad)(?:data)?(?:value|mark(?:er)?|indicator)$|^nodata$/;
/** These name a state, so the number must be one that no reading is likely to be. */
const STATE =
  /(?:over|under)(?:range|load|flow|data|value)?$|burn(?:out)?|illegal|invalid|error|missing|skip/;
const UNLIKELY = /^-?(?:9{3,}\d?(?:\.\d+)?|3276[5-8]|6553[3-5]|\d{8,}|[\d.]+e\+\d+)$/;

export const keyOf = (cell: Cell): string =>
  `${cell}`
    .toLowerCase()
    .replace(/[[(].*?[\])]/g, '')
    .replace(/(?<=^\W*[xt])0/, '\0')
    .replace(/[^\p{L}\0]/gu, '')
    .replace('\0', '0');

/** `key: value` and `key = value` within a cell, and a key with its value in the next cell. */
export function settingsIn(lines: Line[]): Setting[] {
  return lines.flatMap(({ number, cells }) =>
    cells.flatMap((cell, i): Setting[] => {
      if (!isText(cell)) return [];
      const inner = /^([^:=]+?)\s*[:=]\s*(\S.*)$/.exec(`${cell}`);
      const [key, value, next] = inner
        ? [inner[1], inner[2], cells[i + 1]]
        : [`${cell}`, cells[i + 1], cells[i + 2]];
      const unit = /[[(](.*?)[\])]/.exec(key)?.[1] ?? `${next ?? ''}`;
      return (value ?? '') === '' ? [] : [{ line: number, key: keyOf(key), value: `${value}`, unit }];
    }),
  );
}

/** A setting has no table to tell its decimal mark: 1,000 is a thousand, and 0,5 a half. */
function numberIn(text: string): number {
  const value = numberOf(text, '.');
  return Number.isNaN(value) ? numberOf(text, ',') : value;
}

/** The number, and the unit wherever it stands. Some scopes put the channel's name in front. */
function amountOf({ value, unit }: Setting): [number, string] {
  const [, digits = '', behind] =
    /^(?:[a-z]\w*:)?([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*([^\d\s:].*)?$/i.exec(value) ?? [];
  return [numberIn(digits), behind ?? unit];
}

/** The hertz in a unit of rate. */
function hertzIn(unit: string): number | undefined {
  const [base, power] = baseOf(unit.replace(/(?:Sa?(?:mples)?\/s(?:ec)?|sps|1\/s|hz)$/i, 'Hz'));
  return base === 'Hz' ? 10 ** power : undefined;
}

function periodIn(setting: Setting): { step: number; assumed?: string } | undefined {
  const { key, value } = setting;
  const isRate = RATE.test(key);
  if (!isRate && !PERIOD.test(key)) return undefined;
  // "Sample time" may be the time of day.
  if (/^\d+:\d\d:\d\d/.test(value)) return /time|zeit/.test(key) ? undefined : { step: secondsOf(value) };
  const [amount, unit] = amountOf(setting);
  const [seconds, hertz] = [scaleOf(unit), hertzIn(unit)];
  if (seconds || hertz) return { step: seconds ? amount * seconds : 1 / (amount * hertz!) };
  if (value.endsWith(unit) && unit !== '' && isText(unit)) return undefined;
  return isRate ? { step: 1 / amount, assumed: 'Hz' } : { step: amount, assumed: 'seconds' };
}

export function beatIn(settings: Setting[]): Beat | undefined {
  for (const setting of settings) {
    const { step = NaN, assumed } = periodIn(setting) ?? {};
    if (!(step > 0 && step < Infinity)) continue;
    const first = settings.find(({ key }) => START.test(key));
    const [start, unit] = first ? amountOf(first) : [0, ''];
    const doubt =
      `The sample period, ${millisecondsOf(step)} ms, comes from "${setting.value}" on line ${setting.line}${assumed ? `, read in ${assumed}` : ''}. ` +
      'If that is wrong, set --time-column to "" and give --sample-period-ms.';
    // A start that is a date would take the digits that a short period needs.
    return { start: Math.abs(start) < 1e4 ? start * (scaleOf(unit) ?? 1) : 0, step, doubt };
  }
  return undefined;
}

/** On a line that lists marks, each unlikely number is one, whatever its state is called. */
export function marksIn(settings: Setting[]): number[] {
  const unlikely = settings.filter(({ value }) => UNLIKELY.test(`${numberIn(value)}`));
  const lists = new Set(unlikely.filter(({ key }) => STATE.test(key)).map(({ line }) => line));
  return [
    ...settings.filter(({ key }) => MISSING.test(key)),
    ...unlikely.filter(({ line }) => lists.has(line)),
  ]
    .map(({ value }) => numberIn(value))
    .filter(Boolean);
}
