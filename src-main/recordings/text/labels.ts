// Names and units that do not head the data: in labelled rows, in a block for each channel, or in a table of channels.
import type { Layout } from './layout.ts';
import { filled, isText, isValue, type Line } from './lines.ts';
import { isNumber, numberOf, type Cell } from './numbers.ts';
import { keyOf } from './settings.ts';
import { isStamp } from './stamps.ts';
import { looksLikeUnit } from './units.ts';

type Header = Omit<Layout, 'data'>;

/** In order of preference: a name that the user gave, and then the instrument's own. */
const NAMES = [
  /^(?:ch(?:annel)?|signal|trace|variable|kanal|column)?(?:names?|tag(?:comment|name)?|labels?|title|bezeichnung)$/,
  /^(?:ch|channels?|kanal|signal|source|variable|symbolname|column|spalte)$/,
];
const UNIT =
  /^(?:ch(?:annel)?|signal|eng(?:ineering)?|v|y|vertical|phys(?:ical)?)?(?:units?|einheit(?:en)?)$/;
const FIRST_COLUMN = /^\W*(?:time|date|zeit|datum|sec|no\b|nr\b|number|index|scan|sample|[tx]\b)/i;

export const nameRank = (key: string): number => NAMES.findIndex((pattern) => pattern.test(key));
export const isUnitKey = (key: string): boolean => UNIT.test(key);

const keyIn = ({ cells }: Line): string => (isText(cells[0] ?? '') ? keyOf(cells[0]) : '');

/** The places at which a line has its label: only the first, or one before each channel. */
const labelPlaces = ({ cells }: Line): number[] => cells.flatMap((cell, i) => (cell === cells[0] ? i : []));

