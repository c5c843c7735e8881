// Samples and the rows of their file, which resampling sets apart.
import type { Validation } from '../../shared/formats/validation.ts';
import type { Selection, Stretch } from '../recordings/recording.ts';
import { mainClock } from '../recordings/selection.ts';
import { rangeOf, type SeriesOptions } from '../recordings/series.ts';

export const isResampled = (stretches: Stretch[]): boolean => stretches.some(({ fileRows }) => fileRows);

/** Each begins at its row, or later if the one before has more samples than rows, so that no two samples share a number. */
export function numberedApart(stretches: Stretch[]): Stretch[] {
  let next = 0;
  return stretches.map((stretch) => {
    const { rows, firstRow: own } = stretch;
    const firstRow = Math.max(own, next);
    next = firstRow + rows.length;
    if (firstRow === own) return stretch;
    return { rows, firstRow, fileRows: stretch.fileRows ?? Float64Array.from(rows, (_, k) => own + k) };
  });
}

/** A validation on stretches that are numbered apart, with the file's rows in place of those numbers. */
export function inFileRows(validation: Validation, stretches: Stretch[]): Validation {
  const rowOf = (sample: number) => {
    const { firstRow, fileRows } = stretches.findLast((stretch) => stretch.firstRow <= sample)!;
    return Number((fileRows?.[sample - firstRow] ?? sample).toFixed(3));
  };
  const outputs = validation.outputs.map(({ worst, ...scores }) => ({
    ...scores,
    rows: scores.rows.map(rowOf),
    ...(worst && {
      worst: { ...worst, from: Math.round(rowOf(worst.from)), to: Math.round(rowOf(worst.to)) },
    }),
  }));
  return { ...validation, outputs };
}

/** How many of the file's rows a sample spans. */
export function rowsPerSample([{ fileRows }]: Stretch[]): number {
  return fileRows && fileRows.length > 1 ? fileRows.at(-1)! - fileRows.at(-2)! : 1;
}

/** Each channel's values as they were logged, in the time of the chosen rows. */
export function loggedIn(selection: Selection, rows: SeriesOptions['rows']): Float64Array[] {
  const main = mainClock(selection);
  const { from, to } = rangeOf(selection.file, main.rows, rows);
  return selection.tracks.map(({ values, clock }) => {
    if (clock === main || !clock.times || !main.times) return values.subarray(from, to);
    const [start, end] = [main.times[from], main.times[to - 1]].map(
      (time) => time + (main.origin - clock.origin),
    );
    return values.filter((_, row) => clock.times![row] >= start && clock.times![row] <= end);
  });
}
