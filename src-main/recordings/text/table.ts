// The next table in a run of lines, with all that its header says about it.
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { markTest, markWarning, withoutMarks } from '../marks.ts';
import type { Beat, Column } from '../recording.ts';
import { Places } from '../warnings.ts';
import type { Aside } from './beside.ts';
import { readBody } from './body.ts';
import type { Dialect } from './dialects.ts';
import { headerAbove } from './heading.ts';
import { headerElsewhere, isUnitKey, nameRank } from './labels.ts';
import { firstData, widest, type Layout } from './layout.ts';
import { isText, type Cursor, type Line } from './lines.ts';
import { isNumber } from './numbers.ts';
import { beatIn, marksIn, settingsIn } from './settings.ts';
import { bareUnit } from './units.ts';

export const HEAD_LINES = 1000;
/** A header with a block for each of many channels is looked through to here. */
export const LONG_HEAD_LINES = 30_000;
const SAMPLE = 200;

export interface Table {
  title: string;
  columns: Column[];
  lines: Float64Array;
  beat?: Beat;
  options: ReadOptions;
  warnings: string[];
}

/** A file or a sheet, as far as it has been read. */
export interface Place {
  cursor: Cursor;
  dialect?: Dialect;
  asides: Aside[];
  /** The lines so far that were no rows. */
  preamble: Line[];
}

function layoutOf(head: Line[], options: ReadOptions, dialect?: Dialect): Layout | undefined {
  const { namesLine, unitsLine, firstDataLine } = options;
  const stated = dialect?.layout(head);
  const below = head.filter(({ number }) => number > Math.max(namesLine ?? 0, unitsLine ?? 0));
  const first = firstDataLine
    ? head.find(({ number, cells }) => number >= firstDataLine && cells.length > 0)
    : (stated?.data ?? firstData(below));
  if (!first) return undefined;
  const at = head.indexOf(first);
  const [above, rows] = [head.slice(0, at), head.slice(at, at + SAMPLE)];
  const data = widest(rows);
  const guess = stated ?? headerElsewhere(above, data, rows, headerAbove(above, data));
  const line = (wanted: number | undefined, guessed: Line | undefined, flag: string) => {
    if (wanted === undefined || wanted === guessed?.number) return guessed;
    const told = above.find(({ number }) => number === wanted);
    if (wanted === 0 || told) return told;
    throw new InputError(
      `${flag} ${wanted} must be a line above the data, which begin on line ${data.number}`,
    );
  };
  const [names, units] = [
    line(namesLine, guess.names, '--names-line'),
    line(unitsLine, guess.units, '--units-line'),
  ];
  return { names, units: units?.number === names?.number ? undefined : units, data };
}

function layoutWarnings(
  { names, units }: Layout,
  above: Line[],
  options: ReadOptions,
  named: boolean,
): string[] {
  const unread = new Places();
  if (!options.firstDataLine)
    for (const { number, cells } of above)
      if (cells.length > 0 && number !== names?.number && number !== units?.number) unread.add(number);
  const warnings = unread.warning(
    'taken for a preamble and left out. If names, units or data stand there, set --names-line, --units-line or --first-data-line.',
  );
  if (options.namesLine !== undefined) return warnings;
  if (!names && !named)
    warnings.push(
      'no line of names was found, so the columns are column1, column2, and so on. If there is one, set --names-line.',
    );
  else if (names && !units && names.cells.some(isNumber))
    warnings.push(
      `line ${names.number} holds numbers but is taken for names. If it is data, set --names-line to 0 and --first-data-line to ${names.number}.`,
    );
  return warnings;
}

const isEmpty = ({ kind, values }: Column): boolean => kind === 'number' && values.every(Number.isNaN);

