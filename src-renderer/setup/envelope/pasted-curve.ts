// A curve as a spreadsheet puts it on the clipboard, and the condition that it makes.
import { InputError } from '../../../shared/basics/errors.ts';

export type DecimalSign = '.' | ',';

export interface Curve {
  xs: number[];
  ys: number[];
  /** What stood before each list of numbers. */
  headers: string[];
}

const NUMBER = /^[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?$/i;
const other = (sign: DecimalSign) => (sign === '.' ? ',' : '.');
/** With `sign` between its thousands. */
const grouped = (sign: DecimalSign) =>
  new RegExp(`^[+-]?[1-9]\\d{0,2}(\\${sign}\\d{3})+(\\${other(sign)}\\d*)?$`);
const bare = (cell: string) => cell.replace('−', '-').replace(/(?<=\d)[\s'’](?=\d{3}\b)/g, '');
const isNumber = (cell: string) => NUMBER.test(bare(cell));
const columnsOf = (rows: string[][]) => rows[0].map((_, c) => rows.map((row) => row[c]));

function cellsOf(text: string): string[][] {
  const lines = text.split(/[\r\n]+/).filter((line) => /[^\s;,]/.test(line));
  const spaced = /[^\s,] +[^\s,]/.test(lines.at(-1) ?? '');
  const separator = ['\t', ';'].find((sign) => text.includes(sign)) ?? (spaced ? /(?<=\S) +/ : ',');
  const rows = lines.map((line) =>
    line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')),
  );
  const width = Math.max(0, ...rows.map(({ length }) => length));
  const used = Array.from({ length: width }, (_, c) => c).filter((c) => rows.some((row) => row[c]));
  return rows.map((row) => used.map((c) => row[c] ?? ''));
}

/** "1.500" is a thousand times larger in Leipzig than in Leeds, so it counts only beside a number such as "0.5". */
function decimalSignOf(cells: string[]): DecimalSign {
  const shown = (['.', ','] as const).find((sign) =>
    cells.some((cell) => cell.includes(sign) && !grouped(sign).test(cell)),
  );
  const doubtful = cells.find((cell) => /[.,]/.test(cell));
  if (!shown && doubtful)
    throw new InputError(`“${doubtful}” can be read in two ways. Choose the decimal sign.`);
  return shown ?? '.';
}

function numberOf(cell: string, sign: DecimalSign): number {
  const whole = grouped(other(sign)).test(cell) ? cell.replaceAll(other(sign), '') : cell;
  const value = whole.includes(other(sign)) ? NaN : Number(whole.replace(sign, '.'));
  if (Number.isFinite(value)) return value;
  throw new InputError(`“${cell}” is not a number with a decimal ${sign === '.' ? 'point' : 'comma'}.`);
}

/** Two columns or two rows, with or without headers. Throws an `InputError` rather than guess or leave out a point. */
export function readCurve(text: string, decimal?: DecimalSign): Curve {
  const cells = cellsOf(text);
  const top = cells.findIndex((row) => row.some(isNumber));
  if (top < 0) throw new InputError('There are no numbers in this.');
  const left = columnsOf(cells).findIndex((column) => column.some(isNumber));
  const block = cells.slice(top).map((row) => row.slice(left));
  const inRows = block.length === 2 && (block[0].length > 2 || (left > 0 && top === 0));
  const lists = inRows ? block : columnsOf(block);
  if (lists.length !== 2 || lists[0].length < 2)
    throw new InputError('A curve is two columns or two rows, of at least two numbers each.');
  const stranger = lists.flat().find((cell) => !isNumber(cell));
  if (stranger !== undefined)
    throw new InputError(stranger ? `“${stranger}” is not a number.` : 'One of the cells is empty.');
  const sign = decimal ?? decimalSignOf(lists.flat().map(bare));
  const [xs, ys] = lists.map((list) => list.map((cell) => numberOf(bare(cell), sign)));
  const twice = xs.find((x, n) => xs.indexOf(x) < n);
  if (twice !== undefined) throw new InputError(`The curve has two values at ${twice}.`);
  const order = [...xs.keys()].sort((a, b) => xs[a] - xs[b]);
  const headerOf = (n: number) =>
    inRows ? cells[top + n].slice(0, left) : cells.slice(0, top).map((row) => row[left + n]);
  return {
    xs: order.map((n) => xs[n]),
    ys: order.map((n) => ys[n]),
    headers: [0, 1].map((n) => headerOf(n).join(' ')),
  };
}

/** A name that is a number would be taken for one. */
const inFormula = (name: string) => (Number.isNaN(Number(name)) ? name : `"${name}"`);

export const conditionOf = ({ xs, ys }: Curve, x: string, y: string, bound: '<=' | '>='): string =>
  `${inFormula(y)} ${bound} curve(${inFormula(x)}, [${xs.join(', ')}], [${ys.join(', ')}])`;
