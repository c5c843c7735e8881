// From a file's rows to evenly spaced samples.
import { InputError } from '../../shared/basics/errors.ts';
import { aligned, type Wanted } from './aligning.ts';
import { RowPlaces } from './columns.ts';
import { hasOwnRate } from './rates.ts';
import type { Clock, Column, Selection, Series, Stretch } from './recording.ts';
import { gridBetween, interpolated, needsFilter, reduced, rowsAt, rowsFrom } from './resampling.ts';
import { mainClock } from './selection.ts';
import { repeatsSamples, restBefore } from './shared-times.ts';
import { slowStepTest } from './slow-steps.ts';
import {
  evenTimes,
  isEven,
  millisecondsOf,
  requireFewSamples,
  SAME_PERIOD,
  spacingOf,
  type Spacing,
  type Span,
} from './spacing.ts';

export interface SeriesOptions extends Partial<Pick<Wanted, 'outputs' | 'filter' | 'fillsRests'>> {
  rows?: { from?: number; to?: number };
  samplePeriodMs?: number;
}

export function rangeOf(
  file: string,
  rows: number,
  { from = 0, to = rows }: SeriesOptions['rows'] = {},
): Span {
  if (from >= 0 && from < to && to <= rows) return { from, to };
  throw new InputError(
    `${file}: the rows from ${from} up to ${to} are asked for, but there are ${rows} rows, counted from 0`,
  );
}

/** A file without times is evenly spaced, at `period` if that is known. */
function untimed({ rows, breaks }: Clock, { from, to }: Span, period?: number): Spacing {
  const edges = [from, ...breaks.filter((row) => row > from && row < to), to];
  return {
    times: evenTimes(rows, period ?? 1),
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

/** Of channels that have a value in the same rows. */
function rowByRow({ file, options, tracks }: Selection, wanted: Wanted): Omit<Series, 'units'> {
  const [{ clock }, { range }] = [tracks[0], wanted];
  const stated = options.samplePeriodMs;
  const channels = tracks.map(({ values }) => values);
  const {
    times,
    spans,
    period: own,
    warnings,
  } = clock.times
    ? spacingOf(clock, clock.times, range, {
        repeated: repeatsSamples(clock.times, channels),
        bridges: wanted.fillsRests ? slowStepTest(clock.times, channels, wanted.outputs) : undefined,
      })
    : untimed(clock, range, stated && stated / 1000);
  const period = wanted.period ?? own;

  const missing = new RowPlaces(clock);
  const parts = spans.flatMap((span) => completeParts(span, tracks, missing).map((part) => ({ span, part })));
  if (parts.length === 0)
    throw new InputError(
      `${file}: no row from ${range.from} up to ${range.to} has a value in each of ${tracks.map(({ name }) => name).join(', ')}`,
    );
  warnings.push(
    ...missing.warning(
      `left out for a missing value (first in "${missing.example}"), which splits the record`,
    ),
  );

  const rescaled = own && period && Math.abs(own - period) > SAME_PERIOD * period;
  const duration = parts.reduce((sum, { part }) => sum + times[part.to - 1] - times[part.from], 0);
  if (period && (rescaled || wanted.fillsRests)) requireFewSamples(file, duration, period);
  const filtered = rescaled && wanted.filter && needsFilter(own, period);
  const uneven = new Set(spans.filter((span) => own && (rescaled || !isEven(times, span, own))));
  const rests = new RowPlaces(clock);
  const stretches = parts.map(({ span, part }): Stretch => {
    const grid = period && uneven.has(span) && gridBetween(times[part.from], times[part.to - 1], period);
    const columns = channels.map((values) => {
      if (!grid) return values.subarray(part.from, part.to);
      return filtered
        ? reduced({ times, values }, part, grid, own)
        : interpolated({ times, values }, part, grid);
    });
    const rows = rowsFrom(columns);
    const rest = wanted.fillsRests ? restBefore(times, channels, wanted.outputs, part, rows.length) : [];
    if (rest.length > 0) rests.add(part.from);
    const stretch = { firstRow: part.from, rows: rest.concat(rows) };
    if (!grid && rest.length === 0) return stretch;
    const fileRows = new Float64Array(stretch.rows.length).fill(part.from);
    fileRows.set(grid ? rowsAt(times, part, grid) : rows.map((_, k) => part.from + k), rest.length);
    return { ...stretch, fileRows };
  });
  warnings.push(...rests.warning('a step begins the record, and the rig is taken to have rested before it'));
  if (own && period && uneven.size > 0)
    warnings.push(
      `the rows are ${rescaled ? `${millisecondsOf(own)} ms apart` : 'unevenly spaced'} and are resampled to ` +
        `${millisecondsOf(period)} ms ${filtered ? 'through an anti-alias filter' : 'by linear interpolation'}. To take the rows as they are, set --time-column to "". For another period, set --sample-period-ms.`,
    );
  return { stretches, samplePeriodMs: own && millisecondsOf(own), warnings };
}

/** Whether each row of the file holds a sample of every chosen channel, but for losses. */
export const sharesRows = ({ tracks }: Selection): boolean =>
  tracks.every((track) => track.clock === tracks[0].clock && !hasOwnRate(track));

/** The chosen channels as stretches of evenly spaced samples. Rows that are evenly spaced already stay as they are. */
export function seriesOf(selection: Selection, options: SeriesOptions = {}): Series {
  const { file, tracks } = selection;
  const { outputs = tracks.length, filter = true, fillsRests = false } = options;
  const asked = options.samplePeriodMs ?? selection.options.samplePeriodMs;
  const range = rangeOf(file, mainClock(selection).rows, options.rows);
  const wanted = { range, period: asked && asked / 1000, outputs, filter, fillsRests };
  const { stretches, samplePeriodMs, warnings } = (sharesRows(selection) ? rowByRow : aligned)(
    selection,
    wanted,
  );
  return {
    units: tracks.map(({ unit }) => unit),
    stretches,
    samplePeriodMs: asked ?? samplePeriodMs,
    warnings: [...selection.warnings, ...warnings],
  };
}
