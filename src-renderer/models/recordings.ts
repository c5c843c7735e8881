import type { ColumnPreview } from '../../shared/api/recording.ts';
import { pickPath } from '../app/files.ts';

export const pickRecording = (): Promise<string | null> =>
  pickPath({ kind: 'open', title: "Open a logger's file" });

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');

/** The columns that have each word of `search` in their name, unit or group. One of just that name comes first. */
export function found(columns: ColumnPreview[], search: string): ColumnPreview[] {
  const sought = search.trim().toLowerCase();
  const words = sought.split(/\s+/);
  const exact = ({ name }: ColumnPreview) => Number(name.toLowerCase() === sought);
  return columns
    .filter(({ name, unit, group = '' }) =>
      words.every((word) => `${name} ${unit} ${group}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => exact(b) - exact(a));
}

const MOST_OFFERED = 200;

/** For a list to choose from: all columns, or of too many those that the search finds and those to be `kept`. */
export function offered(
  columns: ColumnPreview[],
  search: string,
  kept: (column: ColumnPreview) => boolean,
): ColumnPreview[] {
  if (columns.length <= MOST_OFFERED) return columns;
  return [
    ...new Set([
      ...columns.filter(kept).slice(0, MOST_OFFERED),
      ...found(columns, search).slice(0, MOST_OFFERED),
    ]),
  ];
}

/** Rows count from 0, and `to` is excluded. A typo stays text. */
export interface RowRange {
  from?: number | string;
  to?: number | string;
}

export const countError = (entry?: number | string): string | undefined =>
  entry === undefined || (Number.isInteger(entry) && Number(entry) >= 0)
    ? undefined
    : 'A whole number, 0 or more';

export function rowErrors(range: RowRange): { from?: string; to?: string; any: boolean } {
  const from = countError(range.from);
  const early = !from && Number(range.to) <= Number(range.from ?? 0);
  const to = countError(range.to) ?? (early ? 'Must be after the first row' : undefined);
  return { from, to, any: !!(from ?? to) };
}

export const asRows = (range: RowRange) => range as { from?: number; to?: number };
