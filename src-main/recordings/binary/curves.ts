// Ways from a raw value to a physical one that several formats share.
import { placeOfFirst } from '../values.ts';

export type Conversion = (raw: number) => number;

/** The coefficients rise in power. */
export const polynomial =
  (coefficients: number[]): Conversion =>
  (x) =>
    coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);

/** Looks a value up among rising `keys`. Beyond the table, its ends hold. */
export function lookup(keys: number[], values: number[], between: 'line' | 'nearest'): Conversion {
  return (x) => {
    if (Number.isNaN(x)) return NaN;
    const i = placeOfFirst(keys, x);
    if (i === 0 || i === keys.length || keys[i] === x) return values[Math.min(i, keys.length - 1)] ?? NaN;
    const share = (x - keys[i - 1]) / (keys[i] - keys[i - 1]);
    if (between === 'line') return values[i - 1] + share * (values[i] - values[i - 1]);
    return values[share > 0.5 ? i : i - 1];
  };
}

export function convertAll(values: Float64Array, conversion: Conversion): void {
  for (let i = 0; i < values.length; i++) {
    const value = conversion(values[i]);
    values[i] = Number.isFinite(value) && !Number.isNaN(values[i]) ? value : NaN;
  }
}
