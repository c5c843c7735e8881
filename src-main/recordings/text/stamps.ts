// Dates and clock times, as seconds. A time without a zone counts as UTC, so that no reader's zone matters.
import type { Cell } from './numbers.ts';

export type DateOrder = 'dmy' | 'mdy';
export const DAY = 86400;

const DATE = /^(\d{4}|\d\d?)([-./ ])(\d\d?|[a-zä]{3})\2(\d{4}|\d\d?)(?:$|,? +|[T_-])/i;
const CLOCK =
  /^(\d+):([0-5]\d)(?::([0-5]\d|60)(?::(\d+))?)?(?:[.,](\d+))? ?([ap]m)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;
const MONTHS = 'jan feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez'.split(' ');

function clockSeconds(text: string): number {
  const match = CLOCK.exec(text);
  if (!match) return NaN;
  const [, hours, minutes, seconds, milliseconds = '', fraction, half, sign, zoneHours = 0, zoneMinutes = 0] =
    match;
  const part = Number(`0.${fraction ?? milliseconds.padStart(3, '0')}`);
  // Spreadsheets shorten times to minutes and seconds when they show tenths.
  if (fraction && !seconds) return +hours * 60 + +minutes + part;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const zone = (sign === '-' ? -1 : 1) * (+zoneHours * 3600 + +zoneMinutes * 60);
  return hour * 3600 + +minutes * 60 + +(seconds ?? 0) + part - zone;
}

/** Unless an order is given, a date with points has the day first, and so has any other that does not say. */
export function secondsOf(cell: Cell, order: DateOrder = 'dmy'): number {
  if (typeof cell === 'number') return NaN;
  const match = DATE.exec(cell);
  if (!match) return clockSeconds(cell);
  const [whole, a, mark, b, c] = match;
  const named = MONTHS.findIndex((names) => names.includes(b.toLowerCase())) + 1;
  if (mark === ' ' && !named) return NaN;
  const [year, month, day] =
    a.length === 4 ? [+a, named || +b, +c] : named || order === 'dmy' ? [+c, named || +b, +a] : [+c, +a, +b];
  const date = new Date(Date.UTC(year < 70 ? year + 2000 : year, month - 1, day));
  if (date.getUTCMonth() !== month - 1) return NaN;
  const rest = cell.slice(whole.length);
  return date.getTime() / 1000 + (rest ? clockSeconds(rest) : 0);
}

export const isStamp = (cell: Cell): boolean =>
  !Number.isNaN(secondsOf(cell)) || !Number.isNaN(secondsOf(cell, 'mdy'));

export const hasDate = (text: string): boolean => DATE.test(text);

/** Whether the date's form leaves open which of day and month comes first. */
export const hasOpenOrder = (text: string): boolean => /^\d\d?[/-]\d\d?[/-]\d/.test(text);
