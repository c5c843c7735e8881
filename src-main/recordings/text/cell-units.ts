// Columns with a unit in every cell.
import { baseOf } from '../../../shared/rig/units.ts';
import type { Line } from './lines.ts';
import { isNumber } from './numbers.ts';
import { quantityOf } from './units.ts';

const SAMPLE = 200;

/** The unit that most cells of a column have, with any prefix. */
function unitOfColumn(lines: Line[], place: number): string | undefined {
  const counts = new Map<string, number>();
  let [bare, all] = [0, 0];
  for (const { cells } of lines) {
    const cell = cells[place] ?? '';
    const unit = quantityOf(cell)?.unit;
    if (unit) counts.set(unit, (counts.get(unit) ?? 0) + 1);
    else if (isNumber(cell)) bare++;
    all += Number(cell !== '');
  }
  const [unit] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), ['', 0]);
  const alike = [...counts].reduce(
    (sum, [other, count]) => sum + (baseOf(other)[0] === baseOf(unit)[0] ? count : 0),
    0,
  );
  return alike >= Math.max(2, bare, all / 2) ? unit : undefined;
}

/** Takes the units out of a line's cells, and brings 950 mV to the column's V. Nothing if no column needs that. */
export function unitStripper(head: Line[]): ((line: Line) => Line) | undefined {
  const lines = head.slice(-SAMPLE);
  const width = lines.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const units = Array.from({ length: width }, (_, place) => unitOfColumn(lines, place));
  if (!units.some(Boolean)) return undefined;
  const bases = units.map((unit) => (unit ? baseOf(unit) : undefined));
  return (line) => {
    const found: string[] = [];
    const cells = line.cells.map((cell, i) => {
      const quantity = bases[i] && quantityOf(cell);
      if (!quantity) return cell;
      const [base, power] = baseOf(quantity.unit);
      if (base !== bases[i]![0]) return cell;
      found[i] = units[i]!;
      const shift = quantity.power + power - bases[i]![1];
      return shift === 0 ? quantity.digits : `${quantity.digits}e${shift}`;
    });
    return { ...line, cells, units: found };
  };
}
