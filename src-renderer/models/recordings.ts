import type { ReadOptions } from '../../shared/recording.ts';
import { pickPath } from '../app/files.ts';

export const pickRecording = (): Promise<string | null> =>
  pickPath({ kind: 'open', title: "Open a logger's file" });

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');

/** Rows count from 0, and `to` is excluded. A typo stays text, for the service to refuse. */
export interface RowRange {
  from?: number | string;
  to?: number | string;
}

export const asRows = (range: RowRange) => range as { from?: number; to?: number };

/** The labels of the fields that stand for the command line's reading options. */
export const optionLabels = {
  table: 'Table',
  encoding: 'Encoding',
  separator: 'Separator',
  decimal: 'Decimal sign',
  dateOrder: 'Dates',
  timeColumn: 'Time column',
  namesLine: 'Names on line',
  unitsLine: 'Units on line',
  firstDataLine: 'Data from line',
  samplePeriodMs: 'Period [ms]',
} satisfies Record<keyof ReadOptions, string>;

/** The reader's messages name flags; a screen has fields instead. */
export const withFieldNames = (text: string): string =>
  text.replace(/--([a-z-]+)/g, (flag, name: string) => {
    const label =
      optionLabels[name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) as keyof ReadOptions];
    return label ? `“${label}”` : flag;
  });
