// A structure, estimated without each held-back part in turn and scored on it.
import type { Progress } from '../../shared/fitting.ts';
import type { Kernel } from '../../shared/model.ts';
import { solveRidge, together } from '../numerics/least-squares.ts';
import { lowest, mean } from '../numerics/vectors.ts';
import type { Basis } from './basis.ts';
import { freeRunError, oneStepGram, tuned, type Stage } from './estimation.ts';
import { basisFor } from './kernels.ts';
import { cut, sizeOf, without, type Span } from './spans.ts';
import { feedsBack, type Structure } from './structures.ts';
import type { Task } from './task.ts';

/** Work that reports its progress, and can be abandoned whenever it does. */
export type Steps<T> = Generator<Progress, T, void>;

export interface Candidate {
  structure: Structure;
  basis: Basis;
  /** Multiplies the noise's variance: one-step likelihood takes correlated errors for signal. */
  inflation: number;
  /** How many of `STAGES` follow the one-step solution. */
  stages: number;
  /** By fold, learnt without it. */
  coefficients: number[][];
  /** Geometric means over the folds, of free runs over whole held-back pieces, and over short parts of them. */
  rmse: number;
  shortRmse: number;
}

/** A kernel that has seen the held-back rows flatters itself on them, unless it is stiffened or tied. */
const FLATTERY = 1.15;
const INFLATIONS = [1, 5, 30];
/** Short runs first, which cannot stray far; then whole ones, trusted more and more. */
const STAGES: Stage[] = [
  { horizon: 8, caution: 4 },
  { horizon: 40, caution: 12 },
  { horizon: 1000, caution: 30 },
  { horizon: 1000, caution: 5 },
  { horizon: 1000, caution: 1 },
];

/**
 * One wrong turn can spoil a whole run, so shorter ones from more starts count as well.
 * A more elaborate model has to earn its place.
 */
export const cost = ({ rmse, shortRmse, basis, stages, structure }: Candidate): number =>
  Math.cbrt(rmse * shortRmse ** 2) *
  (structure.stiff || structure.tied ? 1 : FLATTERY) *
  (1 + 0.003 * basis.prior.terms.length + 0.005 * stages + 0.02 * +feedsBack(structure, basis.task));

export const ranked = (candidates: Candidate[]) => candidates.toSorted((a, b) => cost(a) - cost(b));

function scored(candidate: Omit<Candidate, 'rmse' | 'shortRmse'>): Candidate {
  const { basis, coefficients } = candidate;
  const { folds } = basis.task;
  const errorOver = (parts: number) => {
    const errors = folds.map((fold, i) =>
      freeRunError(
        basis,
        coefficients[i],
        fold.flatMap((span) => cut([span], Math.max(2, sizeOf([span]) / parts))),
      ),
    );
    // A part that lies outside the others' data defeats every candidate, and must not decide between them.
    return Math.exp(mean(errors.map((error, i) => Math.log(error / sizeOf(folds[i])) / 2)));
  };
  const rmse = errorOver(1);
  return {
    ...candidate,
    rmse,
    shortRmse: feedsBack(candidate.structure, basis.task) ? Math.sqrt(errorOver(4) * errorOver(16)) : rmse,
  };
}

export function screened(task: Task, structure: Structure, start?: Kernel): Candidate {
  const basis = basisFor(task, structure, task.folds.flat(), start);
  const grams = task.folds.map((fold) => oneStepGram(basis, fold));
  const others = grams.map((_, i) => together(without(grams, i)));
  const options = INFLATIONS.map((inflation) => {
    const coefficients = others.map((gram) => solveRidge(gram, inflation * basis.kernel!.noise ** 2));
    return scored({ structure, basis, inflation, stages: 0, coefficients });
  });
  return lowest(options, cost);
}

export function* refined(start: Candidate, progress: Progress): Steps<Candidate> {
  const { folds } = start.basis.task;
  const path = [start];
  for (const stage of STAGES) {
    const last = path.at(-1)!;
    const coefficients = [];
    for (const [i, before] of last.coefficients.entries()) {
      yield progress;
      coefficients.push(tuned(last.basis, before, without(folds, i).flat(), stage));
    }
    path.push(scored({ ...last, coefficients, stages: path.length }));
    if (!start.structure.stiff && lowest(path, cost) !== path.at(-1)) break;
  }
  return lowest(path, cost);
}

/** Coefficients for `basis` from `spans`, found in the way that served the candidate best. */
export function* estimate(
  { inflation, stages }: Candidate,
  basis: Basis,
  spans: readonly Span[],
  progress: Progress,
): Steps<number[]> {
  yield progress;
  let coefficients = solveRidge(oneStepGram(basis, spans), inflation * basis.kernel!.noise ** 2);
  for (const stage of STAGES.slice(0, stages)) {
    yield progress;
    coefficients = tuned(basis, coefficients, spans, stage);
  }
  return coefficients;
}
