// Text formats that say how they are laid out.
import type { Layout } from './layout.ts';
import { isValue, type Line } from './lines.ts';
import { numberOf, type Decimal } from './numbers.ts';
import type { Column } from '../recording.ts';

export interface Dialect {
  format: string;
  separator?: string;
  decimal?: Decimal;
  layout(head: Line[]): Layout | undefined;
  /** Applies what the lines above the data say about the columns. */
  complete?(columns: Column[], above: Line[], warn: (text: string) => void): Column[];
}

function labview(text: string): Dialect {
  const decimal = /^Decimal_Separator.([.,])/m.exec(text)?.[1] as Decimal | undefined;
  const entry = (lines: Line[], key: string) => lines.findLast(({ cells }) => cells[0] === key);
  return {
    format: 'lvm',
    separator: /^Separator([\t,;])/m.exec(text)?.[1],
    decimal,
    layout(head) {
      const at = head.findIndex(({ cells }) => cells[0] === 'X_Value');
      const data = head.slice(at + 1).find(({ cells }) => cells.length > 0);
      if (at < 0 || !data) return undefined;
      return { names: head[at], units: entry(head.slice(0, at), 'Y_Unit_Label'), data };
    },
    complete(columns, above, warn) {
      const stated = (key: string) =>
        entry(above, key)
          ?.cells.slice(1)
          .filter((cell) => cell !== '') ?? [];
      const [x] = columns;
      const [start = 0, step] = ['X0', 'Delta_X'].map(
        (key) => stated(key).map((cell) => numberOf(`${cell}`.replace(',', '.'), '.'))[0],
      );
      x.unit = (stated('X_Dimension')[0] ?? 'Time') === 'Time' ? 's' : `${stated('X_Unit_Label')[0] ?? '?'}`;
      if (x.values.every(Number.isNaN) && step > 0) x.values = x.values.map((_, row) => start + row * step);
      if (new Set(stated('Delta_X')).size > 1)
        warn(
          `line ${entry(above, 'Delta_X')?.number}: the channels differ in Delta_X, and the first one's is used for all`,
        );
      // LabVIEW heads a column for comments whether or not there are any.
      return columns.filter(
        ({ name, kind, values }) => name !== 'Comment' || kind === 'text' || !values.every(Number.isNaN),
      );
    },
  };
}

function catman(text: string): Dialect {
  const code = /^SEPARATOR: *(\d+)/m.exec(text)?.[1];
  const promised = Number(/^MAXLINES: *(\d+)/m.exec(text)?.[1]);
  return {
    format: 'catman',
    separator: code && String.fromCharCode(Number(code)),
    layout(head) {
      const at = head.findIndex(({ cells }) => `${cells[0]}`.startsWith('MAXLINES'));
      const names = head.findIndex(({ cells }, i) => i > at && cells.length > 0);
      // The channels' settings include a line of dates, so only a number begins the data.
      const data = head
        .slice(names + 2)
        .find(
          ({ cells }) =>
            cells.every((cell) => cell === '' || isValue(cell)) && /^[-+\d.,e]+$/i.test(`${cells[0]}`),
        );
      return at < 0 || !data ? undefined : { names: head[names], units: head[names + 1], data };
    },
    complete(columns, _above, warn) {
      const rows = columns[0].values.length;
      if (rows < promised)
        warn(`MAXLINES promises ${promised} rows, but there are ${rows}: the file may be cut short`);
      return columns;
    },
  };
}

/** `text` is the beginning of the file. */
export function dialectOf(text: string): Dialect | undefined {
  if (/^\s*LabVIEW Measurement/.test(text)) return labview(text);
  return /^\s*HBM_CATMAN_DATAFILE/.test(text) ? catman(text) : undefined;
}
