// A user's file of inputs, for a model to simulate or for a bench to follow.
import { InputError } from '../../shared/basics/errors.ts';
import type { Channel } from '../../shared/formats/model.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { channelsNamed, channelsOf, columnsMeant } from '../recordings/columns.ts';
import type { Recording, Selection, Track } from '../recordings/recording.ts';
import { rowsFrom } from '../recordings/resampling.ts';

export interface InputOptions {
  read?: ReadOptions;
  /** The column for each input whose name is not the column's. */
  map?: Record<string, string>;
  warn?: (text: string) => void;
}

export function inputColumns(
  { inputs }: { inputs: Channel[] },
  recording: Recording,
  { map = {}, warn }: InputOptions,
) {
  const names = inputs.map(({ name }) => name);
  const mapped = new Map(Object.entries(map));
  for (const name of mapped.keys())
    if (!names.includes(name))
      throw new InputError(`a column is given for "${name}", but the inputs are ${names.join(', ')}`);
  const columns = channelsOf(recording);
  const unnamed =
    recording.options.namesLine === 0 &&
    mapped.size === 0 &&
    !names.every((name) => columnsMeant(recording, name).length > 0);
  if (!unnamed || columns.length !== names.length)
    return channelsNamed(
      recording,
      names.map((name) => mapped.get(name) ?? name),
    );
  warn?.(`the columns have no names and are taken in order as ${names.join(', ')}`);
  return channelsNamed(
    recording,
    columns.map(({ name }) => name),
  );
}

export const placeOf = (file: string, { clock: { lines } }: Track, row: number): string =>
  `${file}, ${lines ? `line ${lines[row]}` : `row ${row}`}`;

/** Row for row, so the inputs must share a clock and lack no value. */
export function rowsOf({ file, tracks }: Selection): number[][] {
  const apart = tracks.find(({ clock }) => clock !== tracks[0].clock);
  if (apart)
    throw new InputError(
      `${file}: "${tracks[0].name}" and "${apart.name}" were logged at different times, and have no rows in common`,
    );
  const rows = rowsFrom(tracks.map(({ values }) => values));
  const row = rows.findIndex((values) => values.some(Number.isNaN));
  if (row < 0) return rows;
  const track = tracks[rows[row].findIndex(Number.isNaN)];
  throw new InputError(
    `${placeOf(file, track, row)}, column "${track.name}": the value is missing or is not a number`,
  );
}
