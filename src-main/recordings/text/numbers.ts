// Numbers as loggers and spreadsheets spell them.

export type Decimal = '.' | ',';
/** A spreadsheet knows which of its cells are numbers; a text file does not. */
export type Cell = string | number;

const PLAIN = {
  '.': /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d+(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[,'’ \u00a0\u202f]\d{3})+(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[.'’ \u00a0\u202f]\d{3})+(?:,\d*)?$/,
};
const EITHER = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;
const MISSING = /^(?:|[+-]?(?:nan|inf|infinity)|n\/?a|null|none|-{1,3}|#(?:n\/a|nv|[a-z/0]+[!?]))$/i;

const POWERS = Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/** The fast path, for up to 15 digits without an exponent: both operands are exact, so the quotient rounds rightly. */
function shortNumber(text: string, mark: number): number {
  const negative = text.charCodeAt(0) === 45;
  let digits = 0;
  let whole = 0;
  let point = -1;
  for (let at = negative ? 1 : 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === mark && point < 0) point = digits;
    else if (code < 48 || code > 57 || ++digits > 15) return NaN;
    else whole = whole * 10 + (code - 48);
  }
  return digits === 0 ? NaN : (negative ? -whole : whole) / POWERS[point < 0 ? 0 : digits - point];
}

/** NaN unless the whole cell is one finite number. */
export function numberOf(cell: Cell, decimal: Decimal): number {
  if (typeof cell === 'number') return cell;
  const short = shortNumber(cell, decimal.charCodeAt(0));
  if (cell === '' || !Number.isNaN(short)) return short;
  if (!PLAIN[decimal].test(cell)) {
    // Full-width digits, typeset minus signs, a space after the sign, and Fortran's exponents.
    cell = cell
      .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
      .replace(/[−–]/g, '-')
      .replace(/^([+-])\s+/, '$1')
      .replace(/(?<=[.,]\d+)d(?=[+-]\d)/i, 'e');
    if (GROUPED[decimal].test(cell)) cell = cell.replace(decimal === '.' ? /[^\d.-]/g : /[^\d,-]/g, '');
    else if (!PLAIN[decimal].test(cell)) return NaN;
  }
  const value = Number(decimal === '.' ? cell : cell.replace(',', '.'));
  return Number.isFinite(value) ? value : NaN;
}

export const isNumber = (cell: Cell): boolean =>
  !Number.isNaN(numberOf(cell, '.')) || !Number.isNaN(numberOf(cell, ','));

export const isMissing = (cell: Cell): boolean => typeof cell === 'string' && MISSING.test(cell);

/** Whether the cell is like 1.234, which is about one or above a thousand. */
export const readsBothWays = (cell: Cell): boolean => typeof cell === 'string' && EITHER.test(cell);

/** The decimal mark that most cells prove, if any does. */
export function provenDecimal(cells: Cell[]): Decimal | undefined {
  const only = (mark: Decimal, other: Decimal) =>
    cells.filter((cell) => !Number.isNaN(numberOf(cell, mark)) && Number.isNaN(numberOf(cell, other))).length;
  const [points, commas] = [only('.', ','), only(',', '.')];
  if (points + commas === 0) return undefined;
  return commas > points ? ',' : '.';
}
