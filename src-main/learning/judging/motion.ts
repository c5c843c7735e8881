// How far a verification moves the inputs, beside the campaign that it verifies.
import type { Extent } from '../../../shared/formats/extent.ts';
import { extentOf, quantile } from '../../numerics/vectors.ts';
import type { History } from '../online/history.ts';

/** This share of the rows at either extreme does not count, so that one twitch is no motion. */
const FRINGE = 0.02;

/** By input. */
export const exploredOf = ({ campaign, examples }: History): Extent[] =>
  campaign.inputs.map((_, i) => extentOf(examples.map(({ rows, k }) => rows[k][i])));

/** The largest share that `rows` cover of what was `explored` of an input. */
export function motionOf(rows: number[][], explored: Extent[]): number {
  const shares = explored.map(({ min, max }, i) => {
    const values = rows.map((row) => row[i]);
    return (quantile(values, 1 - FRINGE) - quantile(values, FRINGE)) / (max - min);
  });
  return Math.max(0, ...shares.filter(Number.isFinite));
}
