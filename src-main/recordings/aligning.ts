// Brings channels of different rates or clocks to one time base. A gap in any of them is a gap in all.
import { InputError } from '../../shared/basics/errors.ts';
import { figure } from '../../shared/wording/format.ts';
import { signalOf, type Piece, type Signal } from './rates.ts';
import type { Clock, Selection, Series, Stretch } from './recording.ts';
import { gridBetween, interpolated, needsFilter, reduced, rowsAt, rowsFrom } from './resampling.ts';
import { mainClock } from './selection.ts';
import { evenTimes, millisecondsOf, requireFewSamples, type Span } from './spacing.ts';
import { placeOfFirst } from './values.ts';

/** An input this many times slower than the outputs, as the room's temperature is, does not set the pace. */
const SLOW = 10.5;

export interface Wanted {
  /** Rows of the main clock. */
  range: Span;
  /** In seconds. */
  period?: number;
  /** How many of the last channels are outputs. */
  outputs: number;
  filter: boolean;
  /** Whether a rest that is only implied is filled in: before a step test, and between slowly logged rows. */
  fillsRests: boolean;
}

/** A time in which a run has samples of each signal so far: those of `pieces`. */
interface Overlap {
  run: number;
  start: number;
  end: number;
  pieces: Piece[];
}

function signalsOf(selection: Selection, outputs: number): Signal[] {
  const { file, tracks, options } = selection;
  const main = mainClock(selection);
  const untimed = tracks.find(({ clock }) => !clock.times);
  const apart = untimed && tracks.find(({ clock }) => clock !== untimed.clock);
  if (apart)
    throw new InputError(
      `${file}: "${untimed.name}" has ${untimed.clock.rows} rows and no times, and "${apart.name}" has ${apart.clock.rows} rows, so there is no telling which belong together`,
    );
  const stampsOf = ({ times, origin, rows }: Clock) =>
    times?.map((time) => time + (origin - main.origin)) ??
    evenTimes(rows, (options.samplePeriodMs ?? 1000) / 1000);
  return tracks.map((track, i) => signalOf(track, stampsOf(track.clock), i < tracks.length - outputs));
}

/** The slowest channel, so that none of its samples are made up. */
function paceOf(signals: Signal[], outputs: number): Signal {
  const slowest = (some: Signal[]) => some.reduce((a, b) => ((b.period ?? 0) > (a.period ?? 0) ? b : a));
  const output = slowest(signals.slice(-outputs));
  return slowest([
    output,
    ...signals.filter(({ held, period = 0 }) => !held && period <= SLOW * (output.period ?? 0)),
  ]);
}

function within({ rows, pieces }: Signal, range: Span): Piece[] {
  const [first, end] = [placeOfFirst(rows, range.from), placeOfFirst(rows, range.to)];
  return pieces
    .map(({ from, to, run }) => ({ from: Math.max(from, first), to: Math.min(to, end), run }))
    .filter(({ from, to }) => from < to);
}

/** Clocks that start again equally often are matched run by run. Of others, times that come again are left out. */
function overlapsOf(signals: Signal[], main: Clock, range: Span): Overlap[] {
  const byRun = new Set(signals.map(({ pieces }) => pieces.at(-1)?.run)).size === 1;
  const lists = signals.map((signal) => {
    const { times, held, track } = signal;
    let reached = -Infinity;
    return (track.clock === main ? within(signal, range) : signal.pieces).flatMap((piece): Overlap[] => {
      const start = byRun ? times[piece.from] : Math.max(times[piece.from], reached);
      // What is logged on change stands to the end.
      const end = held && piece.to === times.length ? Infinity : times[piece.to - 1];
      reached = Math.max(reached, end);
      return start <= end ? [{ run: byRun ? piece.run : 0, start, end, pieces: [piece] }] : [];
    });
  });
  return lists.reduce((these, those) => {
    const both: Overlap[] = [];
    for (let [i, j] = [0, 0]; i < these.length && j < those.length;) {
      const [a, b] = [these[i], those[j]];
      const [start, end] = [Math.max(a.start, b.start), Math.min(a.end, b.end)];
      if (a.run === b.run && start <= end)
        both.push({ run: a.run, start, end, pieces: [...a.pieces, ...b.pieces] });
      if (a.run < b.run || (a.run === b.run && a.end < b.end)) i++;
      else j++;
    }
    return both;
  });
}

function noOverlap(file: string, signals: Signal[]): InputError {
  const extents = signals.map(({ track, times }) =>
    times.length > 0
      ? `"${track.name}" runs from ${figure(times[0], 12)} to ${figure(times[times.length - 1], 12)} s`
      : `"${track.name}" has no value`,
  );
  return new InputError(`${file}: at no time in these rows has each channel a value: ${extents.join(', ')}`);
}

export function aligned(selection: Selection, wanted: Wanted): Omit<Series, 'units'> {
  const { file, options } = selection;
  const main = mainClock(selection);
  const signals = signalsOf(selection, wanted.outputs);
  const overlaps = overlapsOf(signals, main, wanted.range);
  const pace = paceOf(signals, wanted.outputs);
  const timed = main.times !== undefined || options.samplePeriodMs !== undefined;
  const period = (timed ? wanted.period : undefined) ?? pace.period;
  if (!period) throw noOverlap(file, signals);
  requireFewSamples(
    file,
    overlaps.reduce((sum, { start, end }) => sum + end - start, 0),
    period,
  );
  const filtered = ({ period: own, held }: Signal) =>
    wanted.filter && !held && !!own && needsFilter(own, period);

  const counted = signals.find(({ track }) => track.clock === main)!;
  const stretches = overlaps.flatMap(({ start, end, pieces }): Stretch[] => {
    const first = (signal: Signal, time: number) => {
      const { from, to } = pieces[signals.indexOf(signal)];
      return Math.min(to - 1, placeOfFirst(signal.times, time - period * 1e-6, from, to));
    };
    // Beginning on one of its samples leaves the slowest channel as it was measured.
    const begin = pace.times[first(pace, start)];
    if (begin > end || begin < start - period * 1e-6) return [];
    const grid = gridBetween(begin, end, period);
    const columns = signals.map((signal, i) =>
      filtered(signal)
        ? reduced(signal, pieces[i], grid, signal.period!)
        : interpolated(signal, pieces[i], grid, signal.held),
    );
    const fileRows = rowsAt(counted.times, pieces[signals.indexOf(counted)], grid, counted.rows);
    return [{ firstRow: counted.rows[first(counted, begin)], fileRows, rows: rowsFrom(columns) }];
  });
  if (stretches.length === 0) throw noOverlap(file, signals);

  const apart = (seconds: number) => (timed ? `${millisecondsOf(seconds)} ms` : `${seconds} rows`);
  const ways = signals.map((signal) => {
    const { track, held, period: own } = signal;
    if (held || !own) return `"${track.name}" is logged when it changes, and is held`;
    return `"${track.name}", every ${apart(own)}, is ${filtered(signal) ? 'reduced through an anti-alias filter' : 'interpolated linearly'}`;
  });
  return {
    stretches,
    samplePeriodMs: timed ? millisecondsOf(period) : wanted.period && millisecondsOf(wanted.period),
    warnings: [
      `the channels are logged at different times and are brought to one sample every ${apart(period)}: ${ways.join('; ')}. For another period, set --sample-period-ms.`,
      ...signals.flatMap(({ warnings }) => warnings),
    ],
  };
}
