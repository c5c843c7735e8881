import type { ColumnPreview, RecordingPreview } from '../../shared/recording.ts';

export interface Column extends Omit<ColumnPreview, 'values'> {
  /** NaN where a cell holds no number. Times are in seconds. */
  values: Float64Array;
}

/** One table of a file, row for row as it stands there. */
export interface Recording extends Omit<RecordingPreview, 'columns'> {
  file: string;
  columns: Column[];
}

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
