// A worksheet's cells.
import { trimmed, type Line } from '../text/lines.ts';
import type { Cell } from '../text/numbers.ts';
import { DAY } from '../text/stamps.ts';
import { childrenNamed, elementsNamed, type Element } from '../xml.ts';

export type Style = 'date' | 'clock' | undefined;

export interface Workbook {
  strings: string[];
  styles: Style[];
  /** The serial number of 1 January 1970. */
  epoch: number;
}

const MOST_COLUMNS = 16384;

/** Joins runs of formatted text, without their phonetic guides. */
export const textOf = (string: Element): string =>
  [string, ...childrenNamed(string, 'r')]
    .flatMap((run) => childrenNamed(run, 't').map(({ text }) => text))
    .join('')
    .replace(/(?:_x000D_)?\r?\n/g, ' ')
    .trim();

/** Dates are numbers, and only a cell's style tells them apart. */
export function stylesOf(xml: string): Style[] {
  const codes = new Map(
    Array.from(elementsNamed('numFmt', xml), ({ attributes }) => [
      attributes.numFmtId,
      attributes.formatCode,
    ]),
  );
  const [list] = elementsNamed('cellXfs', xml);
  return (list ? childrenNamed(list, 'xf') : []).map(({ attributes: { numFmtId } }) => {
    const id = Number(numFmtId);
    const code = codes.get(numFmtId)?.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
    if (code !== undefined) return /[dy]/i.test(code) ? 'date' : /[hs]/i.test(code) ? 'clock' : undefined;
    if ((id >= 14 && id <= 17) || id === 22) return 'date';
    return (id >= 18 && id <= 21) || (id >= 45 && id <= 47) ? 'clock' : undefined;
  });
}

function stampOf(serial: number, style: Style, epoch: number): Cell {
  if (!(serial >= 0 && serial < 2958466)) return serial;
  const ms = Math.round(serial * DAY * 1000);
  // A clock's format may hide a date that the cell holds.
  if (style === 'date' || serial > 10000) return new Date(ms - epoch * DAY * 1000).toISOString().slice(0, -1);
  return `${Math.floor(ms / 3.6e6)}`.padStart(2, '0') + new Date(ms).toISOString().slice(13, -1);
}

function cellOf(cell: Element, { strings, styles, epoch }: Workbook): Cell {
  const { t: type = 'n', s: styleIndex = 0 } = cell.attributes;
  if (type === 'inlineStr') return childrenNamed(cell, 'is').map(textOf).join('');
  const value = childrenNamed(cell, 'v')[0]?.text.trim() ?? '';
  if (value === '') return '';
  if (type === 's') return strings[Number(value)] ?? '';
  if ((type !== 'n' && type !== 'b') || !Number.isFinite(Number(value))) return value;
  const style = styles[Number(styleIndex)];
  return style ? stampOf(Number(value), style, epoch) : Number(value);
}

export function* sheetLines(xml: string, workbook: Workbook): Generator<Line> {
  let number = 0;
  for (const row of elementsNamed('row', xml)) {
    const stated = Number(row.attributes.r ?? number + 1);
    // Empty rows are not stored; one stands for them all.
    if (stated > number + 1) yield { number: number + 1, cells: [] };
    number = stated;
    const line: Cell[] = [];
    for (const cell of childrenNamed(row, 'c')) {
      const letters = cell.attributes.r?.replace(/\d+$/, '') ?? '';
      const place = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
      if (place > MOST_COLUMNS) throw new Error(`there is no column ${letters}`);
      while (line.length < place - 1) line.push('');
      line.push(cellOf(cell, workbook));
    }
    yield { number, cells: trimmed(line) };
  }
}
