// Which column tells the time, and in what unit.
import { InputError } from '../../shared/errors.ts';
import { columnNamed } from './columns.ts';
import type { Column, Table } from './recording.ts';
import { DAY, hasDate } from './stamps.ts';

const UNITS: [RegExp, number][] = [
  [/^(s|secs?|sek|seconds?|sekunden)\.?$/i, 1],
  [/^(ms|msec|millis(econds)?)$/i, 1e-3],
  [/^([µμu]s|micros(econds)?)$/i, 1e-6],
  [/^ns$/i, 1e-9],
  [/^(min|minutes?|minuten)$/i, 60],
  [/^(h|hours?|std)$/i, 3600],
  [/^(d|days?)$/i, DAY],
];
const NAME =
  /^(?:(?:elapsed|relative|rel|test|run|total|unix)[ _.]*)?(?:time(?:[ _]?stamp)?|(?:lauf|mess)?zeit(?:stempel)?|elapsed|x_value)/i;

const scaleOf = (unit: string): number | undefined => UNITS.find(([pattern]) => pattern.test(unit))?.[1];
/** The unit may end the name, as in time_ms. */
const unitOf = ({ name, unit }: Column): string =>
  unit || (/^[dhs]$/i.test(name) ? '' : name.replace(/^.*[ _/]|^time|^zeit/i, ''));

function advances(values: Float64Array): boolean {
  let [up, down, last] = [0, 0, NaN];
  for (const value of values) {
    if (value > last) up++;
    else if (value < last) down++;
    if (!Number.isNaN(value)) last = value;
  }
  return up > 0 && up >= 2 * down;
}

export function namedAsTime(column: Column, place: number): boolean {
  const [{ name, unit }, scaled] = [column, scaleOf(unitOf(column)) !== undefined];
  if (column.kind !== 'number') return false;
  if (scaled && (NAME.test(name) || /^t($|[ _/])/i.test(name))) return true;
  // An input such as a pulse width is in ms too, but does not rise from each row to the next.
  if (scaled)
    return place === 0 && column.values.every((value, row, all) => row === 0 || value > all[row - 1]);
  return !unit && (name === 't' || name.replace(NAME, '') === '');
}

/** A spreadsheet's dates without their format: days since 1900, here between 1982 and 2091, in tiny steps. */
const isSerial = ({ values }: Column): boolean =>
  values[0] > 30000 &&
  values[0] < 70000 &&
  values[values.length - 1] - values[0] < 0.0009 * (values.length - 1);

/** Seconds from dates or clock times. A clock takes its day from a column of dates, or counts the midnights. */
function stampTimes(column: Column, columns: Column[]): Float64Array {
  const dated = ({ written }: Column) => written?.head.some(hasDate);
  if (dated(column)) return column.values;
  const dates = columns.find(
    (other) => other.kind === 'time' && dated(other) && other.values.every((value) => !(value % DAY)),
  );
  if (dates) return column.values.map((value, row) => value + dates.values[row]);
  let [days, last] = [0, NaN];
  return column.values.map((value) => {
    if (last - value > DAY / 2) days++;
    if (!Number.isNaN(value)) last = value;
    return value + days * DAY;
  });
}

/** Tiptoe's own samples begin with the time and end with four columns of bookkeeping. */
function runColumn(columns: Column[]): Column | undefined {
  const names = [columns[0], ...columns.slice(-4)].map(({ name }) => name.replace(/_+$/, ''));
  return names.join() === 'time,run,section,kind,unsafe' ? columns.at(-4) : undefined;
}

function guessed(columns: Column[]): Column | undefined {
  const stamps = columns.filter((column) => column.kind === 'time' && advances(stampTimes(column, columns)));
  // Elapsed time in a known unit is usually finer than the clock beside it.
  const numbers = columns.filter((column, place) => namedAsTime(column, place) && advances(column.values));
  return (
    numbers.find((column) => scaleOf(unitOf(column))) ??
    stamps.find(({ values }) => values.some((value) => value % DAY)) ??
    numbers[0] ??
    stamps[0]
  );
}

/** Marks the time column, and adds to the table's warnings what had to be assumed. */
export function timingOf(
  table: Table,
  wanted?: string,
): { column?: Column; times?: Float64Array; breaks: number[] } {
  const { columns, warnings } = table;
  const run = runColumn(columns)?.values;
  const breaks: number[] = [];
  run?.forEach((value, row) => row > 0 && value !== run[row - 1] && breaks.push(row));
  if (run) columns[0].unit = 's';
  if (wanted === '') return { breaks };
  const column = wanted ? columnNamed(columns, wanted) : run ? columns[0] : guessed(columns);
  if (!column) return { breaks };
  if (column.kind === 'text') throw new InputError(`column "${column.name}" holds text, not times`);
  if (column.kind === 'time') return { column, times: stampTimes(column, columns), breaks };
  column.kind = 'time';
  const stated = scaleOf(unitOf(column));
  const scale = stated ?? (isSerial(column) ? DAY : 1);
  if (!stated)
    warnings.push(
      `column "${column.name}" is taken for the time in ${scale === DAY ? 'days, as a spreadsheet counts them' : 'seconds'}; if it is not, give --time-column "" and --sample-period-ms`,
    );
  return {
    column,
    times: scale !== 1 ? column.values.map((value) => value * scale) : column.values,
    breaks,
  };
}
