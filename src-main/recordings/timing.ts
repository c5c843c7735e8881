// A group's clock: which column tells the time, and what that is in seconds.
import { scaleOf } from '../../shared/rig/units.ts';
import type { Channel, Clock, Column, Group } from './recording.ts';
import { DAY, hasDate } from './text/stamps.ts';
import { advances, hintsAtTime, namedAsTime, rises, unitOf } from './time-signs.ts';

/** A time of an unusual name is looked for among so many columns. */
const LEADING = 3;
const BOOKKEEPING = 'time,run,section,kind,unsafe';

/** Tiptoe's own samples begin with the time and end with four columns of bookkeeping. */
export function runChannel(channels: Channel[]): Channel | undefined {
  const names = [channels[0], ...channels.slice(-4)].map(({ name }) => name.replace(/_+$/, ''));
  return names.join() === BOOKKEEPING ? channels.at(-4) : undefined;
}

/** The channels whose values `clockOf` needs, in the file's order. */
export function clockChannels({ channels, master }: Group): Channel[] {
  const run = runChannel(channels);
  const milliseconds = (i: number) => channels[i - 1]?.kind === 'time' && channels[i].kind === 'number';
  return channels.filter((channel, i) =>
    master
      ? channel === master || channel === run
      : channel === run ||
        channel.kind === 'time' ||
        namedAsTime(channel) ||
        milliseconds(i) ||
        (i < LEADING && channel.kind === 'number'),
  );
}

/** A spreadsheet's dates without their format: days since 1900, here between 1982 and 2091, in tiny steps. */
const isSerial = (values: Float64Array): boolean =>
  values[0] > 30000 &&
  values[0] < 70000 &&
  values[values.length - 1] - values[0] < 0.0009 * (values.length - 1);

/** Seconds from dates or clock times. A clock takes its day from a column of dates, or counts the midnights. */
function wholeStamps(column: Column, columns: Column[]): Float64Array {
  const dated = ({ written }: Column) => written?.head.some(hasDate) ?? true;
  if (dated(column)) return column.values;
  const dates = columns.find(
    (other) => other.kind === 'time' && dated(other) && other.values.every((value) => !(value % DAY)),
  );
  if (dates) return column.values.map((value, row) => value + dates.values[row]);
  let [days, last] = [0, NaN];
  return column.values.map((value) => {
    if (last - value > DAY / 2) days++;
    if (!Number.isNaN(value)) last = value;
    return value + days * DAY;
  });
}

/** Whether a column holds the milliseconds that the clock before it leaves out. */
const isFraction = (column: Column | undefined, clock: Column | undefined): boolean =>
  clock?.kind === 'time' &&
  column?.kind === 'number' &&
  scaleOf(column.name) === 1e-3 &&
  column.values.every((value) => !(value < 0 || value >= 1000)) &&
  clock.values.every((value) => !(value % 1));

function stampTimes(column: Column, columns: Column[]): Float64Array {
  const [whole, next] = [wholeStamps(column, columns), columns[columns.indexOf(column) + 1]];
  return isFraction(next, column) ? whole.map((value, row) => value + next.values[row] / 1000) : whole;
}

export const isIndex = ({ values }: Column): boolean =>
  values.every((value, row) => value === values[0] + row);

function guessed(all: Column[], leading: Channel[]): Column | undefined {
  const stamps = all.filter((column) => column.kind === 'time' && advances(stampTimes(column, all)));
  const columns = all.filter((column, i) => !isFraction(column, all[i - 1]));
  const named = columns.filter((column) => namedAsTime(column) && advances(column.values));
  // Of the columns that do not say "time", one that has only counters and clocks before it.
  const hinted = columns.filter(
    (column, i) =>
      leading.some(({ name }) => name === column.name) &&
      hintsAtTime(column) &&
      rises(column.values) &&
      columns
        .slice(0, i)
        .every((other) => other.kind !== 'number' || isIndex(other) || other.values.every(Number.isNaN)),
  );
  // Elapsed time in a known unit is usually finer than the clock beside it.
  return (
    [...named, ...hinted].find((column) => scaleOf(unitOf(column))) ??
    stamps.find(({ values }) => values.some((value) => value % DAY)) ??
    named[0] ??
    hinted[0] ??
    stamps[0]
  );
}

