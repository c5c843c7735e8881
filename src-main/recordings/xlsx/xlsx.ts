import { unzipSync } from 'fflate';
import { posix } from 'node:path';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { decode } from '../../files/text.ts';
import type { Line } from '../text/lines.ts';
import type { Contents } from '../recording.ts';
import { chooseTable } from '../text/tables.ts';
import { MOST_UNPACKED, tooLarge } from '../limits.ts';
import { sheetLines, stylesOf, textOf, type Workbook } from './cells.ts';
import { elementsNamed } from '../xml.ts';

/** fflate unpacks no more than an entry declares, so the declared sizes bound the memory. */
function unpack(bytes: Buffer): (path: string) => string {
  let total = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/^xl\/(worksheets\/|_rels\/)?[^/]+\.(xml|rels)$/.test(name) || name.includes('calcChain'))
        return false;
      if ((total += originalSize) > MOST_UNPACKED) throw tooLarge();
      return true;
    },
  });
  return (path) =>
    parts[path] ? decode(Buffer.from(parts[path].buffer, parts[path].byteOffset, parts[path].length)) : '';
}

function sheetsOf(part: (path: string) => string): [string, Iterator<Line>][] {
  const book = part('xl/workbook.xml');
  if (!book)
    throw new InputError('this archive is no xlsx workbook; unpack it, or save the workbook as .xlsx or CSV');
  const workbook: Workbook = {
    strings: Array.from(elementsNamed('si', part('xl/sharedStrings.xml')), textOf),
    styles: stylesOf(part('xl/styles.xml')),
    epoch: /date1904=["'](1|true)/.test(book) ? 24107 : 25569,
  };
  const links = elementsNamed('Relationship', part('xl/_rels/workbook.xml.rels'));
  const targets = new Map(Array.from(links, ({ attributes }) => [attributes.Id, attributes.Target]));
  function* linesOf(id?: string) {
    yield* sheetLines(part(posix.resolve('/xl', targets.get(id) ?? '').slice(1)), workbook);
  }
  return Array.from(elementsNamed('sheet', book), ({ attributes }) => [
    `sheet "${attributes.name}"`,
    linesOf(attributes.id),
  ]);
}

export function readXlsx(bytes: Buffer, options: ReadOptions): Contents {
  try {
    return { ...chooseTable(sheetsOf(unpack(bytes)), options), format: 'xlsx', head: [] };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this workbook is damaged or cut short (${messageOf(error)})`);
  }
}
