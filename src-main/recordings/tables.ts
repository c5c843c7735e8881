// The tables in a run of lines, be they a text file's or a sheet's.
import { InputError } from '../../shared/errors.ts';
import type { ReadOptions } from '../../shared/recording.ts';
import { readBody } from './body.ts';
import type { Dialect } from './dialects.ts';
import { firstData, headerAbove, type Layout } from './layout.ts';
import { Cursor, type Line } from './lines.ts';
import { isNumber } from './numbers.ts';
import type { Table } from './recording.ts';
import { Places } from './warnings.ts';

export const HEAD_LINES = 1000;
const MOST_TABLES = 100;

export type Found = Omit<Table, 'format' | 'head' | 'tables'> & { title: string };

function layoutOf(head: Line[], options: ReadOptions, dialect?: Dialect): Layout | undefined {
  const { namesLine, unitsLine, firstDataLine } = options;
  const stated = dialect?.layout(head);
  const below = head.filter(({ number }) => number > Math.max(namesLine ?? 0, unitsLine ?? 0));
  const data = firstDataLine
    ? head.find(({ number, cells }) => number >= firstDataLine && cells.length > 0)
    : (stated?.data ?? firstData(below));
  if (!data) return undefined;
  const guess = stated ?? headerAbove(head, data);
  const told = (wanted: number, flag: string) => {
    const line = head.find(({ number }) => number === wanted);
    if (wanted === 0 || (line && wanted < data.number)) return line;
    throw new InputError(`${flag} ${wanted} is no line above the data, which begin on line ${data.number}`);
  };
  const names =
    namesLine === undefined || namesLine === guess.names?.number
      ? guess.names
      : told(namesLine, '--names-line');
  const units = unitsLine === undefined ? guess.units : told(unitsLine, '--units-line');
  return { names, units: units?.number === names?.number ? undefined : units, data };
}

function layoutWarnings({ names, units }: Layout, above: Line[], options: ReadOptions): string[] {
  const unread = new Places();
  if (!options.firstDataLine)
    for (const { number, cells } of above)
      if (cells.length > 0 && number !== names?.number && number !== units?.number) unread.add(number);
  const warnings = unread.warning(
    'taken for a preamble and left out; --names-line, --units-line and --first-data-line correct this',
  );
  if (options.namesLine !== undefined) return warnings;
  if (!names)
    warnings.push(
      'no line of names was found, so the columns are column1, column2, …; --names-line gives one',
    );
  else if (!units && names.cells.some(isNumber))
    warnings.push(
      `line ${names.number} holds numbers but is taken for names; if it is a row, give --names-line 0 --first-data-line ${names.number}`,
    );
  return warnings;
}

function nextTable(cursor: Cursor, options: ReadOptions, dialect?: Dialect): Found | undefined {
  const head = cursor.peek(HEAD_LINES + (options.firstDataLine ?? options.namesLine ?? 0));
  const layout = layoutOf(head, options, dialect);
  if (!layout) return undefined;
  const above = head.filter(({ number }) => number < layout.data.number);
  above.forEach(() => cursor.next());
  const { columns, lines, decimal, warnings } = readBody(cursor, layout, {
    ...options,
    decimal: options.decimal ?? dialect?.decimal,
  });
  if (!dialect) warnings.unshift(...layoutWarnings(layout, above, options));
  return {
    title: `lines ${layout.names?.number ?? lines[0]} to ${lines.at(-1)}`,
    rows: lines.length,
    columns: dialect?.complete?.(columns, above, (text) => warnings.push(text)) ?? columns,
    lines,
    warnings,
    options: {
      ...options,
      decimal: decimal ?? '.',
      namesLine: layout.names?.number ?? 0,
      unitsLine: layout.units?.number ?? 0,
      firstDataLine: layout.data.number,
    },
  };
}

/**
 * Reads every table, to be able to list them, and keeps the one that `options` choose. Each source is a file or
 * a sheet, with the name to put before its tables' titles.
 */
export function chooseTable(
  sources: [name: string, lines: Iterator<Line>][],
  options: ReadOptions,
  dialect?: Dialect,
): Omit<Table, 'format' | 'head'> {
  const { table = 1, separator, decimal, dateOrder } = options;
  const tables: string[] = [];
  const unread: string[] = [];
  let chosen: Found | undefined;
  for (const [name, lines] of sources) {
    const cursor = new Cursor(lines);
    for (let found; tables.length < table + MOST_TABLES;) {
      const wanted = tables.length + 1 === table;
      if (!(found = nextTable(cursor, wanted ? options : { separator, decimal, dateOrder }, dialect))) break;
      tables.push(name ? `${name}, ${found.title}` : found.title);
      if (wanted) chosen = found;
    }
    const rest = cursor.peek(HEAD_LINES).find(({ cells }) => cells.length > 0);
    const cause =
      tables.length < table + MOST_TABLES ? 'no rows of numbers were found' : 'further tables are not listed';
    if (rest) unread.push(`${name ? `${name}, ` : ''}from line ${rest.number}: ${cause}`);
  }
  if (tables.length === 0)
    throw new InputError(
      'there are no rows of numbers; if there should be, give --separator, --first-data-line or --encoding',
    );
  if (!chosen) throw noSuchTable(table, tables);
  const { rows, columns, lines, warnings } = chosen;
  return { rows, columns, lines, tables, options: chosen.options, warnings: [...warnings, ...unread] };
}

export const numbered = (tables: string[]): string[] => tables.map((title, i) => `${i + 1} (${title})`);

export const noSuchTable = (table: number, tables: string[]): InputError =>
  new InputError(`there is no table ${table}, only ${numbered(tables).join(', ')}`);
