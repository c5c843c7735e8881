// Finding columns, and saying where in the file a row is.
import { InputError } from '../../shared/basics/errors.ts';
import { matchingNames } from '../../shared/api/recording.ts';
import type { Channel, Clock, Recording } from './recording.ts';
import { Places, some } from './warnings.ts';

export const channelsOf = ({ groups }: Pick<Recording, 'groups'>): Channel[] =>
  groups.flatMap(({ channels }) => channels);

const quoted = (channels: Channel[], most: number): string =>
  some(
    channels.slice(0, most).map(({ name }) => `"${name}"`),
    channels.length,
    most,
  );

/** Those that `wanted` could mean. */
export function columnsMeant({ groups }: Recording, wanted: string): Channel[] {
  const spellings = new Map(
    groups.flatMap((group) =>
      group.channels.map((channel) => {
        const { name, header, unit } = channel;
        // ETAS and Vector tools put the device after a backslash.
        const others = [
          header,
          unit && `${name} [${unit}]`,
          `${group.name}/${header}`,
          header.split('\\')[0],
        ];
        return [channel, [name, ...others]];
      }),
    ),
  );
  return matchingNames([...spellings.keys()], (channel) => spellings.get(channel)!, wanted);
}

export function columnNamed(recording: Recording, wanted: string): Channel {
  const meant = columnsMeant(recording, wanted);
  if (meant.length === 1) return meant[0];
  if (meant.length > 1)
    throw new InputError(
      `${recording.file}: "${wanted}" could be ${quoted(meant, 10)}; give one of these names`,
    );
  const all = channelsOf(recording);
  const alike = all.filter(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  const hint =
    all.length > 60 && alike.length > 0 ? `like it are ${quoted(alike, 20)}` : `there are ${quoted(all, 60)}`;
  throw new InputError(`${recording.file}: no column is named "${wanted}"; ${hint}`);
}

/** Columns that can serve as a model's inputs and outputs. */
export function channelsNamed(recording: Recording, names: string[]): Channel[] {
  const channels = names.map((name) => columnNamed(recording, name));
  channels.forEach((channel, i) => {
    const { name, kind, holds, written } = channel;
    if (kind === 'text')
      throw new InputError(
        `${recording.file}: column "${name}" holds ${holds ?? `text, such as "${written?.head.find(Boolean) ?? ''}"`}, not numbers`,
      );
    // To a model, p and P are two channels.
    const twin = names.find(
      (other, j) =>
        channels[j] === channel && other !== names[i] && other.toLowerCase() === names[i].toLowerCase(),
    );
    if (twin)
      throw new InputError(`${recording.file}: "${names[i]}" and "${twin}" would both be column "${name}"`);
  });
  return channels;
}

/** Collects rows under their lines, or under their own numbers from 0 in a file without lines. */
export class RowPlaces extends Places {
  private readonly lines?: Float64Array;

  /** `rows` are those of the file, if only some of them are counted. */
  constructor(
    { lines }: Pick<Clock, 'lines'>,
    private readonly rows?: Float64Array,
  ) {
    super(lines ? 'line' : 'row');
    this.lines = lines;
  }

  override add(place: number, example?: unknown): void {
    const row = this.rows?.[place] ?? place;
    super.add(this.lines?.[row] ?? row, example);
  }
}
