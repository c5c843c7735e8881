// Where a table's data begins.
import { filled, isComment, isText, isValue, type Line } from './lines.ts';
import { isMissing } from './numbers.ts';
import { looksLikeUnit } from './units.ts';

export interface Layout {
  names?: Line;
  units?: Line;
  /** The first row, with its empty cells filled from those below. */
  data: Line;
}

/** A letter a cell: value, text or missing. */
const shapeOf = ({ cells }: Line): string =>
  cells.map((cell) => (isValue(cell) ? 'v' : isMissing(cell) ? '-' : 't')).join('');
const valuesIn = (shape: string): number => shape.split('v').length - 1;
const labelled = (shape: string): boolean => /^-*t/.test(shape);

/** The shape that holds most values. Lines such as "Rate;100" count for little, as preambles are made of them. */
function usualShape(shapes: string[]): string {
  const weights = new Map<string, number>();
  for (const shape of shapes)
    weights.set(shape, (weights.get(shape) ?? 0) + valuesIn(shape) ** 2 * (labelled(shape) ? 0.05 : 1));
  return [...weights].reduce((best, entry) => (entry[1] >= best[1] ? entry : best), ['', 0])[0];
}

/** Whether a line could name the columns of `data`. Titles that a spreadsheet has padded cannot. */
export function spans(line: Line, data: Line): boolean {
  const [count, width] = [filled(line).length, filled(data).length];
  return count > width / 2 || (count > 0 && line.cells.length === data.cells.length && line.cells[0] === '');
}

export function firstData(head: Line[]): Line | undefined {
  const lines = head.filter((line) => line.cells.length > 0);
  const shapes = lines.map((line) => (isComment(line) ? 't' : shapeOf(line)));
  const usual = usualShape(shapes);
  if (!usual.includes('v')) return undefined;
  const isData = shapes.map((shape, row) => {
    const clashes = [...shape].filter((letter, i) => letter === 't' && usual[i] === 'v').length;
    // NaN throughout is a row; dashes throughout are units or a rule.
    if (!shape.includes('v'))
      return (
        !shape.includes('t') &&
        shape.length === usual.length &&
        lines[row].cells.some((cell) => /nan|n\/a/i.test(`${cell}`))
      );
    // A row of a few channels may hold nothing but its time and some states.
    if (/^v.*-/.test(shape) && usual[0] === 'v') return true;
    return labelled(shape) ? labelled(usual) && clashes === 0 : clashes <= valuesIn(shape);
  });
  let start = isData.indexOf(true);
  for (;;) {
    // A date or a few settings above the names are no table.
    const end = isData.indexOf(false, start);
    const later = end < 0 ? -1 : isData.indexOf(true, end);
    if (later < 0 || !lines.slice(end, later).some((line) => spans(line, lines[later]))) break;
    const above = start > 0 && shapes[start - 1].length >= Math.max(2, shapes[start].length);
    const slight = labelled(shapes[start]) ? shapes[start] !== usual || !above : end - start < 3 && !above;
    if (!slight) break;
    start = later;
  }
  // A first row with a fault in it is still a row, if names stand above it.
  const [names, row] = [shapes[start - 2], shapes[start - 1]];
  // Among channels of different rates, rows differ in length.
  const width = row?.includes('-') ? Math.max(row.length, usual.length) : usual.length;
  const faulty =
    start > 1 &&
    (row.length === width || row.includes('-')) &&
    valuesIn(row) >= row.replaceAll('-', '').length / 2 &&
    row.includes('v') &&
    !lines[start - 1].cells.every(looksLikeUnit) &&
    names === 't'.repeat(width) &&
    new Set(lines[start - 2].cells).size === width &&
    lines[start].number === lines[start - 1].number + 1;
  return lines[faulty ? start - 1 : start];
}

/** The first row, with what the next ones have in the columns that it leaves empty. */
export function widest([first, ...rest]: Line[]): Line {
  const end = rest.findIndex(
    (line) => !isComment(line) && isText(line.cells[0] ?? '') && !isText(first.cells[0]),
  );
  const rows = [first, ...rest.slice(0, end < 0 ? undefined : end).filter((line) => !isComment(line))];
  // Where no row has an empty cell, a longer one has a cell too many.
  if (!rows.some(({ cells }) => cells.includes(''))) return first;
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const cellAt = (i: number) =>
    rows.map(({ cells }) => cells[i] ?? '').find((cell, row) => cell !== '' && (row === 0 || !isText(cell)));
  return { ...first, cells: Array.from({ length: width }, (_, i) => cellAt(i) ?? '') };
}