function risesAt(rows: Line[], place: number): boolean {
  const values = rows
    .map(({ cells }) => cells[place] ?? '')
    .filter(isNumber)
    .map((cell) => numberOf(cell, '.') || numberOf(cell, ',') || 0);
  return values.length > 1 && values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** A labelled row's cell for each column of the data. `shift` is 1 if the label stands over both a date and a time. */
const cellsUnder = (row: Line, data: Line, shift: number): Cell[] =>
  data.cells.map((_, place) => {
    const cell = place > shift ? (row.cells[place - shift] ?? '') : '';
    return cell === row.cells[0] ? '' : cell;
  });

/** A row labelled "Unit", if what it holds could be units and not, say, the unit under test. */
function unitRow(above: Line[], data: Line, shift: number, width: number): Line | undefined {
  const row = above.findLast((line) => isUnitKey(keyIn(line)) && line.cells.length <= width);
  const units = row && { number: row.number, cells: cellsUnder(row, data, shift) };
  const given = units ? filled(units) : [];
  return given.length !== 1 || given.some(looksLikeUnit) ? units : undefined;
}

/** Each column's name from the first of `nameRows` that has one. What stands under a label is a time, if it rises. */
function namesUnder(nameRows: Line[], labels: number[], rows: Line[], data: Line, shift: number): Cell[] {
  const choices = nameRows.map((row) => cellsUnder(row, data, shift));
  const nameAt = (place: number) => choices.map((cells) => cells[place]).find(Boolean) ?? '';
  return data.cells.map((cell, i) => {
    if (nameAt(i) !== '') return nameAt(i);
    if (labels.length > 1) return labels.includes(i) && risesAt(rows, i) ? `${nameAt(i + 1)} time` : '';
    if (i > shift) return '';
    return isStamp(cell) ? (i < shift ? 'date' : 'time') : risesAt(rows, i) ? 'time' : '';
  });
}

/** Rows that begin with a label such as "Tag" or "Unit", and have a cell for each channel. */
function labelledRows(above: Line[], data: Line, rows: Line[], guess: Header): Header {
  const width = data.cells.length;
  const dated = Number(width > 2 && data.cells.slice(0, 2).every(isStamp));
  const nameRows = above
    .filter((line) => nameRank(keyIn(line)) >= 0 && line.cells.length <= width + 1)
    .reverse()
    .sort((a, b) => nameRank(keyIn(a)) - nameRank(keyIn(b)));
  const full = nameRows.find(({ cells }) => cells.length > 1 && cells.length >= width - dated);
  // The label stands over the time, or over a date and a time, or over nothing.
  const shift = full ? Math.min(dated, width - full.cells.length) : 0;
  const units = unitRow(above, data, shift, full?.cells.length ?? width);
  const { names } = guess;
  const plain = { names, units: guess.units && guess.units.number !== units?.number ? guess.units : units };
  if (!full) {
    const whole = units && filled(units).length === width - 1 && units.number !== names?.number;
    return whole && !guess.units ? plain : guess;
  }

  const labels = labelPlaces(full);
  if (names && !nameRows.some(({ number }) => number === names.number)) {
    // The last line above the data is one of the labelled rows, unless it looks like names.
    const repeats = new Set(filled(names)).size < filled(names).length;
    const timed = FIRST_COLUMN.test(`${names.cells[0]}`) && !/^sample ?time/i.test(`${names.cells[0]}`);
    if (timed || names.number < full.number || !(units || repeats)) return plain;
  } else if (names?.number === full.number && full === nameRows[0] && labels.length === 1 && shift === 0)
    return plain;

  // "Name, Trial 3" further up is the file's name.
  const near = nameRows.filter(
    ({ number, cells }) => Math.abs(number - full.number) < 20 && (cells.length > 2 || number >= full.number),
  );
  return { names: { number: full.number, cells: namesUnder(near, labels, rows, data, shift) }, units };
}

/** The columns before the channels: a time, or a date and a time, or a counter. */
function leading(data: Line, channels: number): string[] | undefined {
  const count = data.cells.length - channels;
  if (count < 0 || count > 2 || channels < 1) return undefined;
  const stamps = data.cells.slice(0, count).map(isStamp);
  return stamps.map((stamp, i) => (stamp ? (stamps[i + 1] ? 'date' : 'time') : ''));
}

/** "Channel : speed", with that channel's other settings below it, and then the next. */
function blocks(above: Line[], data: Line): Header | undefined {
  const entries = above.flatMap(({ number, cells }) => {
    // A name may hold the separator.
    const [, key, value] = /^([^:=]+?)\s*[:=]\s*(.*)$/.exec(`${cells[0] ?? ''}`) ?? [];
    const rest = cells.slice(1).filter((cell) => cell !== ':' && cell !== '=');
    if (key === undefined && rest.length === 0) return [];
    return { number, key: keyOf(key ?? cells[0]), value: [value, ...rest].filter(Boolean).join(' ') };
  });
  const keys = [...new Set(entries.map(({ key }) => key))].filter((key) => nameRank(key) >= 0);
  for (const name of keys.sort((a, b) => nameRank(a) - nameRank(b))) {
    const found = entries.filter(({ key }) => key === name);
    const before = leading(data, found.length);
    if (!before || (found.length < 2 && before[0] !== 'time')) continue;
    const unitEntries = entries.filter(({ key }) => isUnitKey(key));
    const units = found.map(({ number }, n) =>
      unitEntries.length === found.length
        ? unitEntries[n]
        : unitEntries.find(
            (entry) => entry.number > number && entry.number < (found[n + 1]?.number ?? Infinity),
          ),
    );
    const lineOf = (number: number, first: string[], cells: string[]) => ({
      number,
      cells: [...first, ...cells],
    });
    return {
      names: lineOf(
        found[0].number,
        before,
        found.map(({ value }) => value),
      ),
      units:
        unitEntries[0] &&
        lineOf(
          unitEntries[0].number,
          before.map(() => ''),
          units.map((entry) => entry?.value ?? ''),
        ),
    };
  }
  return undefined;
}

/** A table with a row for each channel. It gives units to the names that it shares with the data, or names to data without. */
function channelTable(above: Line[], data: Line, { names }: Header): Header | undefined {
  const at = above.findLastIndex(({ cells }) => {
    const keys = cells.map((cell) => (isValue(cell) ? '' : keyOf(cell)));
    return keys.some(isUnitKey) && keys.some((key) => nameRank(key) >= 0);
  });
  if (at < 0 || above[at].number === names?.number) return undefined;
  const { number, cells: heading } = above[at];
  const keys = heading.map(keyOf);
  const [unit, name] = [
    keys.findIndex(isUnitKey),
    [0, 1].map((rank) => keys.findIndex((key) => nameRank(key) === rank)).find((i) => i >= 0)!,
  ];
  const end = above.findIndex(
    (line, i) => i > at && (line.cells.length < 2 || line.number === names?.number),
  );
  const rows = above.slice(at + 1, end < 0 ? undefined : end);
  if (names) {
    const rowOf = (cell: Cell) =>
      rows.find(({ cells }) => cell !== '' && (cells[0] === cell || cells[name] === cell));
    const cells = names.cells.map((cell) => rowOf(cell)?.cells[unit] ?? '');
    return cells.some(Boolean) ? { names, units: { number, cells } } : undefined;
  }
  const before = leading(data, rows.length);
  const column = (place: number) => rows.map(({ cells }) => cells[place] ?? '');
  return (
    before && {
      names: { number, cells: [...before, ...column(name)] },
      units: { number: rows[0].number, cells: [...before.map(() => ''), ...column(unit)] },
    }
  );
}

/** Improves on the `guess` from the lines next to the data. `data` has a cell in each column that any of `rows` fills. */
export function headerElsewhere(above: Line[], data: Line, rows: Line[], guess: Header): Header {
  const labelled = labelledRows(above, data, rows, guess);
  if (labelled.units) return labelled;
  // Above narrow data, the last line of a block or of a table looks like names.
  const [first = '', second = ''] = labelled.names?.cells ?? [];
  const weak = !labelled.names || /[:=]/.test(`${first}`) || second === ':' || isUnitKey(keyOf(first));
  return (
    (weak ? blocks(above, data) : undefined) ?? channelTable(above, data, weak ? {} : labelled) ?? labelled
  );
}
