// A table's columns, in groups by the columns of times that they stand behind.
import { scaleOf } from '../../../shared/rig/units.ts';
import type { Beat, Column, Group } from '../recording.ts';
import { advances, hintsAtTime, namedAsTime, rises } from '../time-signs.ts';
import { isIndex, runChannel } from '../timing.ts';
import { usualStep } from '../values.ts';

const UNITS = ['s', 'ms', 'µs', '100 ns', 'ns', 'min', 'h'];

/** The unit in which a column's steps are the period that the header states. */
function unitByBeat({ values }: Column, beat?: Beat): string | undefined {
  const ratio = beat ? beat.step / usualStep(values) : NaN;
  return UNITS.find((unit) => Math.abs(ratio / scaleOf(unit)! - 1) < 0.05);
}

/** What is left of a time column's name without its number and without its channel's name. */
function stemOf({ header, kind, unit }: Column, next: Column): string {
  const words = (text: string): string[] => text.toLowerCase().match(/\p{L}+/gu) ?? [];
  const numbered = /^(?:time|zeit)\s*\d/i.test(header);
  const own = words(header).filter((word, i) =>
    numbered ? i === 0 : /^(time|zeit)$/.test(word) || !words(next.header).includes(word),
  );
  return [kind, unit, ...own].join();
}

/** The columns of times that are named alike, each with channels behind it. A name that repeats may be in any language. */
function clocksIn(columns: Column[]): Column[] {
  const says = (column: Column) => column.kind === 'time' || namedAsTime(column);
  const uses = new Map<string, number>();
  for (const { header } of columns) uses.set(header, (uses.get(header) ?? 0) + 1);
  const repeats = (column: Column) =>
    column.header !== '' && !column.unit && uses.get(column.header)! > 1 && !isIndex(column);
  const heads = columns.flatMap((column, i) => {
    const next = columns[i + 1];
    if (!next || says(next) || next.header === column.header) return [];
    const tells = says(column)
      ? advances(column.values)
      : (hintsAtTime(column) || repeats(column)) && rises(column.values);
    return tells ? { column, stem: stemOf(column, next) } : [];
  });
  const clocks = heads.filter(({ stem }) => stem === heads[0].stem).map(({ column }) => column);
  return clocks.length > 1 || clocks.some((column) => says(column) || hintsAtTime(column)) ? clocks : [];
}

/** A group that was logged for a shorter time has empty cells below its last row. */
function shortened(channels: Column[]): Column[] {
  const rows = channels.reduce(
    (most, { values }) => Math.max(most, values.findLastIndex((value) => !Number.isNaN(value)) + 1),
    0,
  );
  return channels.map((column) => ({ ...column, values: column.values.subarray(0, rows) }));
}

/** `single` says that the user has chosen the time column. */
export function groupsOf(
  columns: Column[],
  lines: Float64Array,
  beat: Beat | undefined,
  single: boolean,
): Group<Column>[] {
  if (runChannel(columns)) columns[0].unit = 's';
  const clocks = clocksIn(columns);
  // A first column that steps by the stated period is the time, whatever it is called.
  const first =
    clocks[0] ??
    columns
      .slice(0, 1)
      .find((column) => column.kind === 'number' && !isIndex(column) && rises(column.values));
  const unit = first?.kind === 'number' && !first.unit && unitByBeat(first, beat);
  if (unit) for (const column of [first, ...clocks]) column.unit = unit;

  const differs = ({ values }: Column) => values.some((time, row) => !Object.is(time, clocks[0].values[row]));
  if (single || !clocks.some(differs))
    return [
      {
        name: '',
        channels: columns,
        lines,
        beat,
        master:
          clocks.length > 1 && columns.indexOf(clocks[0]) < 2 && !columns.some(({ kind }) => kind === 'time')
            ? clocks[0]
            : undefined,
      },
    ];
  const edges = [0, ...clocks.slice(1).map((clock) => columns.indexOf(clock)), columns.length];
  return clocks.map((clock, n) => {
    const channels = shortened(columns.slice(edges[n], edges[n + 1]));
    return { name: clock.name, channels, master: channels.find(({ name }) => name === clock.name), lines };
  });
}
