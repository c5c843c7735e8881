import type { Kernel } from '../../shared/formats/model.ts';
import { Matrix } from '../numerics/matrix.ts';
import { dot } from '../numerics/vectors.ts';
import { wasm } from '../numerics/wasm.ts';
import type { Point } from './regressors.ts';

/** Relative to the signal's variance, so that it means the same in Pa as in MPa. */
export const JITTER = 1e-10;

/** What is added to the covariance's diagonal. */
export const noiseVariance = ({ noise, signal }: Kernel): number => noise ** 2 + JITTER * signal ** 2;

/** A point along the kernel's axes, in units of the length scales. */
export const scaled = ({ lengthScales, axes }: Kernel, point: Point): Point =>
  lengthScales.map((length, f) => (axes ? dot(axes[f], point) : point[f]) / length);

/** How far term `f` alone must move to cover one length scale. */
export const lengthAlong = ({ lengthScales, axes }: Kernel, f: number): number =>
  axes ? 1 / Math.hypot(...axes.map((axis, a) => axis[f] / lengthScales[a])) : lengthScales[f];

/** Scaled points, a row each: the left side of `covariance`. A temporary. */
export function asRows(kernel: Kernel, points: readonly Point[]): Matrix {
  const rows = Matrix.temporary(points.length, kernel.lengthScales.length);
  points.forEach((point, i) => rows.data.set(scaled(kernel, point), i * rows.stride));
  return rows;
}

/** The same, a column each: the right side of `covariance`. */
export function asColumns(
  kernel: Kernel,
  points: readonly Point[],
  columns = Matrix.temporary(kernel.lengthScales.length, points.length),
): Matrix {
  points.forEach((point, i) => scaled(kernel, point).forEach((value, f) => columns.set(f, i, value)));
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
