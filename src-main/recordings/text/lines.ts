// The rows of a text file or a sheet, before anything is known about their meaning.
import { isMissing, isNumber, type Cell } from './numbers.ts';
import { isStamp } from './stamps.ts';

export interface Line {
  /** From 1. */
  number: number;
  /** Trimmed, and without empty cells at the end: a blank line has none. */
  cells: Cell[];
  /** Another way to split it, where spaces may either part cells or lie within them. */
  otherwise?: Cell[];
  /** The units that were taken out of its cells. */
  units?: string[];
}

export const isValue = (cell: Cell): boolean => isNumber(cell) || isStamp(cell);
export const isText = (cell: Cell): boolean => !isMissing(cell) && !isValue(cell);
export const filled = ({ cells }: Line): Cell[] => cells.filter((cell) => cell !== '');
export const isComment = ({ cells: [first] }: Line): boolean =>
  typeof first === 'string' && /^(#|%|\/\/)/.test(first) && !isMissing(first);

export function trimmed(cells: Cell[]): Cell[] {
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** Passes once over the lines, holding only those that have been looked ahead at or put back. */
export class Cursor {
  private ahead: Line[] = [];
  private readonly changes: ((line: Line) => Line)[] = [];

  constructor(private readonly source: Iterator<Line>) {}

  next(): Line | undefined {
    if (this.ahead.length > 0) return this.ahead.pop();
    const line = this.source.next().value as Line | undefined;
    return line && this.changes.reduce((changed, change) => change(changed), line);
  }

  /** Applies to every line that is still to come. */
  change(change: (line: Line) => Line): void {
    this.ahead = this.ahead.map(change);
    this.changes.push(change);
  }

  putBack(lines: Line[]): void {
    for (const line of lines.toReversed()) this.ahead.push(line);
  }

  peek(count: number): Line[] {
    const lines: Line[] = [];
    for (let line; lines.length < count && (line = this.next());) lines.push(line);
    this.putBack(lines);
    return lines;
  }
}
