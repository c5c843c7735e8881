// The rows of one table, up to where the next one begins.
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { Collector, Notation } from './collecting.ts';
import { spans, type Layout } from './layout.ts';
import { filled, isComment, isText, isValue, type Cursor, type Line } from './lines.ts';
import { nameColumns, unescaped } from './names.ts';
import { isNumber, numberOf, type Cell } from './numbers.ts';
import { secondsOf } from './stamps.ts';
import { Numbers } from '../values.ts';
import { Places } from '../warnings.ts';

const SAMPLE = 500;
const TIME = /^(time|zeit|t)\b/i;
const SUMMARY = /^(totals?|sum(me)?|mean|average|mittel(wert)?|min(imum)?|max(imum)?|gesamt|std\w*)\b/i;

/** Tells rows from what stands between them. `apart` says that the line before was no row. */
function rowTest({ names, data }: Layout): (line: Line, apart: boolean) => boolean {
  const labelled = isText(data.cells[0] ?? '');
  return (line, apart) => {
    const { cells } = line;
    if (isValue(cells[0])) return true;
    if (isComment(line) || (cells[0] !== '' && cells[0] === names?.cells[0])) return false;
    // Text where the first row has none is what sets a line apart.
    const foreign = (cell: Cell, i: number) => isText(cell) && !isText(data.cells[i] ?? '');
    if (
      cells.length !== data.cells.length &&
      isText(cells[0]) &&
      cells.filter(foreign).length > 1 &&
      !labelled
    )
      return false;
    if (!cells.some(isText) || (cells[0] === '' && !cells.some(foreign))) return true;
    // A logger that has lost its sensors writes the same word in every cell.
    if (!cells.some(isValue))
      return !apart && cells.length === data.cells.length && new Set(cells).size === 1;
    return labelled || !isText(cells[0]) || !(apart || SUMMARY.test(`${cells[0]}`));
  };
}

/** Whether the first cells of these rows rise, as a time or a counter does. */
function runsOn(rows: Line[]): boolean {
  const firsts = rows.map(
    ({ cells: [cell] }) =>
      [secondsOf(cell), numberOf(cell, '.'), numberOf(cell, ',')].find((value) => !Number.isNaN(value)) ??
      NaN,
  );
  return rows.length > 3 && firsts.every((value, i) => i === 0 || value > firsts[i - 1]);
}

/** Calls `take` with each row and `skip` with each other line, and leaves the cursor at any next table. */
function walk(
  cursor: Cursor,
  layout: Layout,
  take: (line: Line) => void,
  skip: (line: Line, last: boolean) => void,
): void {
  const isRow = rowTest(layout);
  let between: Line[] = [];
  const latest: Line[] = [];
  for (let line; (line = cursor.next());) {
    const row =
      line.number === layout.data.number || (line.cells.length > 0 && isRow(line, between.length > 0));
    if (!row) {
      between.push(line);
      continue;
    }
    if (between.length > 0) {
      const data = line;
      const heads = (other: Line) =>
        spans(other, data) &&
        !isComment(other) &&
        (filled(other).length > 1 || between.length > 1 || other.cells[0] === layout.names?.cells[0]);
      // An event that is logged between two rows has as many cells as it likes.
      const event =
        between.every(
          ({ cells }) => cells.length > 0 && cells[0] !== layout.names?.cells[0] && !TIME.test(`${cells[0]}`),
        ) &&
        line.cells.length <= layout.data.cells.length &&
        runsOn([...latest, line]);
      if (!event && between.some(heads)) return cursor.putBack([...between, line]);
      for (const other of between) skip(other, false);
      between = [];
    }
    take(line);
    if (latest.push(line) > 3) latest.shift();
  }
  for (const other of between) skip(other, true);
}

function headersOf({ names }: Layout, width: number): string[] {
  const headers = Array.from({ length: width }, (_, i) => unescaped(`${names?.cells[i] ?? ''}`));
  // NumPy and Octave write the names as a comment.
  return headers.with(0, headers[0].replace(/^(#|%|\/\/) +/, ''));
}

/** The cursor stands at the first row. */
export function readBody(cursor: Cursor, layout: Layout, options: ReadOptions) {
  const ahead = cursor.peek(SAMPLE);
  const isRow = rowTest(layout);
  const end = ahead.findIndex(
    (line, i) => i > 0 && line.cells.length > 1 && !isComment(line) && !isRow(line, false),
  );
  const sample = ahead
    .slice(0, end < 0 ? SAMPLE : end)
    .filter((line) => line.cells.length > 0 && !isComment(line));
  const widths = sample.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const named = layout.names?.cells.length ?? 0;
  // Without names, only the rows tell the width, and those of slow channels end early.
  const width = Math.max(named, widths[Math.floor(widths.length * (named ? 0.5 : 0.9))] ?? 1);
  const notation = new Notation(
    sample.flatMap(({ cells }) => cells),
    options,
  );
  const collectors = Array.from(
    { length: width },
    (_, i) =>
      new Collector(
        sample.map(({ cells }) => cells[i] ?? ''),
        notation,
        options,
      ),
  );

  const lines = new Numbers();
  const [blank, other, long, noted] = [new Places(), new Places(), new Places(), new Places()];
  walk(
    cursor,
    layout,
    ({ number, cells }) => {
      if (cells.length > width) {
        // There is no telling which cell is the one too many, so none can be trusted.
        if (cells.slice(width).some(isNumber) && collectors[width - 1].numeric) {
          long.add(number);
          cells = [];
        } else noted.add(number, cells.at(-1));
      }
      for (let i = 0; i < width; i++) collectors[i].add(cells[i] ?? '', number);
      lines.push(number);
    },
    (line, last) => {
      if (line.cells.length > 0) other.add(line.number, line.cells.join(' '));
      else if (!last) blank.add(line.number);
    },
  );

  const warnings = [
    ...notation.warnings(),
    ...blank.warning('empty, and not counted as a row'),
    ...other.warning(`text among the data ("${other.example}") is left out`),
    ...long.warning(`more than ${width} cells, so the row counts as missing. Check --separator.`),
    ...noted.warning(`"${noted.example}" stands beyond the last column and is left out`),
  ];
  if (layout.names && named < width)
    warnings.push(
      `line ${layout.names.number}: ${named} names for ${width} columns. Check --names-line and --separator.`,
    );
  const units = layout.units?.cells.map(String) ?? [];
  const columns = nameColumns(headersOf(layout, width), units, (text) => warnings.push(text)).map(
    (label, i) =>
      collectors[i].column(
        { ...label, unit: sample.find((line) => line.units?.[i])?.units?.[i] ?? label.unit },
        warnings,
      ),
  );
  return { columns, lines: lines.values, decimal: notation.decimal, warnings };
}
