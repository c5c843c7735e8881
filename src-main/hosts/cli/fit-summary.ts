// Fits and validations, for a reader and for a script.
import type { Model } from '../../../shared/formats/model.ts';
import type { Validation } from '../../../shared/formats/validation.ts';
import { differencesInWords } from '../../../shared/wording/differences.ts';
import { brief } from '../../service/fitting.ts';
import { listing } from './terminal.ts';

type Scores = Validation['outputs'][number];

/** Without the traces. */
export const figuresOf = ({ source, scoredRows, outputs, warnings }: Validation) => ({
  source,
  scoredRows,
  outputs: Object.fromEntries(
    outputs.map(({ name, freeRun, oneStep, linear }) => [
      name,
      {
        rmse: freeRun.rmse,
        bandHolds: freeRun.bandHolds,
        oneStepRmse: oneStep.rmse,
        oneStepBandHolds: oneStep.bandHolds,
        linearRmse: linear?.rmse,
      },
    ]),
  ),
  warnings,
});

/** The cautions come first: they say whether the figures mean anything. */
export function fitFigures({ fit, cautions = [] }: Model) {
  const { validation, warnings, causes = [] } = fit!;
  return { ...figuresOf({ ...validation, warnings: [...cautions, ...warnings] }), causes };
}

function linesOf({ freeRun, oneStep, linear, differences }: Scores, unit = ''): string[][] {
  const difference = differencesInWords(differences, unit, false);
  const error = (rmse: number | null) => (rmse === null ? 'diverged' : `RMSE ${brief(rmse)} ${unit}`.trim());
  const run = ({ rmse, bandHolds }: Scores['freeRun']) =>
    `${error(rmse)}; the 95% band holds ${(100 * (bandHolds ?? 0)).toFixed(1)}%`;
  return [
    ['Free run', run(freeRun)],
    ['One step', run(oneStep)],
    ...(linear ? [['Linear ARX', `${error(linear.rmse)} in free run`]] : []),
    ...(difference ? [['Difference', difference]] : []),
  ];
}

export function validationSummary(model: Model, validation: Validation, more: string[][][] = []): string {
  return [
    `${validation.scoredRows} rows scored, of ${validation.source}.`,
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
