// A logger's file: how it is read, and what the screens are shown of it.
import * as z from 'zod';

/** Corrections of the reader's guesses. Lines count from 1; 0 says that there is no such line. */
export const readOptionsSchema = z.strictObject({
  encoding: z.string().optional(),
  /** One character, or `whitespace`. */
  separator: z.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  /** Of dates such as 01/02/2024: day first, or month first. */
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  namesLine: z.int().min(0).optional(),
  unitsLine: z.int().min(0).optional(),
  firstDataLine: z.int().min(1).optional(),
  /** Which of the file's tables or sheets, from 1. */
  table: z.int().min(1).optional(),
  /** Empty for none: the rows are then taken to be evenly spaced. */
  timeColumn: z.string().optional(),
  /** The period to resample to; for a file without times, the period that it has. */
  samplePeriodMs: z.number().positive().optional(),
});

export type ReadOptions = z.infer<typeof readOptionsSchema>;

export interface ColumnPreview {
  name: string;
  unit: string;
  kind: 'number' | 'time' | 'text';
  /** Of the first rows, as they were understood. */
  values: (number | string | null)[];
}

export interface RecordingPreview {
  format: string;
  rows: number;
  /** How the file was read, whether guessed or told. What does not apply to its format is absent. */
  options: ReadOptions;
  tables: string[];
  /** The first lines of a text file, as they stand. */
  head: string[];
  columns: ColumnPreview[];
  warnings: string[];
}

/** What `tiptoe inspect` reports. `first` and `last` are null where the row has no value. */
export interface Inspection extends Omit<RecordingPreview, 'head' | 'columns'> {
  samplePeriodMs?: number;
  columns: (Omit<ColumnPreview, 'values'> & Record<'first' | 'last', number | string | null>)[];
}
