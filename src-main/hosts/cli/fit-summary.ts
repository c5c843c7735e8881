// Fits and validations, for a reader and for a script.
import { readingFacts } from '../../../shared/api/model-view.ts';
import type { Model } from '../../../shared/formats/model.ts';
import type { Validation } from '../../../shared/formats/validation.ts';
import { differencesInWords } from '../../../shared/wording/differences.ts';
import { worstText } from '../../../shared/wording/verdict.ts';
import { brief } from '../../service/fitting.ts';
import { differenceFigures } from './judging-summary.ts';
import { listing } from './terminal.ts';

type Scores = Validation['outputs'][number];

/** Without the traces. */
export const figuresOf = (
  model: Model,
  { source, columns, warmup, scoredRows, outputs, warnings }: Validation,
) => ({
  source,
  columns: columns && Object.fromEntries(columns.map(({ name, column }) => [name, column])),
  warmup,
  scoredRows,
  outputs: Object.fromEntries(
    outputs.map(({ name, freeRun, oneStep, linear, differences, targetRmse }, j) => [
      name,
      {
        rmse: freeRun.rmse,
        bandHolds: freeRun.bandHolds,
        oneStepRmse: oneStep.rmse,
        oneStepBandHolds: oneStep.bandHolds,
        linearRmse: linear?.rmse,
        difference: differenceFigures({ name, ...freeRun, targetRmse, differences }, model.outputs[j].unit),
      },
    ]),
  ),
  warnings,
});

/** The cautions come first: they say whether the figures mean anything. */
export function fitFigures(model: Model) {
  const { fit, cautions = [] } = model;
  const { validation, warnings, causes = [] } = fit!;
  return { ...figuresOf(model, { ...validation, warnings: [...cautions, ...warnings] }), causes };
}

function linesOf({ freeRun, oneStep, linear, worst, differences }: Scores, unit = ''): string[][] {
  const difference = differencesInWords(differences, unit, false);
  const error = (rmse: number | null) => (rmse === null ? 'diverged' : `RMSE ${brief(rmse)} ${unit}`.trim());
  const run = ({ rmse, bandHolds }: Scores['freeRun']) =>
    `${error(rmse)}; the 95% band holds ${(100 * (bandHolds ?? 0)).toFixed(1)}%`;
  return [
    ['Free run', run(freeRun)],
    ['One step', run(oneStep)],
    ...(linear ? [['Linear ARX', `${error(linear.rmse)} in free run`]] : []),
    ...(worst ? [['Worst stretch', worstText(worst, unit)]] : []),
    ...(difference ? [['Difference', difference]] : []),
  ];
}

export function validationSummary(model: Model, validation: Validation, more: string[][][] = []): string {
  return [
    `${validation.scoredRows} rows scored, of ${validation.source}.`,
    ...readingFacts(validation).map(([label, text]) => `${label}: ${text}.`),
    ...validation.outputs.map((scores, j) =>
      listing(scores.name, [...(more[j] ?? []), ...linesOf(scores, model.outputs[j].unit)]),
    ),
  ].join('\n');
}

export function fitSummary(model: Model, file: string): string {
  const { validation, outputs } = model.fit!;
  const choices = outputs.map(({ chosen, why }) => [
    ['Chosen', chosen],
    ['Why', why],
  ]);
  return `${validationSummary(model, validation, choices)}\nThe model is in ${file}.`;
}