function secondsIn(column: Column, warnings: string[]): Float64Array {
  const stated = scaleOf(unitOf(column));
  const scale = stated ?? (isSerial(column.values) ? DAY : 1);
  if (!stated)
    warnings.push(
      `column "${column.name}" is taken for the time in ${scale === DAY ? 'days, as a spreadsheet counts them' : 'seconds'}. If it is not, set --time-column to "" and give --sample-period-ms.`,
    );
  const { values } = column;
  const days = ((values[values.length - 1] - values[0]) * scale) / (values.length - 1) / DAY;
  // Some loggers write nanoseconds where the format has seconds.
  if (days > 7)
    warnings.push(
      `column "${column.name}" puts the rows ${Math.round(days)} days apart. If its unit is wrong, set --time-column to "" and give --sample-period-ms.`,
    );
  return scale === 1 ? column.values : column.values.map((value) => value * scale);
}

/** With the rows in the order that `valuesOf` gives. */
function clockAsGiven(
  group: Group,
  rows: number,
  valuesOf: (channel: Channel) => Float64Array,
  told: Channel | null | undefined,
  warnings: string[],
): Clock {
  const { channels, master, beat, lines, solved } = group;
  const run = runChannel(channels);
  const breaks: number[] = [];
  if (run) valuesOf(run).forEach((value, row, all) => row > 0 && value !== all[row - 1] && breaks.push(row));
  const untimed = { rows, lines, solved, breaks, origin: 0 };
  if (told === null) return untimed;

  const candidates = [...new Set([...clockChannels(group), ...(told ? [told] : [])])];
  const columns = candidates.map((channel) => ({ ...channel, values: valuesOf(channel) }));
  const known = told ?? master ?? (run && channels[0]);
  const column = known ? columns[candidates.indexOf(known)] : guessed(columns, channels.slice(0, LEADING));
  // A column that says "time" and counts the rows says less than a stated period.
  const counts =
    column && beat && !known && column.kind === 'number' && isIndex(column) && !scaleOf(unitOf(column));
  if (column && !counts) {
    const channel = candidates[columns.indexOf(column)];
    // An input that is swept, such as a pulse width, looks the same.
    if (
      !known &&
      hintsAtTime(column) &&
      !namedAsTime(column) &&
      scaleOf(unitOf(column)) &&
      !/ time$/.test(column.name)
    )
      warnings.push(
        `column "${column.name}" rises and is taken for the time. If it is not, set --time-column to "".`,
      );
    const times = column.kind === 'time' ? stampTimes(column, columns) : secondsIn(column, warnings);
    return { ...untimed, channel, times };
  }
  if (!beat) return untimed;
  if (beat.doubt) warnings.push(beat.doubt);
  const times = new Float64Array(rows).map((_, row) => beat.start + row * beat.step);
  return { ...untimed, origin: beat.origin ?? 0, times };
}

/**
 * The times of a group's `rows`. `valuesOf` gives those of its `clockChannels` and of `told`, the user's choice, which is
 * null for no times at all. What had to be assumed is added to `warnings`.
 */
export function clockOf(
  group: Group,
  rows: number,
  valuesOf: (channel: Channel) => Float64Array,
  told: Channel | null | undefined,
  warnings: string[],
): Clock {
  const [ofForward, ofBackward]: string[][] = [[], []];
  const forward = clockAsGiven(group, rows, valuesOf, told, ofForward);
  if (!forward.times || !advances(forward.times)) {
    const turned = { ...group, lines: group.lines?.toReversed() };
    const backward = clockAsGiven(turned, rows, (own) => valuesOf(own).toReversed(), told, ofBackward);
    const { channel, times } = backward;
    // A column that only hints at time, and falls, is more likely an input that is swept.
    const isClock = channel && (forward.channel || channel.kind === 'time' || namedAsTime(channel));
    if (isClock && advances(times!)) {
      warnings.push(
        `column "${channel.name}" has the newest row first, so the rows are taken, and counted, from the last one up. To take them as they stand, set --time-column to "".`,
        ...ofBackward,
      );
      return { ...backward, newestFirst: true };
    }
  }
  warnings.push(...ofForward);
  return forward;
}
