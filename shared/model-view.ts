// A model and its validation, as the screens and the reports put them.
import { quantity } from './format.ts';
import type { Channel, Kernel, Model } from './model.ts';
import type { Validation } from './validation.ts';
import type { Gappy } from './views.ts';
import { axisTitle, limitsText, percent } from './words.ts';

/** A model in the list. Its id is its file's path, or its campaign's folder. */
export interface ModelCard {
  id: string;
  name: string;
  origin: 'file' | 'campaign';
  time?: string;
  problem?: string;
}

export interface ModelView {
  name: string;
  samplePeriodMs?: number;
  inputs: Model['inputs'];
  outputs: (Channel & { feedback: boolean; linearTerm: boolean; family: Kernel['family']; points: number })[];
  /** By output. */
  relevance: { label: string; share: number }[][];
  /** Of a fitted model, on rows that were held back. */
  validation?: Validation;
  warnings: string[];
}

export interface Response {
  /** A row a sample. */
  inputs: number[][];
  mean: number[][];
  sd: number[][];
  pSafe?: number[];
  warnings: string[];
}

type Fact = [label: string, text: string];
type Scores = Validation['outputs'][number];

const FAMILIES = { matern52: 'Matérn 5/2', squaredExponential: 'squared exponential' };

export const modelFacts = ({ samplePeriodMs, inputs, outputs }: ModelView): Fact[] => [
  ['Sample period', samplePeriodMs ? quantity(samplePeriodMs, 'ms', 6) : 'not known'],
  ['Inputs', inputs.map(axisTitle).join(', ')],
  ...inputs.flatMap(({ name, unit, play }): Fact[] =>
    play ? [[`Backlash in ${name}`, `±${quantity(play, unit, 2)}`]] : [],
  ),
  ...outputs.map((output): Fact => {
    const parts = [
      output.feedback ? 'NARX' : 'NX',
      FAMILIES[output.family],
      ...(output.linearTerm ? ['linear term'] : []),
      `${output.points} points`,
    ];
    return [axisTitle(output), [...parts, limitsText(output)].join(', ')];
  }),
];

export function validationFacts({ freeRun, oneStep, linear }: Scores, unit?: string): Fact[] {
  const error = (rmse: number | null) => (rmse === null ? 'diverges' : quantity(rmse, unit, 3));
  const holds = (share: number | null) => (share === null ? '–' : `${percent(share)} of rows`);
  return [
    ['Free-run RMSE', error(freeRun.rmse)],
    ...(linear ? [['Linear ARX, free run', error(linear.rmse)] satisfies Fact] : []),
    ['One-step RMSE', error(oneStep.rmse)],
    ['Free-run 95% band holds', holds(freeRun.bandHolds)],
    ['One-step 95% band holds', holds(oneStep.bandHolds)],
  ];
}

export function validationLines(scores: Scores, run: 'freeRun' | 'oneStep') {
  const { mean, sd } = scores[run];
  const line = (at: (k: number) => number): Gappy[] =>
    scores.rows.map((x, k) => ({ x, y: Number.isFinite(at(k)) ? at(k) : null }));
  const edge = (side: number) => line((k) => (mean[k] ?? NaN) + side * 1.96 * (sd[k] ?? NaN));
  return {
    measured: line((k) => scores.measured[k]),
    mean: line((k) => mean[k] ?? NaN),
    low: edge(-1),
    high: edge(1),
    residual: line((k) => scores.measured[k] - (mean[k] ?? NaN)),
    linear: line((k) => scores.linear?.mean[k] ?? NaN),
  };
}
