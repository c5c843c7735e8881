import iconv from 'iconv-lite';
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { decode, encodingOf } from '../../files/text.ts';
import { dialectOf } from './dialects.ts';
import { isOwnHeader, withoutLabels } from './own-samples.ts';
import type { Contents } from '../recording.ts';
import { guessSeparator, joiner, splitLines, textLines, WHITESPACE } from './splitting.ts';
import { HEAD_LINES, LONG_HEAD_LINES } from './table.ts';
import { chooseTable } from './tables.ts';

const HEAD_CHARACTERS = 2 ** 20;
const SHOWN = { lines: 50, characters: 1000 };
// eslint-disable-next-line no-control-regex -- they are what gives a binary file away
const CONTROLS = /[\x00-\x08\x0e-\x19\x1c-\x1e]/g;

/** Without what DOS, or a logger that reserves space, leaves at the end. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return text.slice(0, end);
}

export function readTextFile(bytes: Buffer, options: ReadOptions): Contents {
  const encoding = options.encoding || encodingOf(bytes);
  if (!iconv.encodingExists(encoding))
    throw new InputError(
      `the encoding "${options.encoding}" is unknown; try utf-8, utf-16le or windows-1252`,
    );
  const text = withoutPadding(decode(bytes, encoding));
  const start = text.slice(0, HEAD_CHARACTERS);
  const opening = start.slice(0, 4000);
  if ((opening.match(CONTROLS)?.length ?? 0) > opening.length / 100)
    throw new InputError(
      'this is a binary file of an unknown kind; export it as CSV, MDF, TDMS, MAT or xlsx',
    );
  const lines = start.split(/\r\r\n|\r\n|\n|\r/, LONG_HEAD_LINES);
  const head = lines.slice(0, HEAD_LINES);
  const dialect = dialectOf(opening);
  const own = isOwnHeader(lines[0]);
  const stated = options.separator ?? (own ? ',' : dialect?.separator);
  const { separator, doubt } =
    stated === undefined ? guessSeparator(lines, HEAD_LINES) : { separator: stated, doubt: undefined };
  if (separator !== WHITESPACE && !/^[^"\r\n]$/.test(separator))
    throw new InputError(`the separator must be one character other than a quote, or "${WHITESPACE}"`);

  const split = splitLines(textLines(text, separator === WHITESPACE ? joiner(head) : undefined), separator);
  const table = chooseTable(
    [['', own ? withoutLabels(split) : split]],
    { ...options, encoding, separator },
    dialect,
  );
  if (doubt) table.warnings.unshift(doubt);
  const foreign = head.findIndex((line) => /[\x80-\uffff]/.test(line));
  if (!options.encoding && encoding === 'windows-1252' && foreign >= 0)
    table.warnings.unshift(
      `line ${foreign + 1} is not UTF-8, so the file is read as Windows-1252. If names or units look wrong, set --encoding.`,
    );
  const damaged = head.findIndex((line) => line.includes('\ufffd'));
  if (damaged >= 0)
    table.warnings.unshift(
      `line ${damaged + 1} has bytes that are not ${encoding}. If names or units look wrong, set --encoding.`,
    );
  return {
    ...table,
    format: dialect?.format ?? ({ '\t': 'tsv', [WHITESPACE]: 'text' }[separator] || 'csv'),
    head: head.slice(0, SHOWN.lines).map((line) => line.slice(0, SHOWN.characters)),
  };
}
