// What is typed into a field, as a value. Text that cannot be read is given back as it is, so that a schema
// refuses it: dropping it would turn a typo into "no limit".
import { exact } from '../../shared/wording/format.ts';

export type Entry<Value> = Value | string | undefined;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const HEXADECIMAL = /^0x[\da-f]+$/i;

/** "1,500" is a thousand times larger in Leeds than in Leipzig. */
export const isAmbiguous = (text: string): boolean => /^[+−-]?[1-9]\d{0,2},\d{3}$/.test(text);

export const readText = (typed: string): string | undefined => typed.trim() || undefined;

export function readNumber(typed: string): Entry<number> {
  const text = readText(typed);
  if (text === undefined || isAmbiguous(text)) return text;
  const plain = text.replace(',', '.').replace('−', '-');
  const readable = (DECIMAL.test(plain) || HEXADECIMAL.test(plain)) && Number.isFinite(Number(plain));
  return readable ? Number(plain) : text;
}

/** Whole numbers and spans, such as "0-2, 5". */
export function readLags(typed: string): Entry<number[]> {
  const text = readText(typed);
  if (text === undefined) return undefined;
  const lags: number[] = [];
  for (const word of text.match(/[^\s,;]+/g) ?? [text]) {
    const [, first, last = first] = /^(\d{1,3})(?:[-–](\d{1,3}))?$/.exec(word) ?? [];
    if (first === undefined || Number(last) < Number(first)) return text;
    for (let lag = Number(first); lag <= Number(last); lag++) lags.push(lag);
  }
  return lags;
}

export const readLines = (typed: string): string[] =>
  typed.split('\n').flatMap((line) => readText(line) ?? []);

/** An input's levels, as a list to choose from. */
export const levelOptions = ({ levels = [], unit }: { levels?: number[]; unit?: string }) =>
  levels.toSorted((a, b) => a - b).map((level) => [level, exact(level, unit)] as const);
