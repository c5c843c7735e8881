// What makes one section more informative than another. Committed samples count as measured here.
import type { Campaign } from '../../shared/campaign.ts';
import type { Belief } from '../model/belief.ts';
import { JITTER, noiseVariance } from '../model/kernel.ts';
import { product } from '../numerics/algebra.ts';
import {
  cholesky,
  conditioned,
  largestEigenvalue,
  logDeterminant,
  solveWith,
  submatrix,
  type Square,
} from '../numerics/small.ts';
import { dot, range, sum } from '../numerics/vectors.ts';
import type { Outlook } from './outlook.ts';
import type { Reference } from './reference.ts';

export interface Criterion {
  value(outlook: Outlook): number;
  /** A cheap guess at the value of a section through each of the outlook's points, to order the search by. */
  promise?(outlook: Outlook): number[];
}

/** The committed samples and the move's, without the hold. */
const measured = ({ path }: Outlook): number[] => range(path.first + path.move.length);

/** Σ of the paper: the covariance of the move's samples, in units of the signal's variance. */
export function sectionCovariance(outlook: Outlook, belief: Belief): Square {
  const { kernel } = belief.gp;
  return conditioned(
    submatrix(outlook.latent(belief), measured(outlook)),
    outlook.path.first,
    noiseVariance(kernel),
  ).map((row) => row.map((value) => value / kernel.signal ** 2));
}

export const criterionOf = ({ advanced, method }: Campaign) =>
  advanced?.criterion ?? (method === 'lookahead' ? 'varianceReduction' : 'determinant');

const ofCovariance = (size: (covariance: Square) => number): Criterion => ({
  value: (outlook) =>
    sum(outlook.forecaster.outputs.map((belief) => size(sectionCovariance(outlook, belief)))),
});

/** The paper's three ways to make one number of Σ. */
export const covarianceCriteria = {
  determinant: ofCovariance((covariance) => logDeterminant(covariance, JITTER)),
  trace: ofCovariance((covariance) => sum(covariance.map((row, k) => row[k]))),
  eigenvalue: ofCovariance(largestEigenvalue),
};

/** The share of each output's variance over the reference points that a section removes, summed. */
export function varianceReduction(references: Reference[]): Criterion {
  const useful = references.filter(({ variance }) => variance > 0);
  return {
    value(outlook) {
      const samples = measured(outlook);
      const points = outlook.path.points.slice(0, samples.length);
      return sum(
        useful.map((reference) => {
          const { belief } = reference;
          const cross = reference.covarianceWith(
            points,
            outlook.whitened(belief).rowRange(0, samples.length),
          );
          const factor = cholesky(
            submatrix(outlook.latent(belief), samples),
            noiseVariance(belief.gp.kernel),
          );
          const gram = product(cross, cross);
          return sum(samples.map((k) => solveWith(factor, gram.row(k))[k])) / reference.variance;
        }),
      );
    },
    promise(outlook) {
      const { points } = outlook.path;
      const totals = points.map(() => 0);
      for (const reference of useful) {
        const { kernel } = reference.belief.gp;
        const v = outlook.whitened(reference.belief);
        const cross = reference.covarianceWith(points, v);
        points.forEach((_, i) => {
          const variance = kernel.signal ** 2 - dot(v.row(i), v.row(i)) + noiseVariance(kernel);
          totals[i] += dot(cross.row(i), cross.row(i)) / variance / reference.variance;
        });
      }
      return totals;
    },
  };
}
