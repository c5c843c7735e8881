// A user's file of inputs, for a model to simulate or for a bench to follow.
import { InputError } from '../../shared/errors.ts';
import type { Channel } from '../../shared/model.ts';
import type { ReadOptions } from '../../shared/recording.ts';
import { channelNamed, findColumn } from '../recordings/columns.ts';
import type { Column, Recording } from '../recordings/recording.ts';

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
): Column[] {
  const names = inputs.map(({ name }) => name);
  const mapped = new Map(Object.entries(map));
  for (const name of mapped.keys())
    if (!names.includes(name))
      throw new InputError(`--map names "${name}", but the model's inputs are ${names.join(', ')}`);
  const { columns, options } = recording;
  const unnamed =
    options.namesLine === 0 && mapped.size === 0 && !names.every((name) => findColumn(columns, name));
  if (!unnamed || columns.length !== names.length)
    return names.map((name) => channelNamed(recording, mapped.get(name) ?? name));
  warn?.(
    `the columns have no names and are taken in order as ${names.join(', ')}; --map assigns them otherwise`,
  );
  return columns.map(({ name }) => channelNamed(recording, name));
}

export const placeOf = ({ file, lines }: Recording, row: number): string =>
  `${file}, ${lines ? `line ${lines[row]}` : `row ${row}`}`;

export function rowsOf(recording: Recording, columns: Column[]): number[][] {
  return Array.from({ length: recording.rows }, (_, row) =>
    columns.map(({ name, values }) => {
      if (!Number.isNaN(values[row])) return values[row];
      throw new InputError(
        `${placeOf(recording, row)}, column "${name}": the value is missing or is not a number`,
      );
    }),
  );
}
