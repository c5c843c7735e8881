import { isUtf8 } from 'node:buffer';
import { parseNumber } from '../line/messages.ts';

/** SCPI sends 9.9e37 for infinity, as on overload, and 9.91e37 for no number. Rounded forms count too. */
const NO_MEASUREMENT = 9.89e37;
const LONGEST_LINE = 1024;

const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[+-]?(?:nan|n?inf(?:inity)?)(?![a-z])`;
/** A header ends in a space or an equals sign, or at the number's own sign, as in `VOLT 5`, `P=5` and `NDCV+5`. */
const HEADER = String.raw`[:*]?[a-z][\w:]*(?:\s*=\s*|\s+|(?=[+-]))`;
/** Not the remains of an exponent, or of a hexadecimal number. */
const UNIT = String.raw`(?![ex](?:[+-]|[\da-f]*$))[a-z%°µΩ/][^\s=]*(?: [a-z]+)?`;
const MEASUREMENT = new RegExp(`^(?:${HEADER})??(${NUMBER})\\s*(${UNIT})?$`, 'i');
const BARE_NUMBER = new RegExp(`^(?:${NUMBER})$`, 'i');
const LEADING_HEADER = new RegExp(`^${HEADER}`, 'i');

export const isBareNumber = (line: string): boolean => BARE_NUMBER.test(line);

export const withoutHeader = (line: string): string => line.replace(LEADING_HEADER, '');

/**
 * One number of a reply, which must have just one unless `field` picks it. Undefined for anything else, so that a damaged
 * reply is asked for again.
 */
export function readMeasurement(line: string, field?: number): { value: number; unit: string } | undefined {
  const fields = line.split(/[,;]/);
  if (field === undefined && fields.length > 1) return undefined;
  const [, number, unit = ''] = MEASUREMENT.exec(fields[(field ?? 1) - 1]?.trim() ?? '') ?? [];
  if (number === undefined) return undefined;
  const value = parseNumber(number);
  return { value: Math.abs(value) >= NO_MEASUREMENT ? NaN : value, unit };
}

const NO_ERROR = /^["'(]?(no[ _-]?(err(ors?)?|events?|faults?)\b.*|none|ok|empty|queue empty)["').]*$/i;

/**
 * The number of an error queue's entry: zero for an empty queue, however that is put, and NaN for an error that is only
 * text. Undefined if the line is damaged.
 */
export function errorCode(line: string): number | undefined {
  if (!/^[ -~]+$/.test(line)) return undefined;
  if (NO_ERROR.test(line)) return 0;
  const coded = /^["']?(?:[a-z]{1,3}:?)?([+-]?\d+)(?:\.0*(?:e[+-]?0+)?)?(?![\d.])/i;
  // Words before a number are a header only if they look like one: "Channel 0 overload" is an error.
  const rest = /^:?(syst\w*:)?err[\w:]*[\s=]+(.*)/i.exec(line)?.[2] ?? line;
  return NO_ERROR.test(rest) ? 0 : Number(coded.exec(rest)?.[1] ?? NaN);
}

/** These report an interrupted query, which is what a retry or an emergency stop leaves behind. */
export const isQueryError = (code: number): boolean => code <= -400 && code > -500;

/** A unit such as °C may come as UTF-8 or as Latin-1. */
function decoded(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  return latin1.length <= LONGEST_LINE && isUtf8(bytes) ? bytes.toString() : latin1;
}

/** Splits at CR and at LF, and skips blank lines. */
export class LineSplitter {
  private rest = '';

  push(bytes: Buffer): string[] {
    // The mark keeps what is left of an endless line from reading as a number.
    const cut = (line: string) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);
    // A serial server passes the instrument's XON and XOFF on.
    const text = bytes.toString('latin1').replaceAll('\x11', '').replaceAll('\x13', '');
    const lines = `${this.rest}${text}`.split(/[\r\n]/).map(cut);
    this.rest = lines.pop() ?? '';
    return lines.map((line) => decoded(line).trim()).filter((line) => line !== '');
  }

  reset(): void {
    this.rest = '';
  }
}
