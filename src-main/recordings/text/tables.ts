// The tables in a run of lines, be they a text file's or a sheet's, and which of them is the data.
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { noSuchTable, otherTables } from '../groups.ts';
import { scanHeld, type Column, type Contents } from '../recording.ts';
import { clockOf } from '../timing.ts';
import { countOf, Numbers } from '../values.ts';
import { asidesIn } from './beside.ts';
import { unitStripper } from './cell-units.ts';
import { groupsOf } from './clocks.ts';
import type { Dialect } from './dialects.ts';
import { Cursor, type Line } from './lines.ts';
import { HEAD_LINES, nextTable, type Place, type Table } from './table.ts';

const MOST_TABLES = 100;
/** A table of settings or of channels has no more rows than this. */
const SMALL = 500;

function placeOf(lines: Iterator<Line>, dialect?: Dialect): Place {
  const cursor = new Cursor(lines);
  const asides = dialect ? undefined : asidesIn(cursor.peek(HEAD_LINES));
  if (asides) cursor.change(asides.clear);
  const strip = unitStripper(cursor.peek(HEAD_LINES));
  if (strip) cursor.change(strip);
  return { cursor, dialect, asides: asides?.blocks ?? [], preamble: [] };
}

/** Those of a column: a stated period begins again in each table. */
const timesOf = ({ columns, lines }: Table): Float64Array | undefined =>
  clockOf(
    { name: '', channels: columns },
    lines.length,
    (channel) => (channel as Column).values,
    undefined,
    [],
  ).times;

const numbersIn = ({ columns }: Table): number =>
  columns.reduce((sum, { values }) => sum + countOf(values), 0);

const sameColumns = (a: Table, b: Table): boolean =>
  a.columns.length === b.columns.length &&
  a.columns.every(
    ({ name, unit, kind }, i) =>
      name === b.columns[i].name && unit === b.columns[i].unit && kind === b.columns[i].kind,
  );

/** The first table, unless it is a small one that only describes a later one. */
function mainTable(tables: Table[]): number {
  const sizes = tables.map(numbersIn);
  const outweighed = (table: Table, i: number) => {
    if (table.lines.length > SMALL) return false;
    const timed = timesOf(table) !== undefined;
    const texts = table.columns.filter(({ kind }) => kind === 'text').length;
    const wordy = 3 * texts >= table.columns.length;
    return tables.some((later, j) => {
      if (j <= i || sameColumns(table, later)) return false;
      if (!timed && timesOf(later)) return texts > 0 || sizes[j] > sizes[i];
      return sizes[j] > (wordy ? 1 : timed && table.lines.length > 3 ? 50 : 5) * sizes[i];
    });
  };
  return tables.findIndex((table, i) => !outweighed(table, i));
}

/** Whether the header is merely repeated, as after a pause or on a new page, and the time runs on. */
function continues(a: Table, b: Table): boolean {
  const [before, after] = sameColumns(a, b) ? [timesOf(a), timesOf(b)] : [];
  return before !== undefined && after !== undefined && after[0] > before[before.length - 1];
}

function joined(parts: Table[]): Table {
  if (parts.length === 1) return parts[0];
  const concatenated = (pieces: Float64Array[]) => {
    const all = new Numbers();
    for (const piece of pieces) all.append(piece);
    return all.values;
  };
  const columns = parts[0].columns.map((column, i): Column => {
    const pieces = parts.map((part) => part.columns[i]);
    let before = 0;
    const faults = pieces.flatMap(({ faults = [], values }) => {
      const start = before;
      before += values.length;
      return faults.map((row) => start + row);
    });
    const written = column.written && {
      ...column.written,
      last: pieces[pieces.length - 1].written?.last ?? '',
    };
    return { ...column, faults, written, values: concatenated(pieces.map(({ values }) => values)) };
  });
  return {
    ...parts[0],
    columns,
    lines: concatenated(parts.map(({ lines }) => lines)),
    warnings: [
      ...parts.flatMap(({ warnings }) => warnings),
      `the header stands ${parts.length} times while the time runs on, so those tables are read as one. To read only one of them, set --table.`,
    ],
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
): Omit<Contents<Column>, 'format' | 'head'> {
  const { table, separator, decimal, dateOrder, namesLine, unitsLine, firstDataLine } = options;
  const placed = Boolean(namesLine || unitsLine || firstDataLine);
  const found: (Table & { source: string })[] = [];
  const unread: string[] = [];
  const most = (table ?? 1) + MOST_TABLES;
  for (const [name, lines] of sources) {
    const place = placeOf(lines, dialect);
    for (let next; found.length < most;) {
      const wanted = found.length + 1 === (table ?? 1) || !(table || placed);
      if (!(next = nextTable(place, wanted ? options : { separator, decimal, dateOrder }))) break;
      found.push({ ...next, source: name, title: name ? `${name}, ${next.title}` : next.title });
    }
    const rest = place.cursor.peek(HEAD_LINES).find(({ cells }) => cells.length > 0);
    const cause = found.length < most ? 'no rows of numbers were found' : 'further tables are not listed';
    if (rest) unread.push(`${name ? `${name}, ` : ''}from line ${rest.number}: ${cause}`);
  }
  if (found.length === 0)
    throw new InputError(
      'there are no rows of numbers. If there should be, set --separator, --first-data-line or --encoding.',
    );
  const tables = found.map(({ title }) => title);
  if (table && table > found.length) throw noSuchTable(table, tables);

  const first = table ? table - 1 : placed || dialect || found.length === 1 ? 0 : mainTable(found);
  let end = first + 1;
  while (
    !table &&
    !dialect &&
    found[end]?.source === found[first].source &&
    continues(found[end - 1], found[end])
  )
    end++;
  const { columns, lines, beat, warnings, options: used } = joined(found.slice(first, end));
  // A sheet's table need not begin in column A.
  const kept = columns.filter(
    ({ header, kind, values }) => !found[first].source || header || kind === 'text' || countOf(values) > 0,
  );
  return {
    groups: groupsOf(kept.length > 0 ? kept : columns, lines, beat, options.timeColumn !== undefined),
    tables,
    options: { ...used, table: end - first > 1 ? undefined : first + 1 },
    warnings: [
      ...warnings,
      ...unread,
      ...(!table && found.length > end - first ? [otherTables(tables, first + 1)] : []),
    ],
    scan: scanHeld,
  };
}
