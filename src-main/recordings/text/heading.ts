// The lines of names and units that head a table.
import { spans, type Layout } from './layout.ts';
import { filled, isComment, isText, isValue, type Line } from './lines.ts';
import { isNumber, type Cell } from './numbers.ts';
import { looksLikeUnit } from './units.ts';

/** Only what stands over numbers counts. Units repeat, which names do not, so then fewer need be known. */
function isUnits(line: Line, data: Line): boolean {
  const over = line.cells.filter((cell, i) => cell !== '' && isNumber(data.cells[i] ?? ''));
  const known = over.filter(looksLikeUnit);
  const share = new Set(over).size < over.length ? 1 / 4 : 1 / 2;
  return known.length >= share * over.length && known.some((cell) => !/^-+$/.test(`${cell}`));
}

/** Whether two lines share the names: the upper one has most of them, and leaves the columns of times to the lower. */
const completes = (upper: Line, lower: Line, units: Line, data: Line): boolean =>
  upper.number === lower.number - 1 &&
  [upper, lower].every(({ cells }) => cells[0] === '') &&
  filled(upper).filter(isText).length > filled(units).length / 2 &&
  data.cells.some((cell, i) => cell !== '' && (upper.cells[i] ?? '') === '' && isText(lower.cells[i] ?? ''));

/** Names on several lines, top to bottom. Over a column of times, the line of units may go on with the name. */
function stacked(lines: Line[], units: Line): Omit<Layout, 'data'> {
  const width = Math.max(...lines.map(({ cells }) => cells.length), units.cells.length);
  const isName = (cell: Cell, i: number) =>
    isText(cell) && !looksLikeUnit(cell) && (lines[0].cells[i] ?? '') === '';
  const cells = Array.from({ length: width }, (_, i) =>
    [...lines.map((line) => line.cells[i] ?? ''), isName(units.cells[i] ?? '', i) ? units.cells[i] : '']
      .filter((cell) => isText(cell) && !/^[-+\d.]+ ?(?:-|\.\.+|to) ?[-+\d.]+/.test(`${cell}`))
      .join(' '),
  );
  return {
    names: { ...lines[0], cells },
    units: { ...units, cells: units.cells.map((cell, i) => (isName(cell, i) ? '' : cell)) },
  };
}

/** The names and units among the lines above the data: just above it, or else in an earlier section. */
export function headerAbove(lines: Line[], data: Line): Omit<Layout, 'data'> {
  const width = data.cells.length;
  const above = lines
    .filter((line) => !line.cells.every((cell) => /^([-=_*+ ]{3,})?$/.test(`${cell}`)))
    // A section's title would pass for a unit.
    .filter(({ cells }) => width === 1 || cells.length > 1 || !/^\[.*\]$/.test(`${cells[0]}`))
    .map((line) =>
      line.otherwise?.length === width && line.cells.length !== width
        ? { ...line, cells: line.otherwise }
        : line,
    )
    // Of comments, only one with a cell for each column can be a header.
    .filter((line) => !isComment(line) || line.cells.length === width || isUnits(line, data));
  const canName = (line?: Line): line is Line =>
    line !== undefined &&
    spans(line, data) &&
    line.cells.some((cell) => isText(cell) || /^na$/i.test(`${cell}`));
  const pairAt = (back: number) => {
    const [higher, names, units] = [2, 1, 0].map((more) => above.at(-back - more));
    if (!names || !units || !isUnits(units, data) || units.number - names.number > 2) return undefined;
    if (higher && completes(higher, names, units, data)) return stacked([higher, names], units);
    const fits = names.cells.length >= units.cells.length && !/[:=]$/.test(`${names.cells[0]}`);
    return fits && canName(names) ? { names, units } : undefined;
  };
  // Some loggers put a further line, such as the kind of averaging, below the units.
  const parted = canName(above.at(-1)) && above.at(-1)!.number - (above.at(-2)?.number ?? 0) > 1;
  const near = pairAt(1) ?? (parted ? undefined : pairAt(2)) ?? { names: above.slice(-2).findLast(canName) };
  if (near.names) return near;
  const whole = (line?: Line) =>
    line &&
    line.cells.length >= Math.max(3, width) &&
    line.cells.length <= width + 1 &&
    line.cells.every((cell) => !isValue(cell));
  const at = above.findLastIndex((line, i) => whole(line) && !(isUnits(line, data) && whole(above[i - 1])));
  return at < 0 ? {} : (pairAt(above.length - at - 1) ?? { names: above[at] });
}
