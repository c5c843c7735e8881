// What is read off a step response, which has a value a sample from the step on.
import { peakOf } from '../numerics/vectors.ts';

const SETTLED = 0.05;
/** An input has begun to act once the output moves at this share of its fastest rate. */
const BEGUN = 0.2;
/** Two lags in series start so gently that a sample or two of this share of their settling time would pass for dead. */
const GENTLE = { samples: 2, share: 1 / 15 };

/** From sample to sample, beginning at rest. */
export const changesOf = (response: number[]): number[] =>
  response.map((value, k) => value - (response[k - 1] ?? 0));

/**
 * The samples until it stays within 5% of `size` of where it ends. Its whole length if it is still moving in its second
 * half.
 */
export function settlingOf(response: number[], size: number): number {
  if (response.length === 0) return 0;
  const [rest, band] = [response.at(-1)!, SETTLED * size];
  const moving = !(Math.abs(rest - response[response.length >> 1]) < band);
  return moving ? response.length : response.findLastIndex((value) => Math.abs(value - rest) > band) + 1;
}

/** In samples. A slow output gathers speed for long after the input's `lastLag`, and that is no dead time. */
export function deadTimeOf(response: number[], lastLag: number, settling: number): number {
  const rates = changesOf(response.slice(0, lastLag + 1));
  const dead = Math.max(
    0,
    rates.findIndex((rate) => Math.abs(rate) >= BEGUN * peakOf(rates)),
  );
  return dead <= GENTLE.samples && dead < GENTLE.share * settling ? 0 : dead;
}
