// Arithmetic on short lists.
import type { Extent } from '../../shared/formats/extent.ts';

export type Numbers = readonly number[] | Float64Array;

export function range(length: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i + 1 <= length; i++) indices.push(i);
  return indices;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export function sum(values: Numbers): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function dot(a: Numbers, b: Numbers): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const mean = (values: Numbers): number => sum(values) / values.length;

export const rms = (values: Numbers): number => Math.sqrt(dot(values, values) / values.length);

export const peakOf = (values: readonly number[]): number =>
  values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

/** Through a first-order lag that starts at rest. Its time constant is `pole` / (1 − `pole`) samples. */
export function lagged(values: readonly number[], pole = 0): number[] {
  let held = values[0];
  return values.map((value) => (held = pole * held + (1 - pole) * value));
}

export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return rms(values.map((value) => value - centre));
}

/** The value that this share of the values lies below. */
export const quantile = (values: Numbers, share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];

/** The item with the lowest score; the first one if they tie. */
export function lowest<T>(items: readonly T[], score: (item: T) => number): T {
  const scores = items.map(score);
  return items[scores.reduce((best, value, i) => (value < scores[best] ? i : best), 0)];
}

export const extentOf = (values: readonly number[]): Extent => ({
  min: values.reduce((a, b) => Math.min(a, b), Infinity),
  max: values.reduce((a, b) => Math.max(a, b), -Infinity),
});
