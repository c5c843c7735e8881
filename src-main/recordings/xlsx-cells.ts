// A worksheet's cells.
import { trimmed, type Line } from './lines.ts';
import type { Cell } from './numbers.ts';
import { DAY } from './stamps.ts';
import { attributeNamed, elementsNamed, unescapeXml } from './xml.ts';

export type Style = 'date' | 'clock' | undefined;

export interface Workbook {
  strings: string[];
  styles: Style[];
  /** The serial number of 1 January 1970. */
  epoch: number;
}

const MOST_COLUMNS = 16384;
const [rows, cells, values, texts] = ['row', 'c', 'v', 't'].map(elementsNamed);
const [reference, typeOf, styleOf, formatId, formatCode] = ['r', 't', 's', 'numFmtId', 'formatCode'].map(
  attributeNamed,
);

/** Joins runs of formatted text, without their phonetic guides. */
export const textOf = (xml: string): string =>
  Array.from(texts(xml.replace(/<rPh\b.*?<\/rPh>/gs, '')), ([, text]) => unescapeXml(text))
    .join('')
    .replace(/(?:_x000D_)?\r?\n/g, ' ')
    .trim();

/** Dates are numbers, and only a cell's style tells them apart. */
export function stylesOf(xml: string): Style[] {
  const codes = new Map(
    Array.from(elementsNamed('numFmt')(xml), ([format]) => [formatId(format), formatCode(format)]),
  );
  const list = elementsNamed('cellXfs')(xml).next().value?.[1] ?? '';
  return Array.from(elementsNamed('xf')(list), ([style]) => {
    const id = Number(formatId(style));
    const code = codes.get(formatId(style))?.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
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

function cellOf(attributes: string, content: string, { strings, styles, epoch }: Workbook): Cell {
  const type = typeOf(attributes) ?? 'n';
  if (type === 'inlineStr') return textOf(content);
  const value = values(content).next().value?.[1].trim() ?? '';
  if (value === '') return '';
  if (type === 's') return strings[Number(value)] ?? '';
  if ((type !== 'n' && type !== 'b') || !Number.isFinite(Number(value))) return unescapeXml(value);
  const style = styles[Number(styleOf(attributes) ?? 0)];
  return style ? stampOf(Number(value), style, epoch) : Number(value);
}

export function* sheetLines(xml: string, workbook: Workbook): Generator<Line> {
  let number = 0;
  for (const [row, content] of rows(xml)) {
    const stated = Number(reference(row) ?? number + 1);
    // Empty rows are not stored; one stands for them all.
    if (stated > number + 1) yield { number: number + 1, cells: [] };
    number = stated;
    const line: Cell[] = [];
    for (const [attributes, inner] of cells(content)) {
      const letters = reference(attributes)?.replace(/\d+$/, '') ?? '';
      const place = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
      if (place > MOST_COLUMNS) throw new Error(`there is no column ${letters}`);
      while (line.length < place - 1) line.push('');
      line.push(cellOf(attributes, inner, workbook));
    }
    yield { number, cells: trimmed(line) };
  }
}
