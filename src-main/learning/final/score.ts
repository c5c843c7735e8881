// The one measure by which any two models of an output are compared.
import { mean, sum } from '../../numerics/vectors.ts';
import { sizeOf, type Span } from '../samples/spans.ts';

/** Each quantity that a model reads must lower the error by this share. */
const CHARGE = 0.003;
/** A model that is not linear is charged as for this many more, so the linear one wins where it is as good. */
export const NONLINEAR = 10;
/** Beyond this factor of the best score, more work seldom closes the gap. */
export const PROMISING = 1.5;

export interface Scored {
  /** In words. */
  structure: string;
  /** Of free runs over held-back rows. */
  rmse: number;
  size: number;
  /** Its error may be this many times another's, because it knows ground that the held-back rows do not reach. */
  credit?: number;
}

export interface Errors {
  /** The geometric mean over the folds: one that lies outside the others' data defeats every model, and must not decide. */
  rmse: number;
  /** Over all rows together, as a validation has it. */
  overall: number;
}

export type Finalist = Scored & Errors;

/** From each fold's sum of squared errors. */
export const heldBackErrors = (squares: number[], folds: readonly Span[][]): Errors => ({
  rmse: Math.exp(mean(squares.map((total, i) => Math.log(total / sizeOf(folds[i])) / 2))),
  overall: Math.sqrt(sum(squares) / sizeOf(folds.flat())),
});

/** Lower is better. A run that gave no number is last. */
export const scoreOf = ({ rmse, size, credit = 1 }: Omit<Scored, 'structure'>): number =>
  Number.isNaN(rmse) ? Infinity : (rmse * (1 + CHARGE * size)) / credit;

export const ranked = <T extends Omit<Scored, 'structure'>>(all: T[]): T[] =>
  all.toSorted((a, b) => scoreOf(a) - scoreOf(b) || 0);
