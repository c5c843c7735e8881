// Algebra on section-sized matrices, held as arrays of rows. It runs thousands of times a second.
import { EigenvalueDecomposition } from 'ml-matrix';
import { NumericalError } from './algebra.ts';
import type { Numbers } from './vectors.ts';

export type Square = readonly Numbers[];

/** The lower factor of `matrix` + `ridge`·I, as rows that end on the diagonal. */
export function cholesky(matrix: Square, ridge = 0): number[][] {
  const factor: number[][] = [];
  for (let i = 0; i < matrix.length; i++) {
    const row: number[] = [];
    factor.push(row);
    for (let j = 0; j <= i; j++) {
      let value = matrix[i][j] + (i === j ? ridge : 0);
      for (let k = 0; k < j; k++) value -= row[k] * factor[j][k];
      if (i === j && !(value > 0)) throw new NumericalError('covariance is not positive definite');
      row.push(i === j ? Math.sqrt(value) : value / factor[j][j]);
    }
  }
  return factor;
}

export function logDeterminant(matrix: Square, ridge = 0): number {
  return cholesky(matrix, ridge).reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);
}

/** x with L·Lᵀ·x = b. */
export function solveWith(factor: Square, b: Numbers): number[] {
  const x = Array.from(b);
  for (let i = 0; i < x.length; i++) {
    for (let k = 0; k < i; k++) x[i] -= factor[i][k] * x[k];
    x[i] /= factor[i][i];
  }
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= factor[i][i];
    for (let k = 0; k < i; k++) x[k] -= factor[i][k] * x[i];
  }
  return x;
}

export const submatrix = (matrix: Square, indices: readonly number[]): number[][] =>
  indices.map((i) => indices.map((j) => matrix[i][j]));

/** The covariance of the later variables once the first `count` are measured with the given noise. */
export function conditioned(covariance: Square, count: number, noiseVariance: number): number[][] {
  let rest = covariance.map((row) => Array.from(row));
  for (let k = 0; k < count; k++) {
    const [pivot, ...others] = rest;
    rest = others.map((row) =>
      row.map((v, j) => v - (row[0] * pivot[j]) / (pivot[0] + noiseVariance)).slice(1),
    );
  }
  return rest;
}

/** Of a symmetric matrix. */
export const largestEigenvalue = (matrix: Square): number =>
  Math.max(
    ...new EigenvalueDecomposition(
      matrix.map((row) => Array.from(row)),
      { assumeSymmetric: true },
    ).realEigenvalues,
  );
