import type { Kernel } from '../../shared/model.ts';
import { Matrix } from '../numerics/matrix.ts';
import { wasm } from '../numerics/wasm.ts';
import type { Point } from './regressors.ts';

/** Relative to the signal's variance, so that it means the same in Pa as in MPa. */
export const JITTER = 1e-10;

/** What is added to the covariance's diagonal. */
export const noiseVariance = ({ noise, signal }: Kernel): number => noise ** 2 + JITTER * signal ** 2;

/** Points in units of the length scales, a row each: the left side of `covariance`. A temporary. */
export function asRows({ lengthScales }: Kernel, points: readonly Point[]): Matrix {
  const rows = Matrix.temporary(points.length, lengthScales.length);
  points.forEach((point, i) => point.forEach((value, f) => rows.set(i, f, value / lengthScales[f])));
  return rows;
}

/** The same, a column each: the right side of `covariance`. */
export function asColumns(
  { lengthScales }: Kernel,
  points: readonly Point[],
  columns = Matrix.temporary(lengthScales.length, points.length),
): Matrix {
  points.forEach((point, i) => point.forEach((value, f) => columns.set(f, i, value / lengthScales[f])));
  return columns;
}

const shapeOf = ({ family, signal }: Kernel) => [Number(family === 'matern52'), signal ** 2];

export function covariance(
  kernel: Kernel,
  rows: Matrix,
  columns: Matrix,
  out = Matrix.temporary(rows.rows, columns.columns),
): Matrix {
  const sizes = [rows.rows, columns.columns, columns.rows];
  wasm.covariance(...out.at, ...rows.at, ...columns.at, ...sizes, ...shapeOf(kernel));
  return out;
}

/** Row f of `out`: the derivative of one row's covariances by the log of length scale f. */
export function lengthDerivatives(kernel: Kernel, row: Matrix, columns: Matrix, out: Matrix): void {
  wasm.lengthDerivatives(
    ...out.at,
    row.at[0],
    ...columns.at,
    columns.columns,
    columns.rows,
    ...shapeOf(kernel),
  );
}
