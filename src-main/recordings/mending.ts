// Chosen channels as a model needs them: without what was never measured, and in the model's units.
import { InputError } from '../../shared/basics/errors.ts';
import type { Finding } from '../../shared/formats/causes.ts';
import { conversion, unitsClash } from '../../shared/rig/units.ts';
import { counted, figure } from '../../shared/wording/format.ts';
import { RowPlaces } from './columns.ts';
import { frozenRows } from './frozen.ts';
import { markWarning } from './marks.ts';
import type { Selection, Track } from './recording.ts';
import { mainClock } from './selection.ts';
import { rangeOf, sharesRows, type SeriesOptions } from './series.ts';
import type { Span } from './spacing.ts';
import { withoutUndeclaredMarks } from './undeclared-marks.ts';
import { some } from './warnings.ts';

export interface Mending extends Pick<SeriesOptions, 'rows'> {
  /** How many of the last channels are outputs. */
  outputs: number;
  /** The units that the channels are wanted in, where known, and who has them so, such as "the model". */
  units: ({ unit: string; owner: string } | undefined)[];
}

export interface Mended {
  selection: Selection;
  findings: Finding[];
}

function markFindings({ name, clock, marks }: Track, { from, to }: Span): Finding[] {
  const places = new RowPlaces(clock);
  for (const row of marks?.rows ?? []) if (row >= from && row < to) places.add(row);
  return places
    .warning(
      `"${name}" has a mark for "no value", such as ${marks?.example}, so ${counted(places.count, 'row')} ${places.count === 1 ? 'was' : 'were'} set aside. Check its sensor and wiring, and record again if those rows matter.`,
    )
    .map((warning) => ({ cause: 'no-value', warning }));
}

function withoutFrozenRows(tracks: Track[], runs: Span[]): Track[] {
  const rows = runs.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, i) => from + i));
  return tracks.map((track) => {
    const values = track.values.slice();
    for (const row of rows) values[row] = NaN;
    return { ...track, values, faults: [...(track.faults ?? []), ...rows].sort((a, b) => a - b) };
  });
}

function frozenFindings(tracks: Track[], runs: Span[]): Finding[] {
  const places = new RowPlaces(tracks[0].clock);
  for (const { from } of runs) places.add(from);
  const rows = runs.reduce((sum, { from, to }) => sum + to - from, 0);
  return places
    .warning(
      `the logger stalled and repeated its last values of ${some(tracks.map(({ name }) => `"${name}"`))}, so ${rows} rows were set aside. Record fewer channels or at a lower rate, so that it keeps up.`,
    )
    .map((warning) => ({ cause: 'frozen-rows', warning }));
}

export function inUnit(
  file: string,
  track: Track,
  wanted: Mending['units'][number],
  warnings: string[],
): Track {
  const { name, unit: own, values } = track;
  if (!wanted || !own || own === wanted.unit) return track;
  const { unit, owner } = wanted;
  const known = conversion(own, unit);
  if (!known)
    throw new InputError(
      `${file}: "${name}" is in ${own}, but ${owner} has it in ${unit}, and no conversion between the two is known. Save it in ${unit}, or correct the unit in the file's header.`,
    );
  const { factor, offset } = known;
  if (!unitsClash(own, unit)) return { ...track, unit };
  const shift = offset === 0 ? '' : `, ${offset > 0 ? 'plus' : 'minus'} ${figure(Math.abs(offset), 6)}`;
  warnings.push(
    `"${name}" is converted from ${own} to ${unit}, as ${owner} has it: times ${figure(factor, 6)}${shift}`,
  );
  return { ...track, unit, values: values.map((value) => value * factor + offset) };
}

export function mended(given: Selection, { rows, outputs, units }: Mending): Mended {
  const { file } = given;
  const main = mainClock(given);
  const range = rangeOf(file, main.rows, rows);
  const unmarked = withoutUndeclaredMarks(given.tracks, outputs);
  const channels = unmarked.map(({ values }) => values);
  const frozen = sharesRows(given) ? frozenRows(channels, outputs, range, main.times) : [];
  const findings = [
    ...unmarked.flatMap((track) =>
      markFindings(track, track.clock === main ? range : { from: 0, to: Infinity }),
    ),
    ...frozenFindings(unmarked, frozen),
  ];
  // The findings tell of the marks that the reader found, too.
  const told = given.tracks.map(
    ({ name, marks }) => marks && markWarning(name, marks.rows.length, marks.example),
  );
  const warnings = given.warnings.filter((warning) => !told.includes(warning));
  const tracks = (frozen.length > 0 ? withoutFrozenRows(unmarked, frozen) : unmarked).map((track, i) =>
    inUnit(file, track, units[i], warnings),
  );
  return { selection: { ...given, tracks, warnings }, findings };
}
