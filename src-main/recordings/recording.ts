// A logger's file, as each format's reader delivers it, and as its chosen channels come out.
import type { ColumnPreview, RecordingPreview } from '../../shared/api/recording.ts';
import type { Steps } from '../../shared/basics/steps.ts';

export interface Channel extends Pick<ColumnPreview, 'name' | 'unit' | 'kind'> {
  /** The name as the file writes it, with any unit or path. */
  header: string;
  /** Of text, dates and clock times: the first cells and the last one, as written. */
  written?: { head: string[]; last: string };
  /** What a channel of kind `text` holds in place of numbers, where `written` does not show it. */
  holds?: string;
  /** The rows, rising, at which something stands that is no value. An empty cell is no such thing. */
  faults?: number[];
  /** Those of the faults at which a number stood for "no value", and the first such number. */
  marks?: { rows: number[]; example: number };
}

export interface Column extends Channel {
  /** NaN where there is no value. Dates and clock times are in seconds; numbers are as written. */
  values: Float64Array;
}

/** Even times that a file states in place of a column. In seconds; `start` counts from `origin`. */
export interface Beat {
  origin?: number;
  start: number;
  step: number;
  /** To warn with if the times rest on it. */
  doubt?: string;
}

/** Channels whose rows were taken at the same times. Some may end before the others. */
export interface Group<Member extends Channel = Channel> {
  name: string;
  channels: Member[];
  /** The channel of times, where the file says which it is. */
  master?: Member;
  beat?: Beat;
  /** Whether a solver chose the times. Its long steps are no gaps, and it writes an event's time twice. */
  solved?: boolean;
  /** Each row's line in the file, if it has lines. */
  lines?: Float64Array;
}

/** Takes a channel's next values, which may be overwritten afterwards. */
export type Sink<Member = Channel> = (channel: Member, values: Float64Array) => void;

/** Reports the share of the work that is done. */
export type Pass<T = void> = Generator<number, T, void>;

/** What the reader of a format delivers. */
export interface Contents<Member extends Channel = Channel> extends Pick<
  RecordingPreview,
  'format' | 'options' | 'tables' | 'head' | 'warnings'
> {
  groups: Group<Member>[];
  /** One pass over the values of `wanted`. Returns warnings of the damage that it has met. */
  scan(wanted: Set<Member>, take: Sink<Member>): Pass<string[]>;
}

export interface Recording extends Omit<Contents, 'scan'> {
  file: string;
  scan(wanted: Set<Channel>, take: Sink): Steps<string[]>;
}

/** The scan of a format that is read whole. */
// eslint-disable-next-line require-yield -- there is nothing to wait for
export function* scanHeld(wanted: Set<Column>, take: Sink<Column>): Pass<string[]> {
  for (const column of wanted) take(column, column.values);
  return [];
}

export interface Clock extends Pick<Group, 'lines' | 'solved'> {
  rows: number;
  /** The channel that tells the time. */
  channel?: Channel;
  /** Each row's time in seconds after `origin`, if the file tells it. */
  times?: Float64Array;
  origin: number;
  /** The rows at which the file says that a new run begins. */
  breaks: number[];
  /** The file has its rows in the other order: here the oldest comes first. */
  newestFirst?: true;
}

/** A channel with a value, or NaN, for each row of its clock. */
export interface Track extends Column {
  clock: Clock;
}

/** Chosen channels, row for row from the oldest on. Those that were taken together share one clock. */
export interface Selection extends Pick<Recording, 'file' | 'options' | 'warnings'> {
  tracks: Track[];
}

export const PREVIEW_ROWS = 20;

/** Evenly spaced samples without a gap. */
export interface Stretch {
  /** The file's row at which it begins, from 0. */
  firstRow: number;
  /** If the samples are not the file's rows one for one: where each lies among them. It may lie between two. */
  fileRows?: Float64Array;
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
