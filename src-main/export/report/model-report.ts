import { hasTargets } from '../../../shared/figures/advice.ts';
import { answerInWords, type Description } from '../../../shared/api/description.ts';
import { inputText } from '../../../shared/wording/readings.ts';
import {
  checkTitle,
  coverFacts,
  modelFacts,
  periodOf,
  readingFacts,
  validationFacts,
  validationLines,
  type ModelView,
} from '../../../shared/api/model-view.ts';
import type { Check, Validation } from '../../../shared/formats/validation.ts';
import { standingVerdicts } from '../../../shared/figures/standing.ts';
import { verdictOf } from '../../../shared/figures/verdict.ts';
import { verdictAmong } from '../../../shared/wording/verdict.ts';
import { axisTitle, percent } from '../../../shared/wording/words.ts';
import { markup, type Markup } from './markup.ts';
import { originTable, page, table, warnings } from './page.ts';
import { ALARM, FAINT, INK, MODEL, plot, type Layer } from './plot.ts';

export type Described = ModelView & { description: Description };

function answersTable({ inputs, outputs, samplePeriodMs, description }: Described): Markup {
  const { at, answers } = description;
  const rows = outputs.flatMap((output, j) =>
    inputs.map((input, i) => [
      `${output.name} to ${input.name}`,
      ...answerInWords(answers[j][i], output, input, samplePeriodMs),
    ]),
  );
  const point = inputs.map((input, i) => `${input.name} ${inputText(at[i], input)}`).join(', ');
  return markup`<p>Small steps from rest at ${point}:</p>${table(['Answer of', 'Gain', 'Dead time', 'Settling time'], rows)}${warnings(description.warnings)}`;
}

export const modelSection = (model: Described): Markup =>
  markup`<h2>Model</h2>${table([], modelFacts(model))}${table(['Channel', 'The data cover'], coverFacts(model))}${answersTable(model)}${model.outputs.map(
    ({ name }, j) =>
      model.relevance[j].length > 0 &&
      table(
        [`Regressor of ${name}`, 'Relevance'],
        model.relevance[j].map(({ label, share }) => [label, percent(share, 2)]),
      ),
  )}`;

function scoresSections(model: ModelView, validation: Validation | Check): Markup[] {
  const period = periodOf(validation, model);
  return validation.outputs.map((scores, j) => {
    const output = model.outputs[j];
    const [free, one] = [
      validationLines(scores, 'freeRun', period),
      validationLines(scores, 'oneStep', period),
    ];
    const [x, y] = [free.title, axisTitle(output)];
    const trace = (label: string, lines: typeof free): Layer[] => [
      { label: '95% band', colour: MODEL, style: 'band', points: lines.high, other: lines.low },
      { label: 'Measured', colour: INK, points: lines.measured },
      { label, colour: MODEL, style: 'dashed', points: lines.mean },
    ];
    const { from = NaN, to = NaN } = free.worst ?? {};
    const worst = free.residual.filter((point) => point.x >= from && point.x <= to);
    const residuals: Layer[] = [
      { colour: INK, points: free.residual },
      { label: free.worst && 'Worst stretch', colour: ALARM, style: 'dots', points: worst },
    ];
    return markup`<h3>${period ? 'Verification' : 'Validation'} of ${scores.name}</h3>${table([], validationFacts(scores, output.unit, period))}
${plot({ x, y, layers: [...trace('Free run', free), ...(scores.linear ? [{ label: 'Linear ARX', colour: FAINT, points: free.linear }] : [])] })}
${plot({ x, y: axisTitle({ ...output, name: 'residual' }), height: 150, layers: residuals })}
${plot({ x, y, layers: trace('One step ahead', one) })}
${plot({ x, y: axisTitle({ ...output, name: 'one-step residual' }), width: 330, layers: [{ colour: INK, points: one.residual }] })}
${plot({ x: 'lag [samples]', y: 'autocorrelation', width: 330, layers: [{ colour: INK, style: 'dots', points: scores.autocorrelation.map((value, lag) => ({ x: lag, y: value })) }] })}`;
  });
}

/** The newest first. One of an earlier model is only named. */
export function checkSections(model: ModelView): Markup[] {
  const standing = standingVerdicts(model.checks);
  return model.checks.toReversed().map((check) => {
    const judged = check.outdated || check.on === 'bench' || hasTargets(check);
    const verdict =
      judged && markup`<p><b>${verdictAmong(standing, verdictOf(check), model.outputs)}</b></p>`;
    const reading = readingFacts(check);
    return markup`<h2>${checkTitle(check)}</h2>${reading.length > 0 && table([], reading)}${verdict}${!check.outdated && [warnings(check.warnings), check.scoredRows > 0 && scoresSections(model, check)]}`;
  });
}

export const heldBackSection = (model: ModelView): Markup | undefined =>
  model.validation &&
  markup`<h2>Rows held back in fitting</h2><p>${model.validation.source}.</p>${scoresSections(model, model.validation)}`;

export const modelReport = (model: Described): string =>
  page(
    model.name,
    'model',
    markup`${warnings([...model.cautions, ...model.warnings])}${originTable(model)}${modelSection(model)}${checkSections(model)}${heldBackSection(model)}`,
  );
