import { parseNumber } from '../line/messages.ts';

/** SCPI sends 9.9e37 for infinity, as on overload, and 9.91e37 for no number. Rounded forms count too. */
const NO_MEASUREMENT = 9.89e37;
const LONGEST_LINE = 1024;

/** Undefined for anything but one bare number, so that a damaged reply is asked for again. */
export function readNumber(line: string): number | undefined {
  if (/^[+-]?(nan|n?inf(inity)?)$/i.test(line)) return NaN;
  const value = parseNumber(line);
  if (Number.isNaN(value)) return undefined;
  return Math.abs(value) >= NO_MEASUREMENT ? NaN : value;
}

/** The number with which an error queue's entry begins. Zero means that the queue is empty. */
export function errorCode(line: string): number | undefined {
  const match = /^([+-]?\d+)\s*(,|$)/.exec(line);
  return match ? Number(match[1]) : undefined;
}

/** These report an interrupted query, which is what a retry or an emergency stop leaves behind. */
export const isQueryError = (code: number): boolean => code <= -400 && code > -500;

/** Splits at CR and at LF, and skips blank lines. */
export class LineSplitter {
  private rest = '';

  push(bytes: Buffer): string[] {
    // The mark keeps what is left of an endless line from reading as a number.
    const cut = (line: string) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);
    const lines = `${this.rest}${bytes.toString('latin1')}`.split(/[\r\n]/).map(cut);
    this.rest = lines.pop() ?? '';
    return lines.map((line) => line.trim()).filter((line) => line !== '');
  }

  reset(): void {
    this.rest = '';
  }
}
