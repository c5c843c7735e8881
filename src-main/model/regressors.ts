import type { Term } from '../../shared/model.ts';

/** One sample of every channel: inputs, then outputs. */
export type Row = number[];
/** The value of each term at one sample. */
export type Point = number[];

/**
 * The terms for each channel's lags. Neighbouring lags are nearly collinear, so `differences` gives the
 * newest as a level and the others as steps between lags, which span the same space.
 */
export function termsFor(lagsByChannel: readonly (readonly number[])[], differences: boolean): Term[] {
  return lagsByChannel.flatMap((unsorted, channel) => {
    const lags = unsorted.toSorted((a, b) => a - b);
    return lags.map((lag, i) =>
      differences && i > 0 ? { channel, lag: lags[i - 1], minus: lag } : { channel, lag },
    );
  });
}

/** How many samples back the terms reach. */
export const memoryOf = (terms: readonly Term[]): number =>
  Math.max(0, ...terms.map(({ lag, minus = 0 }) => Math.max(lag, minus)));

/** The regressors of sample `k`. Before the first row, every channel is taken to have rested there. */
export function pointAt(terms: readonly Term[], rows: readonly Row[], k: number): Point {
  return terms.map(({ channel, lag, minus }) => {
    const value = rows[Math.max(0, k - lag)][channel];
    return minus === undefined ? value : value - rows[Math.max(0, k - minus)][channel];
  });
}
