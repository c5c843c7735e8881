// Where a table's names, units and data are.
import { filled, isComment, isText, isValue, type Line } from './lines.ts';
import { looksLikeUnit } from './names.ts';
import { isMissing } from './numbers.ts';

export interface Layout {
  names?: Line;
  units?: Line;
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
    return labelled(shape) ? labelled(usual) && clashes === 0 : clashes <= valuesIn(shape);
  });
  let start = isData.indexOf(true);
  for (;;) {
    // A date or a few settings above the names are no table.
    const end = isData.indexOf(false, start);
    const later = end < 0 ? -1 : isData.indexOf(true, end);
    if (later < 0 || !spans(lines[later - 1], lines[later])) break;
    const above = start > 0 && shapes[start - 1].length >= Math.max(2, shapes[start].length);
    const slight = labelled(shapes[start]) ? shapes[start] !== usual || !above : end - start < 3 && !above;
    if (!slight) break;
    start = later;
  }
  // A first row with a fault in it is still a row, if names stand above it.
  const faulty =
    start > 1 &&
    shapes[start - 1].length === usual.length &&
    valuesIn(shapes[start - 1]) >= usual.length / 2 &&
    !lines[start - 1].cells.every(looksLikeUnit) &&
    shapes[start - 2] === 't'.repeat(usual.length);
  return lines[faulty ? start - 1 : start];
}

function isUnits(line: Line): boolean {
  const cells = filled(line);
  const known = cells.filter(looksLikeUnit).length;
  return known >= cells.length / 2 && cells.some((cell) => looksLikeUnit(cell) && !/^-+$/.test(`${cell}`));
}

/** The names and units among the lines just above the data. */
export function headerAbove(head: Line[], data: Line): Omit<Layout, 'data'> {
  const above = head
    .filter(
      (line) => line.number < data.number && !line.cells.every((cell) => /^([-=_*+ ]{3,})?$/.test(`${cell}`)),
    )
    .map((line) =>
      line.otherwise?.length === data.cells.length && line.cells.length !== data.cells.length
        ? { ...line, cells: line.otherwise }
        : line,
    )
    // Of comments, only one with a cell for each column can be a header.
    .filter((line) => !isComment(line) || line.cells.length === data.cells.length || isUnits(line));
  const canName = (line?: Line) =>
    line !== undefined &&
    spans(line, data) &&
    line.cells.some((cell) => isText(cell) || /^na$/i.test(`${cell}`));
  // Some loggers put a further line, such as the kind of averaging, below the units.
  for (const back of [1, 2]) {
    const [names, units] = [above.at(-back - 1), above.at(-back)];
    if (!names || !units || !canName(names) || !isUnits(units)) continue;
    if (
      names.cells.length >= units.cells.length &&
      !/[:=]$/.test(`${names.cells[0]}`) &&
      units.number - names.number <= 2
    )
      return { names, units };
  }
  return { names: above.slice(-2).findLast(canName) };
}