/** Columns that hold one setting, in the line of units or in the first row, as keys and values. */
function settingColumns(columns: Column[], { data }: Layout): Line[] {
  return columns.flatMap(({ header, unit, kind, values }) => {
    if (kind !== 'number' || values.length < 3 || !values.subarray(1).every(Number.isNaN)) return [];
    return { number: data.number, cells: Number.isNaN(values[0]) ? [header, unit] : [header, values[0]] };
  });
}

/** The last column beside a block of settings is its channel, and one before that the time. */
function describeBy({ from, to, settings }: Aside, columns: Column[]): void {
  const entries = settingsIn(settings);
  const data = columns.slice(from, to).filter((column) => !isEmpty(column));
  const [channel, time] = [data.at(-1), data.at(-2)];
  if (!channel || data.length > 2) return;
  const name = [0, 1].map((rank) => entries.find(({ key }) => nameRank(key) === rank)).find(Boolean)?.value;
  if (name && !channel.header && !columns.some((other) => other.name === name))
    [channel.header, channel.name] = [channel.name, name];
  channel.unit ||= bareUnit(entries.find(({ key }) => isUnitKey(key))?.value ?? '');
  if (!time) return;
  time.unit ||= bareUnit(entries.find(({ key }) => /^(horizontal|h|x|time)units?$/.test(key))?.value ?? '');
  if (!time.header && name) [time.header, time.name] = [`${name} time`, `${channel.name} time`];
}

function removeMarks(column: Column, declared: number[]): string[] {
  const { values, name, kind } = column;
  if (kind !== 'number') return [];
  const cleared = withoutMarks(column, markTest(values, declared));
  if (!cleared) return [];
  Object.assign(column, cleared);
  return [markWarning(name, cleared.marks.rows.length, cleared.marks.example)];
}

export function nextTable(place: Place, options: ReadOptions): Table | undefined {
  const { cursor, dialect, asides } = place;
  const told = options.firstDataLine ?? options.namesLine ?? 0;
  let head = cursor.peek(HEAD_LINES + told);
  // Nothing but keys and values so far: the data may be still to come.
  if (
    head.length === HEAD_LINES + told &&
    head.every(({ cells }) => cells.length <= 4 && (cells.length === 0 || isText(cells[0])))
  )
    head = cursor.peek(LONG_HEAD_LINES + told);
  const layout = layoutOf(head, options, dialect);
  if (!layout) return undefined;
  const above = head.filter(({ number }) => number < layout.data.number);
  above.forEach(() => cursor.next());
  const body = readBody(cursor, layout, { ...options, decimal: options.decimal ?? dialect?.decimal });
  const { lines, warnings } = body;
  let columns = dialect?.complete?.(body.columns, above, (text) => warnings.push(text)) ?? body.columns;

  const own = above.filter(({ number }) => number !== layout.names?.number || !layout.units);
  const beside = [...asides.flatMap(({ settings }) => settings), ...settingColumns(columns, layout)];
  const settings = settingsIn([...beside, ...own, ...place.preamble]);
  if (place.preamble.length < HEAD_LINES) place.preamble = [...place.preamble, ...own];
  for (const aside of asides) describeBy(aside, columns);
  // What held settings is no channel.
  columns = columns.filter(
    (column) => !(isEmpty(column) && (isNumber(column.unit) || (asides.length > 0 && !column.header))),
  );
  if (columns.length === 0) columns = body.columns;
  const declared = marksIn(settings);
  for (const column of columns) warnings.push(...removeMarks(column, declared));
  if (!dialect)
    warnings.unshift(
      ...layoutWarnings(
        layout,
        above,
        options,
        columns.some(({ header }) => header),
      ),
    );
  return {
    title: `lines ${layout.names?.number ?? lines[0]} to ${lines.at(-1)}`,
    columns,
    lines,
    beat: dialect ? undefined : beatIn(settings),
    warnings,
    options: {
      ...options,
      decimal: body.decimal ?? '.',
      namesLine: layout.names?.number ?? 0,
      unitsLine: layout.units?.number ?? 0,
      firstDataLine: layout.data.number,
    },
  };
}
