import type { ColumnPreview, RecordingPreview } from '../../shared/recording.ts';

export interface Column extends Omit<ColumnPreview, 'values'> {
  /** The name as the file writes it, with any unit. */
  header: string;
  /** NaN where a cell holds no number. Dates and clock times are in seconds; numbers are as written. */
  values: Float64Array;
  /** Of text, dates and clock times: the first cells and the last one, as written. */
  written?: { head: string[]; last: string };
}

/** One table of a file, row for row as it stands there. */
export interface Recording extends Omit<RecordingPreview, 'columns'> {
  file: string;
  columns: Column[];
  /** Each row's time in seconds, if the file tells it. */
  times?: Float64Array;
  /** Each row's line in the file, if it has lines. */
  lines?: Float64Array;
  /** The rows at which the file says that a new run begins. */
  breaks: number[];
}

/** What the reader of a format delivers. */
export type Table = Omit<Recording, 'file' | 'times' | 'breaks'>;

export const PREVIEW_ROWS = 20;

/** Evenly spaced samples without a gap. */
export interface Stretch {
  /** The file's row at which it begins, from 0. */
  firstRow: number;
  /** A row a sample, a value a chosen column. */
  rows: number[][];
}

export interface Series {
  /** Of the chosen columns; empty where the file gives none. */
  units: string[];
  stretches: Stretch[];
  /** Absent if neither the file nor the user gives one. */
  samplePeriodMs?: number;
  /** The recording's own, and what resampling and splitting have done. */
  warnings: string[];
}
