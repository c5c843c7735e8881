import type { ModelView } from '../../../shared/model-view.ts';
import { modelFacts, validationFacts, validationLines } from '../../../shared/model-view.ts';
import type { Validation } from '../../../shared/validation.ts';
import { axisTitle, percent } from '../../../shared/words.ts';
import { markup, type Markup } from './markup.ts';
import { page, table, warnings } from './page.ts';
import { FAINT, INK, MODEL, plot } from './plot.ts';

export const modelSection = (model: ModelView): Markup =>
  markup`<h2>Model</h2>${table([], modelFacts(model))}${model.outputs.map(({ name }, j) =>
    table(
      [`Regressor of ${name}`, 'Relevance'],
      model.relevance[j].map(({ label, share }) => [label, percent(share, 2)]),
    ),
  )}`;

function validationSection({ outputs }: ModelView, validation: Validation): Markup[] {
  return validation.outputs.map((scores, j) => {
    const y = axisTitle(outputs[j]);
    const [free, one] = [validationLines(scores, 'freeRun'), validationLines(scores, 'oneStep')];
    const trace = (label: string, lines: typeof free) => [
      { label: '95% band', colour: MODEL, style: 'band' as const, points: lines.high, other: lines.low },
      { label: 'Measured', colour: INK, points: lines.measured },
      { label, colour: MODEL, style: 'dashed' as const, points: lines.mean },
    ];
    return markup`<h2>Validation of ${scores.name}</h2><p>On ${validation.source}.</p>
${table([], validationFacts(scores, outputs[j].unit))}
${plot({ x: 'row', y, layers: [...trace('Free run', free), ...(scores.linear ? [{ label: 'Linear ARX', colour: FAINT, points: free.linear }] : [])] })}
${plot({ x: 'row', y, layers: trace('One step ahead', one) })}
${plot({ x: 'row', y: axisTitle({ ...outputs[j], name: 'one-step residual' }), width: 330, layers: [{ colour: INK, points: one.residual }] })}
${plot({ x: 'lag [samples]', y: 'autocorrelation', width: 330, layers: [{ colour: INK, style: 'dots', points: scores.autocorrelation.map((value, lag) => ({ x: lag, y: value })) }] })}`;
  });
}

export const modelReport = (model: ModelView): string =>
  page(
    model.name,
    'model',
    markup`${warnings(model.warnings)}${modelSection(model)}${model.validation && validationSection(model, model.validation)}`,
  );
