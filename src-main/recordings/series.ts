// From a file's rows to evenly spaced samples.
import { InputError } from '../../shared/errors.ts';
import { channelNamed, RowPlaces } from './columns.ts';
import type { Column, Recording, Series, Stretch } from './recording.ts';
import { isEven, millisecondsOf, SAME_PERIOD, spacingOf, type Spacing, type Span } from './spacing.ts';

const MOST_SAMPLES = 20e6;

export interface SeriesOptions {
  rows?: { from?: number; to?: number };
  samplePeriodMs?: number;
}

function rangeOf({ file, rows }: Recording, { from = 0, to = rows }: SeriesOptions['rows'] = {}): Span {
  if (from >= 0 && from < to && to <= rows) return { from, to };
  throw new InputError(`${file}: rows ${from}:${to} are asked for, but there are ${rows} rows, 0:${rows}`);
}

/** A file without times is evenly spaced, at `period` if that is known. */
function untimed({ rows, breaks }: Recording, { from, to }: Span, period?: number): Spacing {
  const edges = [from, ...breaks.filter((row) => row > from && row < to), to];
  return {
    times: Float64Array.from({ length: rows }, (_, row) => row * (period ?? 1)),
    spans: edges.slice(1).map((end, i) => ({ from: edges[i], to: end })),
    period,
    warnings: [],
  };
}

function completeParts({ from, to }: Span, columns: Column[], missing: RowPlaces): Span[] {
  const parts: Span[] = [];
  for (let row = from; row < to; row++) {
    const lacking = columns.find(({ values }) => Number.isNaN(values[row]));
    const last = parts.at(-1);
    if (lacking) missing.add(row, lacking.name);
    else if (last?.to === row) last.to++;
    else parts.push({ from: row, to: row + 1 });
  }
  return parts;
}

/** The rows of a span at every `period`, in seconds. */
export function interpolated(
  columns: Column[],
  times: Float64Array,
  { from, to }: Span,
  period: number,
  most = Infinity,
): number[][] {
  const count = Math.min(most, Math.floor((times[to - 1] - times[from]) / period + 1e-3) + 1);
  let row = from;
  return Array.from({ length: count }, (_, k) => {
    const elapsed = k * period;
    // A sample that falls on a row takes that row's values exactly.
    while (row + 1 < to && times[row + 1] - times[from] <= elapsed + period * 1e-6) row++;
    const share = row + 1 < to ? (elapsed - (times[row] - times[from])) / (times[row + 1] - times[row]) : 0;
    return columns.map(({ values }) =>
      share > 1e-6 ? values[row] + share * (values[row + 1] - values[row]) : values[row],
    );
  });
}

/** The named columns as stretches of evenly spaced samples. Rows that are evenly spaced already stay as they are. */
export function seriesOf(recording: Recording, names: string[], options: SeriesOptions = {}): Series {
  const { file } = recording;
  const columns = names.map((name) => channelNamed(recording, name));
  const range = rangeOf(recording, options.rows);
  const stated = recording.options.samplePeriodMs;
  const wanted = options.samplePeriodMs ?? stated;
  const {
    times,
    spans,
    period: own,
    warnings,
  } = recording.times
    ? spacingOf(recording, recording.times, range)
    : untimed(recording, range, stated && stated / 1000);
  const period = wanted ? wanted / 1000 : own;

  const missing = new RowPlaces(recording);
  const parts = spans.flatMap((span) =>
    completeParts(span, columns, missing).map((part) => ({ span, part })),
  );
  if (parts.length === 0)
    throw new InputError(
      `${file}: no row in ${range.from}:${range.to} has a value in each of ${names.join(', ')}`,
    );
  warnings.push(
    ...missing.warning(
      `left out for a missing value (first in "${missing.example}"), which splits the record`,
    ),
  );

  const rescaled = own && period && Math.abs(own - period) > SAME_PERIOD * period;
  if (rescaled && ((range.to - range.from) * own) / period > MOST_SAMPLES)
    throw new InputError(
      `${file}: resampling from ${millisecondsOf(own)} ms to ${wanted} ms would give more than ${MOST_SAMPLES / 1e6} million samples`,
    );
  const uneven = new Set(spans.filter((span) => own && (rescaled || !isEven(times, span, own))));
  const stretches = parts.map(({ span, part }): Stretch => ({
    firstRow: part.from,
    rows:
      period && uneven.has(span)
        ? interpolated(columns, times, part, period)
        : Array.from({ length: part.to - part.from }, (_, k) =>
            columns.map(({ values }) => values[part.from + k]),
          ),
  }));
  if (own && period && uneven.size > 0)
    warnings.push(
      `the rows are ${rescaled ? `${millisecondsOf(own)} ms apart` : 'unevenly spaced'} and are resampled to ` +
        `${millisecondsOf(period)} ms by linear interpolation; --sample-period-ms sets the period, and --time-column "" takes the rows as they are`,
    );
  return {
    units: columns.map(({ unit }) => unit),
    stretches,
    samplePeriodMs: wanted ?? (own && millisecondsOf(own)),
    warnings: [...recording.warnings, ...warnings],
  };
}
