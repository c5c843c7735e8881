import type { FitRequest } from '../../shared/fitting.ts';
import type { Term } from '../../shared/model.ts';
import { pointAt } from '../model/regressors.ts';
import type { Data } from '../model/training.ts';
import { Random } from '../numerics/random.ts';
import { samplesOf, type Span } from './spans.ts';

/** Learning one output. */
export interface Task extends Pick<FitRequest, 'feedback' | 'linearTerm'> {
  /** Of every channel. A constant one has a deviation of 0. */
  names: string[];
  deviations: number[];
  inputCount: number;
  /** The output's channel, and the range of its readings. */
  channel: number;
  seen: { min: number; max: number };
  folds: Span[][];
}

/** The regressors and readings of up to `most` samples, drawn at random but the same every time. */
export function dataOf(terms: readonly Term[], channel: number, spans: readonly Span[], most: number): Data {
  const all = spans.flatMap((span) => samplesOf(span).map((k) => ({ rows: span.rows, k })));
  const drawn = all.length > most ? new Random(2).shuffled(all).slice(0, most) : all;
  return {
    points: drawn.map(({ rows, k }) => pointAt(terms, rows, k)),
    targets: drawn.map(({ rows, k }) => rows[k][channel]),
  };
}
