// Choosing a structure, and how to estimate it, by free-run error on held-back rows.
import type { Progress } from '../../shared/fitting.ts';
import type { Kernel } from '../../shared/model.ts';
import { solveRidge, together } from '../numerics/least-squares.ts';
import { lowest, sum } from '../numerics/vectors.ts';
import type { Basis } from './basis.ts';
import { freeRunError, oneStepGram, tuned, type Stage } from './estimation.ts';
import { basisFor } from './kernels.ts';
import { sizeOf, without, type Span } from './spans.ts';
import { feedsBack, type Lags, type Structure } from './structures.ts';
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
  rmse: number;
}

const INFLATIONS = [1, 5, 30];
/** Short runs first, which cannot stray far; then whole ones, trusted more and more. */
const STAGES: Stage[] = [
  { horizon: 8, caution: 4 },
  { horizon: 40, caution: 12 },
  { horizon: 1000, caution: 30 },
  { horizon: 1000, caution: 5 },
];

/** A more elaborate model has to earn its place. */
const cost = ({ rmse, basis, stages, structure }: Candidate): number =>
  rmse * (1 + 0.004 * basis.prior.terms.length + 0.005 * stages + 0.02 * +feedsBack(structure, basis.task));

const ranked = (candidates: Candidate[]) => candidates.toSorted((a, b) => cost(a) - cost(b));

function scored(candidate: Omit<Candidate, 'rmse'>): Candidate {
  const { basis, coefficients } = candidate;
  const { folds } = basis.task;
  const total = sum(folds.map((fold, i) => freeRunError(basis, coefficients[i], fold)));
  return { ...candidate, rmse: Math.sqrt(total / sizeOf(folds.flat())) };
}

function screened(task: Task, structure: Structure, start?: Kernel): Candidate {
  const basis = basisFor(task, structure, task.folds.flat(), start);
  const grams = task.folds.map((fold) => oneStepGram(basis, fold));
  const others = grams.map((_, i) => together(without(grams, i)));
  const options = INFLATIONS.map((inflation) => {
    const coefficients = others.map((gram) => solveRidge(gram, inflation * basis.kernel!.noise ** 2));
    return scored({ structure, basis, inflation, stages: 0, coefficients });
  });
  return lowest(options, cost);
}

function* refined(start: Candidate, progress: Progress): Steps<Candidate> {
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
    if (path.length - path.indexOf(lowest(path, cost)) > 2) break;
  }
  return lowest(path, cost);
}

/** Every candidate that was tried, best first. */
export function* search(task: Task, lagSets: Lags[]): Steps<Candidate[]> {
  const tried: Candidate[] = [];
  for (const [i, lags] of lagSets.entries()) {
    yield { share: (0.4 * i) / lagSets.length, doing: `Trying lags, ${i + 1} of ${lagSets.length}` };
    tried.push(screened(task, { lags, differences: true, linear: task.linearTerm !== 'no', smooth: false }));
  }
  const finalists = new Set<Candidate>();
  // Noise on the output misleads one-step fits of few lags the most, so they gain the most from tuning.
  const modest = tried.filter(({ structure }) => [1, 2, 3].includes(structure.lags[task.channel].length));
  const choices = ['linear', 'differences', 'smooth'] as const;
  for (const [i, first] of ranked(tried).slice(0, 2).entries()) {
    let best = first;
    for (const choice of choices.slice(task.linearTerm === 'auto' ? 0 : 1)) {
      if (choice === 'differences' && best.structure.lags.every((lags) => lags.length < 2)) continue;
      yield { share: 0.4 + 0.1 * i, doing: 'Trying kernels' };
      const structure = { ...best.structure, [choice]: !best.structure[choice] };
      tried.push(screened(task, structure, choice === 'smooth' ? best.basis.kernel : undefined));
      best = lowest([best, tried.at(-1)!], cost);
    }
    finalists.add(best);
  }
  const outsider = ranked(modest).find(({ structure }) =>
    [...finalists].every((finalist) => finalist.structure !== structure),
  );
  if (outsider) finalists.add(outsider);
  for (const [i, finalist] of [...finalists].entries()) {
    if (!feedsBack(finalist.structure, task)) continue;
    const progress = { share: 0.6 + (0.4 * i) / finalists.size, doing: 'Tuning on free runs' };
    tried[tried.indexOf(finalist)] = yield* refined(finalist, progress);
  }
  return ranked(tried);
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
