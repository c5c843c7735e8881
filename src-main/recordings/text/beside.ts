// Settings that stand beside the first rows of the data, as oscilloscopes write them.
import { isText, isValue, trimmed, type Line } from './lines.ts';
import { beatIn, settingsIn } from './settings.ts';

const MOST_SETTINGS = 60;
/** So many lines may name the columns. */
const HEADING = 3;

/** A key, a value and perhaps a unit on each line, for the columns of data from `from` up to `to`. */
export interface Aside {
  from: number;
  to: number;
  settings: Line[];
}

export interface Asides {
  blocks: Aside[];
  /** Empties the cells that are settings. */
  clear(line: Line): Line;
}

export function asidesIn(head: Line[]): Asides | undefined {
  const lines = head.filter(({ cells }) => cells.length > 0);
  const [top, rows] = [lines.slice(0, MOST_SETTINGS), lines.slice(HEADING, 2 * MOST_SETTINGS)];
  if (rows.length < HEADING) return undefined;
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const dense = Array.from({ length: width }, (_, i) => rows.every(({ cells }) => isValue(cells[i] ?? '')));
  const isKeys = (i: number) => {
    if (dense[i] || dense[i + 1] || !isText(top[0].cells[i] ?? '')) return false;
    const pairs = top.filter(({ cells }) => isText(cells[i] ?? '') && (cells[i + 1] ?? '') !== '');
    return (
      pairs.length >= 3 &&
      !top.some(({ cells }) => isValue(cells[i] ?? '')) &&
      new Set(pairs.map(({ cells }) => cells[i])).size === pairs.length &&
      pairs.some(({ cells }) => isValue(cells[i + 1])) &&
      lines.slice(Math.min(MOST_SETTINGS, lines.length - 1)).every(({ cells }) => (cells[i] ?? '') === '')
    );
  };
  const keys: number[] = [];
  for (let i = 0; i < width + 2; i++) if (i > (keys.at(-1) ?? -3) + 2 && isKeys(i)) keys.push(i);
  if (keys.length === 0 || !dense.includes(true)) return undefined;

  const places = keys.map((key) => [key, key + 1, key + 2].filter((i) => !dense[i]));
  const before = keys[0] < dense.indexOf(true);
  const blocks = keys.map((key, n) => ({
    from: before ? key : (keys[n - 1] ?? 0),
    to: before ? (keys[n + 1] ?? width) : key,
    settings: top.map(({ number, cells }) => ({
      number,
      cells: trimmed(places[n].map((i) => cells[i] ?? '')),
    })),
  }));
  // Under a line of names, these are as likely a few notes in columns of their own.
  const named = dense.some((full, i) => full && !isValue(top[0].cells[i] ?? ''));
  if (named && !beatIn(settingsIn(blocks[0].settings))) return undefined;
  const [emptied, last] = [new Set(places.flat()), top[top.length - 1].number];
  const clear = (line: Line) =>
    line.number > last
      ? line
      : { ...line, cells: trimmed(line.cells.map((cell, i) => (emptied.has(i) ? '' : cell))) };
  return { blocks, clear };
}
