import { feedbackAt, type Belief } from '../model/belief.ts';
import { JITTER } from '../model/kernel.ts';
import { multiplyAdd, product } from '../numerics/algebra.ts';
import { Matrix } from '../numerics/matrix.ts';
import type { Square } from '../numerics/small.ts';
import type { Forecaster, Path } from './forecast.ts';

function cached<Value>(compute: (belief: Belief) => Value): (belief: Belief) => Value {
  const known = new Map<Belief, Value>();
  return (belief) => {
    if (!known.has(belief)) known.set(belief, compute(belief));
    return known.get(belief)!;
  };
}

const plusDiagonal = (matrix: Square, value: number): Square =>
  matrix.map((row, i) => Float64Array.from(row, (entry, j) => (i === j ? entry + value : entry)));

/** The uncertainty along a path: O(n²) a sample, so each part is worked out on demand. Lives inside `scoped`. */
export class Outlook {
  constructor(
    readonly forecaster: Forecaster,
    readonly path: Path,
  ) {}

  readonly whitened = cached((belief): Matrix => {
    const { gp } = belief;
    const { points, first } = this.path;
    const own = gp.whiten(points.slice(first));
    if (first === 0) return own;
    const { committedSolves } = this.forecaster;
    if (!committedSolves.has(belief)) committedSolves.set(belief, gp.whiten(points.slice(0, first)).toRows());
    return Matrix.temporary(points.length, gp.size).fill([...committedSolves.get(belief)!, ...own.toRows()]);
  });

  /** The covariance of the function's values at the path's regressors. */
  readonly latent = cached((belief): Square => {
    const covariance = belief.gp.covariance(this.path.points, this.whitened(belief));
    return plusDiagonal(covariance, JITTER * belief.gp.kernel.signal ** 2);
  });

  /** The covariance of the readings, with the errors of fed-back predictions carried forward. */
  readonly readings = cached((belief): Square => {
    const { outputs, hasFeedback } = this.forecaster;
    if (!hasFeedback || !outputs.includes(belief)) return this.noisy(belief);
    const { length } = this.path.points;
    const total = Matrix.temporary(length, length);
    outputs.forEach((source, s) => {
      const gain = this.gains()[belief.process.output].part(0, s * length, length, length);
      multiplyAdd(total, product(gain, Matrix.temporary(length, length).fill(this.noisy(source))), gain);
    });
    return total.toRows();
  });

  private noisy(belief: Belief): Square {
    return plusDiagonal(this.latent(belief), belief.gp.kernel.noise ** 2);
  }

  private knownGains?: Matrix[];

  /** For each output: how its error at each sample depends, to first order, on every output's one-step errors. */
  private gains(): Matrix[] {
    if (this.knownGains) return this.knownGains;
    const { outputs, feedbackMeans, campaign } = this.forecaster;
    const { points } = this.path;
    const feedback = outputs.map((belief, o) =>
      feedbackAt(belief, points, feedbackMeans[o], campaign.inputs.length),
    );
    const gains = outputs.map(() => Matrix.temporary(points.length, outputs.length * points.length));
    for (let k = 0; k < points.length; k++)
      gains.forEach((gain, o) => {
        const row = gain.row(k);
        row[o * points.length + k] = 1;
        for (const { output, lag, slope } of feedback[o][k])
          if (lag <= k) gains[output].row(k - lag).forEach((value, j) => (row[j] += slope * value));
      });
    return (this.knownGains = gains);
  }
}
