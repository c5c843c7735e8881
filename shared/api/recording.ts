// What the screens are shown of a logger's file.
import type { ReadOptions } from '../settings/read-options.ts';
import type { Gappy } from './views.ts';

export interface ColumnPreview {
  name: string;
  unit: string;
  kind: 'number' | 'time' | 'text';
  /** Of the first rows, as they were understood. */
  values: (number | string | null)[];
  /** In a file with several groups of channels: its group, and that group's rows and period. */
  group?: string;
  rows?: number;
  samplePeriodMs?: number;
}

export interface RecordingPreview {
  format: string;
  /** Of the longest group. */
  rows: number;
  /** How the file was read, whether guessed or told. What does not apply to its format is absent. */
  options: ReadOptions;
  tables: string[];
  /** The first lines of a text file, as they stand. */
  head: string[];
  columns: ColumnPreview[];
  warnings: string[];
}

/**
 * What `tiptoe inspect` reports. `first` and `last` are null where the row has no value; among channels of
 * different rates they are each one's own first and last value.
 */
export interface Inspection extends Omit<RecordingPreview, 'head' | 'columns'> {
  samplePeriodMs?: number;
  columns: (Omit<ColumnPreview, 'values'> & Record<'first' | 'last', number | string | null>)[];
}

/** One channel from end to end, against seconds if it is `timed`, or else against its rows. */
export interface ChannelPlot extends Pick<ColumnPreview, 'name' | 'unit'> {
  timed: boolean;
  points: Gappy[];
}

const plain = (name: string): string => name.normalize('NFC').replace(/\s+/g, ' ').trim();
/** t is a time, and T a temperature. */
const caseless = (name: string): string => (/^t$/i.test(name) ? name : plain(name).toLowerCase());

/** The columns that `wanted` could mean: by the earliest of their spellings that fits, and failing that in any letter case. */
export function matchingNames<T>(columns: T[], spellingsOf: (column: T) => string[], wanted: string): T[] {
  for (const form of [plain, caseless]) {
    const sought = form(wanted);
    const ranks = columns.map((column) =>
      spellingsOf(column).findIndex((name) => name !== '' && form(name) === sought),
    );
    const best = ranks.reduce((least, rank) => (rank >= 0 && rank < least ? rank : least), Infinity);
    if (best < Infinity) return columns.filter((_, i) => ranks[i] === best);
  }
  return [];
}
