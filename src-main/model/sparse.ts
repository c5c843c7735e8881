// A sparse Gaussian process: a few points carry a mean that was solved for from all data (subset of regressors).
import type { Kernel, Process, StoredProcess } from '../../shared/formats/model.ts';
import { factorise, multiplyAdd } from '../numerics/algebra.ts';
import { gramOf, solveRidge, unwhitened } from '../numerics/least-squares.ts';
import { Matrix, scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import { dot, range, sum } from '../numerics/vectors.ts';
import { asColumns, asRows, covariance, JITTER, noiseVariance } from './kernel.ts';
import type { Data, Point } from './regressors.ts';

/** Points are chosen among no more than this many, or four times as many as are wanted. */
const POOL = 3000;
/** A point adds nothing once the chosen ones explain it to within this share of the noise's variance. */
const NEGLIGIBLE = 1e-3;

/**
 * The indices of up to `count` points, fewer if the rest add nothing. Each is drawn in proportion to the variance
 * that those before it leave unexplained (randomly pivoted Cholesky): always taking the largest would spend them all
 * on outliers.
 */
export function choosePoints(kernel: Kernel, points: readonly Point[], count: number): number[] {
  const random = new Random(1);
  const pool = random.shuffled(range(points.length)).slice(0, Math.max(POOL, 4 * count));
  const most = Math.min(count, pool.length);
  const floor = Math.max(NEGLIGIBLE * kernel.noise ** 2, 10 * JITTER * kernel.signal ** 2);
  return scoped(() => {
    const pooled = pool.map((i) => points[i]);
    const [rows, columns] = [asRows(kernel, pooled), asColumns(kernel, pooled)];
    const [factor, column] = [Matrix.temporary(pool.length, most), Matrix.temporary(1, pool.length)];
    const left = new Float64Array(pool.length).fill(kernel.signal ** 2);
    const chosen: number[] = [];
    for (let j = 0, total = sum(left); j < most && total > 0; j++, total = sum(left)) {
      let draw = random.uniform() * total;
      const pivot = left.findIndex((variance) => variance > 0 && (draw -= variance) <= 1e-12 * total);
      covariance(kernel, rows.rowRange(pivot, 1), columns, column);
      if (j > 0) multiplyAdd(column, factor.part(pivot, 0, 1, j), factor.part(0, 0, pool.length, j), -1);
      const root = Math.sqrt(left[pivot]);
      for (let i = 0; i < pool.length; i++) {
        const entry = column.get(0, i) / root;
        factor.set(i, j, entry);
        left[i] = i !== pivot && left[i] - entry ** 2 > floor ? left[i] - entry ** 2 : 0;
      }
      chosen.push(pool[pivot]);
    }
    return chosen;
  });
}

const among = (kernel: Kernel, points: readonly Point[]): Matrix =>
  covariance(kernel, asRows(kernel, points), asColumns(kernel, points));

/** The Cholesky factor of the points' covariance without noise, as rows that end on the diagonal. */
export const factorOf = (kernel: Kernel, points: readonly Point[]): Float64Array[] =>
  scoped(() => {
    const matrix = among(kernel, points);
    points.forEach((_, i) => matrix.set(i, i, (1 + JITTER) * kernel.signal ** 2));
    return factorise(matrix)
      .toRows()
      .map((row, i) => row.subarray(0, i + 1));
  });

const priorAt = ({ priorMean, trend = [] }: Process, point: Point) => priorMean + dot(trend, point);

/** An ordinary process whose mean has these weights: its targets are the ones that would lead to them. */
export function withWeights(process: Process, points: Point[], weights: readonly number[]): StoredProcess {
  const targets = scoped(() => {
    const matrix = among(process.kernel, points);
    const noise = noiseVariance(process.kernel);
    return points.map(
      (point, i) => priorAt(process, point) + dot(matrix.row(i), weights) + noise * weights[i],
    );
  });
  return { ...process, points, targets };
}

/** The process on the `chosen` points alone. Its variance is theirs, so it is never surer than the exact one. */
export function condense(process: Process, data: Data, chosen: number[]): StoredProcess {
  const { kernel } = process;
  const points = chosen.map((i) => data.points[i]);
  const lower = factorOf(kernel, points);
  const gram = gramOf(points.length, lower, (add) => {
    const columns = asColumns(kernel, points);
    const row = new Float64Array(points.length + 1);
    data.points.forEach((point, i) => {
      scoped(() => row.set(covariance(kernel, asRows(kernel, [point]), columns).row(0)));
      row[points.length] = data.targets[i] - priorAt(process, point);
      add(row);
    });
  });
  return withWeights(process, points, unwhitened(lower, solveRidge(gram, noiseVariance(kernel))));
}
