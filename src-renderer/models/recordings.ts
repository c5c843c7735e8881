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
