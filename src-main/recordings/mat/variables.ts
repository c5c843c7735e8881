// A MAT file's variables, whatever its version.
import { InputError } from '../../../shared/basics/errors.ts';

/** Values run down the first dimension first. A file that is cut short has fewer than `shape` says. */
export type Variable =
  | { kind: 'numbers' | 'text'; shape: number[]; values: Float64Array }
  | { kind: 'struct'; elements: Fields[] }
  | { kind: 'other'; what: string };

export type Fields = Map<string, Variable>;

export interface Workspace {
  variables: Fields;
  cut: boolean;
}

export const DEEPEST = 16;

export const damaged = (cause: string): InputError => new InputError(`this MAT file is damaged: ${cause}`);

export const productOf = (shape: number[]): number => shape.reduce((a, b) => a * b, 1);

/** A character matrix's rows, or its columns. Some writers store the bytes of UTF-8 one to a character. */
export function textsOf(variable: Variable | undefined, across = true): string[] {
  if (variable?.kind !== 'text' || variable.values.length === 0) return [];
  const { values, shape } = variable;
  const [height, width] = [shape[0], Math.floor(values.length / shape[0])];
  const [count, length] = across ? [width > 0 ? height : 0, width] : [width, height];
  return Array.from({ length: count }, (_, n) => {
    const codes = Array.from({ length }, (_, k) => values[across ? k * height + n : n * height + k]);
    const text = codes
      .map((code) => String.fromCharCode(code))
      .join('')
      .split('\0')[0]
      .trim();
    const utf8 = /[\u0100-\uffff]/.test(text) ? '\ufffd' : Buffer.from(text, 'latin1').toString();
    return utf8.includes('\ufffd') ? text : utf8;
  });
}

export const textOf = (variable?: Variable): string => textsOf(variable)[0] ?? '';
