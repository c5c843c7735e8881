// Channels that were logged at rates of their own: in groups with their own clocks, or between empty cells.
import { counted } from '../../shared/wording/format.ts';
import type { Track } from './recording.ts';
import type { Samples } from './resampling.ts';
import { spacingOf, type Span } from './spacing.ts';
import { placeOfFirst, stepsOf, usualStep } from './values.ts';

/** Samples without a gap. `run` counts the times that the clock has started again. */
export interface Piece extends Span {
  run: number;
}

export interface Signal extends Samples {
  track: Track;
  /** The row of each sample in its clock. */
  rows: Float64Array;
  pieces: Piece[];
  /** In seconds; absent if no two samples tell it. */
  period?: number;
  /** Whether it was logged only when it changed. */
  held: boolean;
  warnings: string[];
}

/** Whether a column's `count` values are parted by empty rows too often for those to be losses. */
export const isSparse = (count: number, skips: number): boolean => skips >= Math.max(3, (count - 1) / 5);

const rowsWith = (values: Float64Array, times?: Float64Array): Float64Array =>
  values
    .map((value, row) => (Number.isNaN(value + (times?.[row] ?? 0)) ? -1 : row))
    .filter((row) => row >= 0);

/** Whether something that is no value stands between two rows. */
const faultBetween = ({ faults = [] }: Track, a: number, b: number): boolean =>
  faults[placeOfFirst(faults, a)] < b;

/** Whether its empty cells are the rows of other channels. */
export function hasOwnRate(track: Track): boolean {
  const { values, clock } = track;
  if (!values.some(Number.isNaN)) return false;
  const rows = rowsWith(values, clock.times);
  const skips = rows
    .map((row, i) => (row - rows[i - 1] > 1 && !faultBetween(track, rows[i - 1], row) ? i : 0))
    .filter((i) => i > 0);
  if (isSparse(rows.length, skips.length)) return true;
  if (!clock.times) return false;
  // The fastest channel has few empty cells, and they cost it no sample.
  const times = rows.map((row) => clock.times![row]);
  const usual = usualStep(times);
  return skips.filter((i) => times[i] - times[i - 1] < 1.5 * usual).length > skips.length / 2;
}

/** Irregular times, and never the same value twice in a row. */
function loggedOnChange({ times, values }: Samples): boolean {
  const [steps, usual] = [stepsOf(times), usualStep(times)];
  const odd = steps.filter((step) => step > 2.5 * usual || step < usual / 2.5).length;
  return odd >= Math.max(3, steps.length / 4) && !stepsOf(values).includes(0);
}

/** A track's own samples. `stamps` are its clock's times. Only a channel that `mayHold` can be logged on change. */
export function signalOf(track: Track, stamps: Float64Array, mayHold: boolean): Signal {
  const { clock, name } = track;
  const rows = rowsWith(track.values, stamps);
  const [values, taken] = [track.values, stamps].map((all) => rows.map((row) => all[row]));
  const own = hasOwnRate(track);
  const held = mayHold && !clock.solved && loggedOnChange({ times: taken, values });
  const breaks = clock.breaks.map((row) => placeOfFirst(rows, row));
  const { times, spans, period, warnings } = spacingOf(
    { ...clock, breaks },
    taken,
    { from: 0, to: rows.length },
    { leaping: held || clock.solved, rows },
  );

  const pieces: Piece[] = [];
  const restarts = new Set(breaks);
  let [run, lost] = [0, 0];
  for (const { from, to } of spans) {
    if (from > 0 && (restarts.has(from) || times[from] < times[from - 1])) run++;
    pieces.push({ from, to: from + 1, run });
    for (let i = from + 1; i < to; i++) {
      const lacking = own ? faultBetween(track, rows[i - 1], rows[i]) : rows[i] - rows[i - 1] > 1;
      if (lacking) pieces.push({ from: i, to: i + 1, run });
      else pieces[pieces.length - 1].to++;
      lost += Number(lacking);
    }
  }
  if (lost > 0) warnings.push(`missing values split the record in ${counted(lost, 'place')}`);
  return {
    track,
    rows,
    times,
    values,
    pieces,
    period,
    held,
    warnings: warnings.map((text) => `"${name}": ${text}`),
  };
}
