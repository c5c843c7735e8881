// Verdicts, estimates and descriptions, for a reader and for a script.
import type { Estimate } from '../../../shared/figures/advice.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { answerInWords, type Description } from '../../../shared/api/description.ts';
import { quantity } from '../../../shared/wording/format.ts';
import type { Ending } from '../../../shared/formats/journal.ts';
import type { Model } from '../../../shared/formats/model.ts';
import { safeStateLabels, safeStateOf } from '../../../shared/wording/safe-state.ts';
import {
  errorText,
  targetText,
  verdictInWords,
  worstText,
  type Verdict,
} from '../../../shared/wording/verdict.ts';
import { percent } from '../../../shared/wording/words.ts';
import { listing } from './terminal.ts';

const byName = <Value>(channels: { name: string }[], valueOf: (i: number) => Value) =>
  Object.fromEntries(channels.map(({ name }, i) => [name, valueOf(i)]));

export function verdictFigures({ outcome, reason }: Ending, verdict?: Verdict) {
  const { passed = false, outputs = [], scoredRows = 0, skipped = [], warnings = [] } = verdict ?? {};
  return {
    passed,
    outputs: byName(outputs, (j) => {
      const { rmse, bandHolds, targetRmse = null, worst } = outputs[j];
      return { rmse, bandHolds, targetRmse, worst };
    }),
    outcome,
    reason,
    scoredRows,
    skipped,
    warnings,
  };
}

export function verdictSummary(
  { name, outputs, samplePeriodMs }: Campaign,
  ending: Ending,
  verdict?: Verdict,
): string {
  const run = listing(name, [
    ['Outcome', `${ending.outcome}: ${ending.reason}`],
    ['Bench', safeStateLabels[safeStateOf(ending)]],
    ['Verdict', verdict ? verdictInWords(verdict, outputs) : 'none'],
    ...(verdict ? [['Samples', String(verdict.scoredRows)]] : []),
  ]);
  const each = verdict?.outputs.map((scores, j) => {
    const [{ unit }, { rmse, bandHolds, worst }] = [outputs[j], scores];
    return listing(scores.name, [
      ['Free run', `RMSE ${errorText(rmse, unit)}; ${targetText(scores, unit)}`],
      ['95% band', `holds ${percent(bandHolds ?? 0)} of the readings`],
      ...(worst ? [['Worst stretch', `RMSE ${worstText(worst, unit, samplePeriodMs)}`]] : []),
    ]);
  });
  return [run, ...(each ?? [])].join('\n');
}

const errorNow = ({ outputs, measured }: Estimate, j: number) =>
  (measured ? measured.rmse[j] : outputs[j].points.at(-1)?.y) ?? null;

export const estimateFigures = ({ outputs }: Campaign, estimate: Estimate) => ({
  ...estimate.advice,
  sections: estimate.explored,
  outputs: byName(outputs, (j) => ({
    ...estimate.advices[j],
    rmse: errorNow(estimate, j),
    noise: estimate.outputs[j].noise,
    targetRmse: outputs[j].targetRmse ?? null,
    curve: estimate.outputs[j].points.map(({ x, y }) => ({ sections: x, rmse: y })),
  })),
});

export const estimateSummary = ({ outputs }: Campaign, estimate: Estimate): string =>
  listing(
    estimate.advice.sentence,
    outputs.map(({ name, unit, targetRmse }, j) => [
      name,
      [
        `free-run RMSE ${errorText(errorNow(estimate, j), unit)}`,
        `noise ${quantity(estimate.outputs[j].noise, unit, 2)}`,
        targetRmse ? `target ${quantity(targetRmse, unit, 6)}` : 'no target',
      ].join(', '),
    ]),
  );

export function descriptionFigures(
  { inputs, outputs, samplePeriodMs }: Model,
  { at, rest, answers, warnings }: Description,
) {
  const ms = (samples: number | null) =>
    samples === null || !samplePeriodMs ? null : samples * samplePeriodMs;
  return {
    at: byName(inputs, (i) => at[i]),
    outputs: byName(outputs, (j) => ({
      rest: rest[j],
      inputs: byName(inputs, (i) => {
        const { gain, deadTime, settling } = answers[j][i];
        return {
          gain,
          deadTimeMs: ms(deadTime),
          settlingMs: ms(settling),
          deadTimeSamples: deadTime,
          settlingSamples: settling,
        };
      }),
    })),
    warnings,
  };
}

export function descriptionSummary(
  { inputs, outputs, samplePeriodMs }: Model,
  { at, rest, answers }: Description,
): string {
  const each = outputs.map((output, j) =>
    listing(
      `${output.name} rests at ${quantity(rest[j], output.unit)}`,
      inputs.map((input, i) => {
        const [gain, dead, settling] = answerInWords(answers[j][i], output, input, samplePeriodMs);
        return [
          input.name,
          answers[j][i].deadTime === null ? gain : `gain ${gain}, dead time ${dead}, settling ${settling}`,
        ];
      }),
    ),
  );
  return [
    `At ${inputs.map(({ name, unit }, i) => `${name} ${quantity(at[i], unit, 6)}`).join(', ')}:`,
    ...each,
  ].join('\n');
}
