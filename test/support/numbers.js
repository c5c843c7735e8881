import { expect } from 'vitest';

const flat = (value) => (typeof value === 'number' ? [value] : Array.from(value).flatMap(flat));

/** Numbers, or lists of them to any depth, that differ by at most `tolerance`. */
export function expectClose(actual, expected, tolerance) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  expect(a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0)).toBeLessThanOrEqual(
    tolerance,
  );
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
