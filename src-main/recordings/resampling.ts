// A channel's values at evenly spaced times.
import type { Span } from './spacing.ts';
import { placeOfFirst } from './values.ts';

export interface Samples {
  times: Float64Array;
  values: Float64Array;
}

/** `count` times, `period` seconds apart. */
export interface Grid {
  start: number;
  period: number;
  count: number;
}

/** A rate that is reduced by more than this goes through the filter. */
const LEAST_REDUCTION = 1.2;
/** The filter reaches so many new periods to each side, and halves the amplitude at this share of the new rate. */
const [REACH, CUTOFF] = [8, 0.4];

export const gridBetween = (start: number, end: number, period: number): Grid => ({
  start,
  period,
  count: Math.floor((end - start) / period + 1e-3) + 1,
});

/** Straight lines join the rows of `span`; or, if `held`, each value stands until the next. */
export function interpolated(
  { times, values }: Samples,
  { from, to }: Span,
  grid: Grid,
  held = false,
): Float64Array {
  const { start, period, count } = grid;
  let row = Math.max(from, placeOfFirst(times, start, from, to) - 1);
  return new Float64Array(count).map((_, k) => {
    const elapsed = k * period;
    // A sample that falls on a row takes that row's value exactly.
    while (row + 1 < to && times[row + 1] - start <= elapsed + period * 1e-6) row++;
    const share =
      row + 1 < to && !held ? (elapsed - (times[row] - start)) / (times[row + 1] - times[row]) : 0;
    return share > 1e-6 ? values[row] + share * (values[row + 1] - values[row]) : values[row];
  });
}

/** Where the times of `grid` lie among the rows of `span`. `rows` number those, if their places do not. */
export function rowsAt(
  times: Float64Array,
  { from, to }: Span,
  grid: Grid,
  rows?: Float64Array,
): Float64Array {
  const own = times.subarray(from, to);
  const values = own.map((_, k) => rows?.[from + k] ?? from + k);
  return interpolated({ times: own, values }, { from: 0, to: own.length }, grid);
}

export const needsFilter = (own: number, period: number): boolean => period > LEAST_REDUCTION * own;

/**
 * A sinc in a Hamming window, from its middle outwards, for keeping one sample in `factor`. It changes what lies below
 * 0.29 of the new rate by less than 0.5%, and leaves less than 0.5% of what lies above 0.51.
 */
function tapsFor(factor: number): Float64Array {
  const taps = new Float64Array(REACH * factor + 1).map((_, i) => {
    const x = (2 * Math.PI * CUTOFF * i) / factor;
    return (i === 0 ? 1 : Math.sin(x) / x) * (0.54 + 0.46 * Math.cos((Math.PI * i) / (REACH * factor)));
  });
  const gain = 2 * taps.reduce((a, b) => a + b) - taps[0];
  return taps.map((tap) => tap / gain);
}

/** Where the least-squares line through `values` begins. */
function lineStart(values: Float64Array): number {
  const n = values.length;
  return values.reduce((sum, value, i) => sum + value * (4 * n - 2 - 6 * i), 0) / (n * (n + 1));
}

/**
 * Interpolates at a multiple of the grid's rate that loses no row, then filters without delay. Beyond the span's ends the
 * signal is mirrored through its end points, which keeps a level or a ramp as it is.
 */
export function reduced(
  samples: Samples,
  span: Span,
  { start, period, count }: Grid,
  own: number,
): Float64Array {
  // More taps than the span has rows would add nothing.
  const factor = Math.min(Math.ceil(period / own - 0.01), 2 * (span.to - span.from));
  const step = period / factor;
  const [first, last] = [samples.times[span.from], samples.times[span.to - 1]];
  const spare = (seconds: number) => Math.max(0, Math.min(REACH * factor, Math.floor(seconds / step + 1e-3)));
  const before = spare(start - first);
  const length = before + (count - 1) * factor + 1 + spare(last - start - (count - 1) * period);
  const fine = interpolated(samples, span, { start: start - before * step, period: step, count: length });
  if (length < 3) return fine.filter((_, i) => (i - before) % factor === 0);

  const [head, tail] = [lineStart(fine.subarray(0, factor)), lineStart(fine.slice(-factor).reverse())];
  const trend = (i: number) => head + ((tail - head) * i) / (length - 1);
  const cycle = 2 * (length - 1);
  const at = (i: number) => {
    if (i >= 0 && i < length) return fine[i];
    const turn = ((i % cycle) + cycle) % cycle;
    return trend(i) + (turn < length ? fine[turn] - trend(turn) : trend(cycle - turn) - fine[cycle - turn]);
  };
  const taps = tapsFor(factor);
  return new Float64Array(count).map((_, k) => {
    const middle = before + k * factor;
    // Summing differences leaves a steady channel exactly steady.
    let change = 0;
    for (let i = 1; i < taps.length; i++)
      change += taps[i] * (at(middle - i) + at(middle + i) - 2 * fine[middle]);
    return fine[middle] + change;
  });
}

export const rowsFrom = (columns: Float64Array[]): number[][] =>
  Array.from(columns[0], (_, k) => columns.map((values) => values[k]));
