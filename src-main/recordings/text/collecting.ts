// Cells into columns of numbers.
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import {
  isMissing,
  isNumber,
  numberOf,
  provenDecimal,
  readsBothWays,
  type Cell,
  type Decimal,
} from './numbers.ts';
import { PREVIEW_ROWS, type Column } from '../recording.ts';
import { hasOpenOrder, isStamp, secondsOf } from './stamps.ts';
import { countOf, Numbers } from '../values.ts';
import { Places } from '../warnings.ts';

/** A table's decimal mark. While only whole numbers have been seen, it stays open. */
export class Notation {
  decimal?: Decimal;
  /** Whether it rests on cells that read both ways. */
  private doubtful = false;
  private readonly doubts = new Places();

  constructor(
    sample: Cell[],
    private readonly options: ReadOptions,
  ) {
    this.decimal = options.decimal ?? provenDecimal(sample);
    // Thousands marks beside a decimal comma are as likely a column written with decimal points.
    this.doubtful = !options.decimal && this.decimal === ',';
  }

  read(cell: Cell, line: number): number {
    if (typeof cell === 'number') return cell;
    if (!this.decimal && /[.,]/.test(cell) && isNumber(cell)) {
      const proven = provenDecimal([cell]);
      const commas = this.options.separator === ',';
      this.decimal = proven ?? (cell.includes(',') && !commas ? ',' : '.');
      if (!proven && (cell.includes(',') || this.options.separator === ';')) this.doubts.add(line, cell);
    } else if (this.doubtful && cell.includes('.') && readsBothWays(cell)) this.doubts.add(line, cell);
    return numberOf(cell, this.decimal ?? '.');
  }

  warnings(): string[] {
    const { example } = this.doubts;
    const [mine, other] = this.decimal === ',' ? ',.' : '.,';
    return this.doubts.warning(
      `"${example}" is read as ${numberOf(example, mine as Decimal)}. If it is ${numberOf(example, other as Decimal)}, set --decimal to "${other}".`,
    );
  }
}

const travel = (values: Float64Array): number =>
  values.reduce((sum, value, i) => sum + (Math.abs(value - values[i - 1]) || 0), 0);

export class Collector {
  /** Whether the first rows hold mostly values. */
  readonly numeric: boolean;
  private readonly stamps: boolean;
  private readonly numbers = new Numbers();
  /** The same dates read with the month first, while the order is open. */
  private readonly monthFirst?: Numbers;
  private readonly unreadable = new Places();
  private readonly written = { head: [] as string[], last: '' };
  private readonly faults: number[] = [];
  private firstLine = 0;

  constructor(
    sample: Cell[],
    private readonly notation: Notation,
    private readonly options: ReadOptions,
  ) {
    const present = sample.filter((cell) => !isMissing(cell));
    const stamps = present.filter(isStamp);
    this.stamps = stamps.length > present.length / 2;
    this.numeric = this.stamps || present.filter(isNumber).length >= present.length / 2;
    if (this.stamps && !options.dateOrder && hasOpenOrder(`${stamps[0]}`)) this.monthFirst = new Numbers();
  }

  add(cell: Cell, line: number): void {
    const value = this.stamps ? secondsOf(cell, this.options.dateOrder) : this.notation.read(cell, line);
    this.numbers.push(value);
    this.monthFirst?.push(secondsOf(cell, 'mdy'));
    if (Number.isNaN(value) && !isMissing(cell) && !(this.monthFirst && isStamp(cell))) {
      this.unreadable.add(line, cell);
      if (this.numeric) this.faults.push(this.numbers.length - 1);
    }
    if (this.written.head.length < PREVIEW_ROWS) this.written.head.push(`${cell}`);
    if (typeof cell === 'string') this.written.last = cell;
    this.firstLine ||= line;
  }

  /** Of two readings of the dates, the one that more rows allow, or else the one with fewer leaps. */
  private settled(warnings: string[]): Float64Array {
    const [dmy, mdy] = [this.numbers.values, this.monthFirst?.values];
    if (!mdy) return dmy;
    if (countOf(dmy) !== countOf(mdy)) return countOf(dmy) > countOf(mdy) ? dmy : mdy;
    const monthFirst = travel(mdy) < travel(dmy);
    warnings.push(
      `line ${this.firstLine}: the date in "${this.written.head[0]}" is ambiguous and is read with the ` +
        `${monthFirst ? 'month' : 'day'} first. If that is wrong, set --date-order to ${monthFirst ? 'dmy' : 'mdy'}.`,
    );
    return monthFirst ? mdy : dmy;
  }

  column(label: Pick<Column, 'name' | 'unit' | 'header'>, warnings: string[]): Column {
    const values = this.settled(warnings);
    const { unreadable, written } = this;
    if (unreadable.count > 2 * countOf(values)) {
      warnings.push(
        `column "${label.name}" holds text, such as "${unreadable.example}", and cannot be a channel`,
      );
      return { ...label, kind: 'text', values: values.fill(NaN), written };
    }
    const hint = isNumber(unreadable.example) ? '. If it is a number, set --decimal.' : '';
    const expected = this.stamps ? 'time' : 'number';
    warnings.push(
      ...unreadable.warning(
        `"${unreadable.example}" in column "${label.name}" is not a ${expected} and counts as missing${hint}`,
      ),
    );
    return this.stamps
      ? { ...label, kind: 'time', values, written }
      : { ...label, kind: 'number', values, faults: this.faults };
  }
}
