// The kernels in a member of a state space: a Gaussian process's mean, without its variance.
import type { KernelSum } from '../../shared/formats/model.ts';
import { dot, range } from '../numerics/vectors.ts';

type Curve = (square: number) => number;

/** Of the squared distance: the correlation, and its slope. */
const CURVES: Record<KernelSum['family'], { value: Curve; slope: Curve }> = {
  squaredExponential: {
    value: (square) => Math.exp(-square / 2),
    slope: (square) => -Math.exp(-square / 2) / 2,
  },
  matern52: {
    value(square) {
      const root = Math.sqrt(5 * square);
      return (1 + root + (5 / 3) * square) * Math.exp(-root);
    },
    slope(square) {
      const root = Math.sqrt(5 * square);
      return (-5 / 6) * (1 + root) * Math.exp(-root);
    },
  },
};

function squaredDistance(a: number[], b: number[]): number {
  let total = 0;
  for (let f = 0; f < a.length; f++) total += (a[f] - b[f]) * (a[f] - b[f]);
  return total;
}

export function kernelSumAt({ family, inner, points, weights }: KernelSum, z: number[]): number {
  const [at, { value }] = [inner.map((row) => dot(row, z)), CURVES[family]];
  let total = 0;
  for (let i = 0; i < points.length; i++) total += weights[i] * value(squaredDistance(at, points[i]));
  return total;
}

/** Along the first `count` entries of `z`. */
export function kernelSumSlopes(
  { family, inner, points, weights }: KernelSum,
  z: number[],
  count: number,
): number[] {
  const [at, { slope }] = [inner.map((row) => dot(row, z)), CURVES[family]];
  const along = at.map(() => 0);
  points.forEach((point, i) => {
    const pull = 2 * weights[i] * slope(squaredDistance(at, point));
    for (let f = 0; f < at.length; f++) along[f] += pull * (at[f] - point[f]);
  });
  return range(count).map((s) => along.reduce((total, own, f) => total + own * inner[f][s], 0));
}
