import { InputError } from '../../shared/errors.ts';
import type { ReadOptions, RecordingPreview } from '../../shared/recording.ts';
import { readBytes } from '../files/disk.ts';
import { RowPlaces } from './columns.ts';
import { readMat } from './mat.ts';
import { PREVIEW_ROWS, type Recording, type Table } from './recording.ts';
import { numbered } from './tables.ts';
import { readTextFile } from './text-file.ts';
import { timingOf } from './timing.ts';
import { some } from './warnings.ts';
import { readXlsx } from './xlsx.ts';

/* eslint-disable no-control-regex -- the marks of binary files */
/** Files that are known by their first bytes and cannot be read. */
const REFUSALS: [RegExp, string][] = [
  [
    /^\xd0\xcf\x11\xe0/,
    'this is an old Excel file (.xls) or a workbook with a password; save it as .xlsx or CSV',
  ],
  [
    /^MATLAB 7\.3|^\x89HDF/,
    "this is MAT 7.3 or another HDF5 file; in MATLAB, save it with save(name, '-v7')",
  ],
  [/^TDSm/, 'this is a TDMS file; export it as LVM, CSV or xlsx'],
  [/^(MDF {5}|UnFinMF )/, 'this is an MDF file; export it as CSV or MAT (version 5 to 7)'],
  [/^\x1f\x8b|^7z\xbc\xaf|^Rar!/, 'this is an archive; unpack it first'],
  [/^%PDF/, 'this is a PDF document, not a table'],
];

/** Goes by content, as loggers call their text files .xls and much else. */
function readTable(bytes: Buffer, options: ReadOptions): Table {
  if (bytes.length === 0) throw new InputError('the file is empty');
  const opening = bytes.toString('latin1', 0, 128);
  const refusal = REFUSALS.find(([mark]) => mark.test(opening));
  if (refusal) throw new InputError(refusal[1]);
  if (opening.startsWith('PK\x03\x04')) return readXlsx(bytes, options);
  if (['\0\x01IM', '\x01\0MI'].includes(opening.slice(124))) return readMat(bytes, options);
  return readTextFile(bytes, options);
}

function missingValues(table: Table): string[] {
  return table.columns.flatMap(({ name, kind, values }) => {
    if (kind === 'text') return [];
    const places = new RowPlaces(table);
    for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) places.add(row);
    return places.count === table.rows
      ? [`column "${name}" is empty`]
      : places.warning(`column "${name}" has no value`);
  });
}

/** One table of a logger's file. What `options` do not say is worked out, and doubts are in `warnings`. */
export function readRecording(file: string, options: ReadOptions = {}): Recording {
  const bytes = readBytes(file);
  try {
    const table = readTable(bytes, options);
    const { tables, warnings } = table;
    if (tables.length > 1 && !options.table)
      warnings.push(
        `there are ${tables.length} tables, and only the first is read; --table chooses from ${some(numbered(tables))}`,
      );
    warnings.push(...missingValues(table));
    const { column, times, breaks } = timingOf(table, options.timeColumn);
    const used = { ...table.options, table: options.table ?? 1, timeColumn: column?.name ?? '' };
    return { ...table, file, times, breaks, options: used };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
}

export function previewOf({
  format,
  rows,
  options,
  tables,
  head,
  columns,
  warnings,
}: Recording): RecordingPreview {
  const shown = columns.map(({ name, unit, kind, values, written }) => ({
    name,
    unit,
    kind,
    values:
      written?.head.map((text) => text || null) ??
      Array.from(values.subarray(0, PREVIEW_ROWS), (value) => (Number.isNaN(value) ? null : value)),
  }));
  return { format, rows, options, tables, head, columns: shown, warnings };
}
