import { NumericalError } from './algebra.ts';
import { cholesky, solveWith, submatrix, type Square } from './small.ts';
import { clamp, dot, range } from './vectors.ts';

export interface Evaluation {
  value: number;
  gradient: number[];
  /** A positive semi-definite stand-in for the Hessian. */
  curvature: Square;
}

export interface Problem {
  evaluate(x: number[]): Evaluation;
  low: number[];
  high: number[];
  /** Stop once a step promises less than this. */
  tolerance: number;
  evaluations: number;
}

/** No coordinate moves further in one step. */
const LONGEST_STEP = 1;

function newtonStep(
  x: number[],
  { gradient, curvature }: Evaluation,
  { low, high }: Problem,
  damping: number,
) {
  const free = range(x.length).filter((i) => (gradient[i] > 0 ? x[i] > low[i] : x[i] < high[i]));
  const downhill = free.map((i) => -gradient[i]);
  const damped = submatrix(curvature, free);
  damped.forEach((row, i) => (row[i] += damping * (1 + row[i] / 10)));
  const solved = solveWith(cholesky(damped), downhill);
  const step = x.map(() => 0);
  free.forEach((i, k) => (step[i] = solved[k]));
  return { step, promise: dot(solved, downhill) / 2 };
}

/** Levenberg–Marquardt within bounds. A point that cannot be evaluated is treated as a worse one. */
export function minimise(start: number[], problem: Problem): number[] {
  const within = (x: number[]) => x.map((value, i) => clamp(value, problem.low[i], problem.high[i]));
  let x = within(start);
  let best = problem.evaluate(x);
  let damping = 0.01;
  for (let used = 1; used < problem.evaluations; used++) {
    try {
      const { step, promise } = newtonStep(x, best, problem, damping);
      if (promise < problem.tolerance) break;
      if (Math.max(...step.map(Math.abs)) > LONGEST_STEP) {
        // More damping turns the step as well as shortening it, and costs no evaluation.
        damping *= 2;
        used--;
        continue;
      }
      const next = within(x.map((value, i) => value + step[i]));
      const trial = problem.evaluate(next);
      if (trial.value < best.value) {
        [x, best, damping] = [next, trial, damping / 4];
        continue;
      }
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
    damping = Math.max(4 * damping, 2);
  }
  return x;
}
