// Finding columns, and saying where in the file a row is.
import { InputError } from '../../shared/errors.ts';
import type { Column, Recording } from './recording.ts';
import { Places, some } from './warnings.ts';

const plain = (name: string): string => name.normalize('NFC').replace(/\s+/g, ' ').trim();

export const findColumn = (columns: Column[], wanted: string): Column | undefined =>
  columns.find(({ name }) => plain(name) === plain(wanted)) ??
  columns.find(({ header }) => plain(header) === plain(wanted)) ??
  columns.find(({ name, unit }) => unit !== '' && `${plain(name)} [${unit}]` === plain(wanted));

/** `prefix` begins the message if there is none. */
export function columnNamed(columns: Column[], wanted: string, prefix = ''): Column {
  const column = findColumn(columns, wanted);
  if (column) return column;
  const names = columns.map(({ name }) => `"${name}"`);
  throw new InputError(`${prefix}no column is named "${wanted}"; there are ${some(names, names.length, 60)}`);
}

/** A column that can serve as a model's input or output. */
export function channelNamed({ file, columns }: Recording, name: string): Column {
  const column = columnNamed(columns, name, `${file}: `);
  if (column.kind !== 'text') return column;
  throw new InputError(
    `${file}: column "${column.name}" holds text, such as "${column.written?.head.find(Boolean) ?? ''}", not numbers`,
  );
}

/** Collects rows under their lines, or under their own numbers from 0 in a file without lines. */
export class RowPlaces extends Places {
  private readonly lines?: Float64Array;

  constructor({ lines }: Pick<Recording, 'lines'>) {
    super(lines ? 'line' : 'row');
    this.lines = lines;
  }

  override add(row: number, example?: unknown): void {
    super.add(this.lines?.[row] ?? row, example);
  }
}
