import Papa from 'papaparse';
import { InputError } from '../../shared/errors.ts';
import { readBytes } from '../files/disk.ts';
import { decode } from '../files/text.ts';

/** The named columns of a table whose first line holds the names, a row a sample. */
export function readColumns(file: string, names: string[]): number[][] {
  const [header = [], ...lines] = Papa.parse<string[]>(decode(readBytes(file)).trim(), {
    skipEmptyLines: 'greedy',
  }).data;
  const places = names.map((name) => {
    const place = header.findIndex((cell) => cell.trim() === name);
    if (place < 0)
      throw new InputError(`${file}: no column is named "${name}"; there are ${header.join(', ')}`);
    return place;
  });
  return lines.map((cells, row) =>
    places.map((place) => {
      const value = cells[place]?.trim() ? Number(cells[place]) : NaN;
      if (Number.isFinite(value)) return value;
      throw new InputError(
        `${file}, row ${row + 1}, column "${header[place]}": "${cells[place] ?? ''}" is not a number`,
      );
    }),
  );
}
