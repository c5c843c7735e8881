import { Matrix } from './matrix.ts';
import { wasm } from './wasm.ts';

const BLOCK = 64;

/** The numbers gave out, as opposed to a bug. Whoever asks about safety takes this for "unsafe". */
export class NumericalError extends Error {
  override name = 'NumericalError';
}

/** c += sign · a·bᵀ. */
export function multiplyAdd(c: Matrix, a: Matrix, b: Matrix, sign = 1): Matrix {
  wasm.multiplyAdd(...c.at, ...a.at, ...b.at, a.rows, b.rows, a.columns, sign);
  return c;
}

/** a·bᵀ, as a temporary. */
export const product = (a: Matrix, b: Matrix): Matrix => multiplyAdd(Matrix.temporary(a.rows, b.rows), a, b);

/** Replaces each row v by L⁻¹v. Columns before `from` already hold their part of the result. */
export function solveRows(v: Matrix, factor: Matrix, from = 0): Matrix {
  const rest = v.columns - from;
  const tail = v.part(0, from, v.rows, rest);
  if (from > 0) multiplyAdd(tail, v.part(0, 0, v.rows, from), factor.part(from, 0, rest, from), -1);
  wasm.solve(...tail.at, ...factor.part(from, from, rest, rest).at, v.rows, rest);
  return v;
}

/** Replaces each row v by L⁻ᵀv. */
export function solveRowsBack(v: Matrix, factor: Matrix): Matrix {
  wasm.solveBack(...v.at, ...factor.at, v.rows, v.columns);
  return v;
}

/**
 * Cholesky in place, by blocks of rows. Rows before `from` already hold their factor, so an update for
 * new data is the same work as the end of a whole factorisation. Only the lower triangle means anything.
 */
export function factorise(matrix: Matrix, from = 0): Matrix {
  for (let first = from; first < matrix.rows; first += BLOCK) {
    const size = Math.min(BLOCK, matrix.rows - first);
    const left = solveRows(matrix.part(first, 0, size, first), matrix);
    const corner = multiplyAdd(matrix.part(first, first, size, size), left, left, -1);
    if (!wasm.factorBlock(...corner.at, size))
      throw new NumericalError('covariance is not positive definite');
  }
  return matrix;
}

/** (L·Lᵀ)⁻¹ as a temporary, whole and symmetric. */
export function inverseFrom(factor: Matrix): Matrix {
  const n = factor.rows;
  const upper = Matrix.temporary(n, n);
  const inverse = Matrix.temporary(n, n);
  for (let first = 0; first < n; first += BLOCK) {
    const [size, rest] = [Math.min(BLOCK, n - first), n - first];
    for (let i = first; i < first + size; i++) upper.set(i, i, 1);
    const rows = solveRows(upper.part(first, first, size, rest), factor.part(first, first, rest, rest));
    multiplyAdd(inverse.part(first, 0, size, first + size), rows, upper.part(0, first, first + size, rest));
  }
  const { data, stride } = inverse;
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) data[j * stride + i] = data[i * stride + j];
  return inverse;
}
