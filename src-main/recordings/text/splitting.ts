// Text into lines, and lines into cells.
import Papa from 'papaparse';
import { isValue, trimmed, type Line } from './lines.ts';
import { isNumber, type Cell } from './numbers.ts';
import { isUnit, quantityOf } from './units.ts';

export const WHITESPACE = 'whitespace';
/** In order of trust: commas and spaces also occur within cells. */
const SEPARATORS = ['\t', ';', '|', ',', WHITESPACE];
/** Beyond this many lines, an open quote is taken for a stray one, lest it swallow the data. */
const LONGEST_CELL = 8;

export function* textLines(text: string, mend = (line: string) => line): Generator<string, undefined> {
  // A line end that was translated twice has two returns.
  const end = /\r\r\n|\r\n|\n|\r/g;
  for (let at = 0; at < text.length;) {
    const match = end.exec(text);
    yield mend(text.slice(at, match?.index));
    at = match ? end.lastIndex : text.length;
  }
}

/** Where spaces part the cells, a sign or a unit may stand apart from its number. A space that does not break joins them. */
export function joiner(head: string[]): (text: string) => string {
  const last = words(head.findLast((line) => line.trim()) ?? '');
  const signs = head.slice(-20).some((line) => /(^|\s)\+\s+\d/.test(line));
  const units =
    last.length >= 4 && last.every((word, i) => (i % 2 ? /\D/.test(word) && isUnit(word) : isNumber(word)));
  return (text) => {
    if (signs) text = text.replace(/(?<=^|\s)([+-])\s+(?=\d)/g, '$1');
    return units ? text.replace(/(?<=\d)[ \t]+(?=[^\d\s+.-]|1\/)/g, '\u00a0') : text;
  };
}

function words(text: string): string[] {
  const cells: string[] = [];
  for (const word of text.match(/"[^"]*"|\[[^\]]*\](?!\S)|[^ \t]+/g) ?? []) {
    if (/^[[(]/.test(word) && /^[^[(].*(?<![\])])$|^[a-z]$/i.test(cells.at(-1) ?? ''))
      cells[cells.length - 1] += ` ${word}`;
    else cells.push(word.replace(/^"(.*)"$/, '$1').trim());
  }
  return /^(#|%|\/\/)$/.test(cells[0] ?? '') ? [cells.slice(0, 2).join(' '), ...cells.slice(2)] : cells;
}

/** Gives a line's cells, or nothing if it ends within quotes. */
function splitter(separator: string): (text: string) => string[] | undefined {
  if (separator === WHITESPACE) return words;
  const parser = new Papa.Parser({ delimiter: separator, newline: '\n' });
  return (text) => {
    if (!text.includes('"')) return text.split(separator);
    const tight = text.replaceAll(`${separator} "`, `${separator}"`).replace(/^ +| +$/g, '');
    const { data, errors } = parser.parse(tight, 0, false) as Papa.ParseResult<string[]>;
    return errors.length > 0 || data.length > 1 ? undefined : data[0];
  };
}

export function* splitLines(source: Iterator<string, undefined>, separator: string): Generator<Line> {
  const split = splitter(separator);
  const ahead: string[] = [];
  for (let number = 1, text; (text = ahead.shift() ?? source.next().value) !== undefined; number++) {
    let cells = split(text);
    let joined = 0;
    while (!cells && joined < LONGEST_CELL) {
      const more = ahead[joined] ?? source.next().value;
      if (more === undefined) break;
      ahead[joined++] = more;
      cells = split([text, ...ahead.slice(0, joined)].join('\n'))?.map((cell) => cell.replaceAll('\n', ' '));
    }
    const line: Line = {
      number,
      cells: trimmed((cells ?? text.split(separator)).map((cell) => cell.trim())),
    };
    if (separator === WHITESPACE && /[a-df-z]/i.test(text)) line.otherwise = text.trim().split(/\s{2,}/);
    if (cells && joined) number += ahead.splice(0, joined).length;
    yield line;
  }
}

const isAmount = (cell: Cell): boolean => isValue(cell) || isUnit(quantityOf(cell)?.unit ?? '');

/** The separator that sets values apart in most of the first lines. `doubt` says where it may be wrong. */
export function guessSeparator(lines: string[], most: number): { separator: string; doubt?: string } {
  // However many lines of "key : value" there are, they say nothing of the table.
  const telling = lines.map((line) => (/^[^\d,;\t|][^,;\t|]{0,60}[:=] /.test(line) ? '' : line));
  const sample = telling.some((line) => /^\W*\d/.test(line)) ? telling : lines;
  let filled = 0;
  const head = sample.filter((line) => (filled += Number(line !== '')) <= most);
  const declared = /^"?sep=(.)"?\s*$/i.exec(head[0] ?? '');
  if (declared) return { separator: declared[1] };
  const count = (separator: string, test: (cells: Cell[]) => boolean) =>
    [...splitLines(head.values(), separator)].filter(({ cells }) => cells.length > 1 && test(cells)).length;
  const bare = head.map((line) => line.trim().replace(/^"([^"]*)"$/, '$1'));
  const scores = SEPARATORS.map((separator) => count(separator, (cells) => cells.some(isAmount)));
  const whole = bare.filter(isValue).length;
  const best = Math.max(...scores, whole, 1);
  const separator = SEPARATORS.find((_, i) => scores[i] >= 0.6 * best);
  if (!separator) {
    // There is one column, or only one that is filled.
    const trailing = SEPARATORS.find((mark) =>
      head.some((line) => /\d"?$/.test(line.split(mark)[0]) && line.endsWith(mark)),
    );
    return { separator: trailing ?? ';' };
  }
  if (separator !== ',') return { separator };
  const pure = (mark: string) => count(mark, (cells) => cells.every(isAmount));
  if (pure(WHITESPACE) > Math.max(pure(','), best / 2)) return { separator: WHITESPACE };
  // 1,5 is one number or two, and only the names can tell.
  const first = bare.findIndex(isNumber);
  if (first < 0 || bare.slice(first).some((line) => line && !isNumber(line))) return { separator };
  const names = bare.slice(0, first).findLast(Boolean);
  if (names) return { separator: names.includes(',') ? ',' : ';' };
  const doubt = `line ${first + 1}: "${bare[first]}" is read as two columns. If it is one number, set --separator to ";".`;
  return { separator, doubt };
}
