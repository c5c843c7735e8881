// Linear ARX models: the yardstick for a fit, and a cheap way to find dead times.
import type { Linear, Term } from '../../shared/model.ts';
import { pointAt, termsFor, type Row } from '../model/regressors.ts';
import { solveRidge, together } from '../numerics/least-squares.ts';
import { dot, lowest, range, sum } from '../numerics/vectors.ts';
import { linearBasis, meanOf } from './basis.ts';
import { freeRunError, oneStepGram } from './estimation.ts';
import { excerpt, sizeOf, without, type Span } from './spans.ts';
import { lagsFor, run, type Lags } from './structures.ts';
import { dataOf, type Task } from './task.ts';

/** Relative to the output's variance: just enough to settle collinear terms. */
const RIDGE = 1e-10;
const ORDERS = [1, 2, 3, 4, 6, 8, 10];
const DELAYS = [0, 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 22, 26, 32, 40, 50];

const basisFor = (task: Task, terms: Term[], spans: readonly Span[]) =>
  linearBasis(task, terms, dataOf(terms, task.channel, excerpt(spans, 3000), 300).points);

const ridgeFor = ({ deviations, channel }: Task) => RIDGE * deviations[channel] ** 2;

export function fitArx(task: Task, terms: Term[], spans: readonly Span[]): Linear {
  const basis = basisFor(task, terms, spans);
  const { slopes, offset } = meanOf(basis, solveRidge(oneStepGram(basis, spans), ridgeFor(task)));
  return { terms, slopes, offset };
}

function heldBackError(task: Task, lags: Lags): number {
  const basis = basisFor(task, termsFor(lags, true), task.folds.flat());
  const grams = task.folds.map((fold) => oneStepGram(basis, fold));
  const errors = task.folds.map((fold, i) =>
    freeRunError(basis, solveRidge(together(without(grams, i)), ridgeFor(task)), fold),
  );
  return Math.sqrt(sum(errors) / sizeOf(task.folds.flat()));
}

/** Each input's dead time in samples, at most `longest`. One is believed only if it clearly helps. */
export function deadTimes(task: Task, longest: number): number[] {
  const brief = { ...task, folds: task.folds.map((fold) => excerpt(fold, 1000)) };
  const score = (delays: number[]) => heldBackError(brief, lagsFor(task, run(0, 3), run(1, 2), delays));
  let delays = range(task.inputCount).map(() => 0);
  for (const input of range(task.inputCount).filter((i) => task.deviations[i] > 0)) {
    const options = DELAYS.filter((delay) => delay <= longest).map((delay) => delays.with(input, delay));
    delays = lowest(options, (option) => score(option) * (option[input] > 0 ? 1.15 : 1));
  }
  return delays;
}

/** The terms of the ARX model whose free run does best on held-back rows. */
export function arxTerms(task: Task, delays: number[], reach: number): Term[] {
  const options = (delays.some(Boolean) ? [[], delays] : [[]]).flatMap((shifts) =>
    ORDERS.filter((order) => order <= reach).map((n) => lagsFor(task, run(0, n), run(1, n), shifts)),
  );
  return termsFor(
    lowest(options, (lags) => heldBackError(task, lags) * (1 + 0.001 * lags.flat().length)),
    true,
  );
}

/** A free run of each output's model, as the rows that follow `past`. */
export function runLinear(
  models: readonly Linear[],
  inputs: readonly number[][],
  past: readonly Row[],
): Row[] {
  const rows = [...past];
  for (const u of inputs) {
    const row = [...u];
    rows.push(row);
    for (const { terms, slopes, offset } of models)
      row.push(offset + dot(slopes, pointAt(terms, rows, rows.length - 1)));
  }
  return rows.slice(past.length);
}
