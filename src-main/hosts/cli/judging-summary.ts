// Verdicts, estimates and descriptions, for a reader and for a script.
import type { Estimate } from '../../../shared/figures/advice.ts';
import { isAdverse, type Verdict } from '../../../shared/figures/verdict.ts';
import type { VerificationFigures } from '../../../shared/figures/verifications.ts';
import type { Figures } from '../../../shared/figures/tally.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { answerInWords, integratorInWords, type Description } from '../../../shared/api/description.ts';
import { exact, quantity } from '../../../shared/wording/format.ts';
import type { Ending } from '../../../shared/formats/journal.ts';
import type { Model } from '../../../shared/formats/model.ts';
import { safeStateLabels, safeStateOf } from '../../../shared/wording/safe-state.ts';
import {
  coveredInWords,
  differenceOf,
  errorText,
  targetText,
  TO_CLEAR,
  verdictInWords,
  verdictsInWords,
  worstText,
} from '../../../shared/wording/verdict.ts';
import { percent } from '../../../shared/wording/words.ts';
import { readingText } from '../../../shared/wording/readings.ts';
import { byName } from './json.ts';
import { listing } from './terminal.ts';

const NO_PASS = 3;
/** These alarms are what a verification is there to find. Any other is a failure of the run. */
const FINDINGS = ['rig-changed', 'trip', 'tripped', 'retreat-failed'];

/** A run that an alarm has ended has a verdict at most, and no figures. */
const scoresOf = (verdict?: Verdict) => (verdict?.scoredRows ? verdict.outputs : []);

/** The verdicts of earlier runs that still stand against the model. */
const earlierInWords = ({ outputs }: Campaign, { standing = [], verifying }: VerificationFigures) =>
  verdictsInWords(
    standing.filter((verdict) => isAdverse(verdict) && verdict.time !== verifying?.verdict?.time),
    outputs,
  );

/** What is not clearly there is null. */
export function differenceFigures(scores: Verdict['outputs'][number], unit?: string) {
  if (!scores.differences) return null;
  const { offset = null, gain = null, at = null, delay, lag, periodMs = NaN, left } = scores.differences;
  return {
    offset,
    gain,
    at,
    delayMs: delay === undefined ? null : delay * periodMs,
    slowerMs: lag === undefined ? null : lag * periodMs,
    rmseLeft: left,
    words: differenceOf(scores, unit) ?? null,
  };
}

export function verdictFigures(
  campaign: Campaign,
  { outcome, reason }: Ending,
  figures: VerificationFigures,
) {
  const verdict = figures.verifying?.verdict;
  const { passed = false, result = null, scoredRows = 0, skipped = [], warnings = [] } = verdict ?? {};
  const outputs = scoresOf(verdict);
  return {
    passed,
    result,
    verdict: verdict ? verdictInWords(verdict, campaign.outputs) : null,
    standing: earlierInWords(campaign, figures),
    outputs: byName(outputs, (j) => {
      const { rmse, bandHolds, targetRmse = null, worst } = outputs[j];
      const difference = differenceFigures(outputs[j], campaign.outputs[j].unit);
      return { rmse, bandHolds, targetRmse, worst, difference };
    }),
    ...(verdict?.foreign && {
      model: { name: verdict.foreign.name, source: verdict.foreign.source },
      covered: Object.fromEntries(
        verdict.foreign.covered.map(({ name, driven, known }) => [name, { ...driven, model: known }]),
      ),
    }),
    outcome,
    reason,
    scoredRows,
    skipped,
    warnings,
  };
}

/** `ofRun` is the exit status that any run would have after this ending. */
export function verdictStatus(ofRun: number, ending: Ending, { verifying, alarm }: Figures): number {
  const verdict = verifying?.verdict;
  if (!verdict || verdict.result === 'cut-short') return ofRun || 1;
  const found = alarm && FINDINGS.includes(alarm.code) && safeStateOf(ending) !== 'unconfirmed';
  if (ofRun !== 0 && !found) return ofRun;
  return verdict.passed ? 0 : NO_PASS;
}

export function verdictSummary(campaign: Campaign, ending: Ending, figures: VerificationFigures): string {
  const { name, outputs, samplePeriodMs } = campaign;
  const verdict = figures.verifying?.verdict;
  const run = listing(name, [
    ['Outcome', `${ending.outcome}: ${ending.reason}`],
    ['Bench', safeStateLabels[safeStateOf(ending)]],
    ...(figures.foreign?.alone ? [['Model', `${figures.foreign.name}, of another unit`]] : []),
    ['Verdict', verdict ? verdictInWords(verdict, outputs) : 'none'],
    ...earlierInWords(campaign, figures).map((words) => ['Still stands', words]),
    ...(verdict?.scoredRows ? [['Samples', String(verdict.scoredRows)]] : []),
    ...(verdict?.foreign?.covered.length && !verdict.passed
      ? [['Covered', coveredInWords(verdict.foreign)]]
      : []),
  ]);
  const each = scoresOf(verdict).map((scores, j) => {
    const [{ unit }, { rmse, bandHolds, worst }] = [outputs[j], scores];
    return listing(scores.name, [
      ['Free run', `RMSE ${errorText(rmse, unit)}; ${targetText(scores, unit)}`],
      ['95% band', `holds ${percent(bandHolds ?? 0)} of the readings`],
      ...(worst ? [['Worst stretch', `RMSE ${worstText(worst, unit, samplePeriodMs)}`]] : []),
    ]);
  });
  return [run, ...each].join('\n');
}

/** With `json` no summary is printed, so the verdicts that are no pass are among them. */
export function verdictWarnings(campaign: Campaign, figures: VerificationFigures, json = false): string[] {
  const verdict = figures.verifying?.verdict;
  return [
    ...(verdict?.scoredRows ? verdict.warnings : []),
    ...(json && verdict && !verdict.passed ? [verdictInWords(verdict, campaign.outputs)] : []),
    ...new Set(
      earlierInWords(campaign, figures).map(
        (words) => `An earlier result stands. ${json ? `${words} ` : ''}${TO_CLEAR}`,
      ),
    ),
  ];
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
        targetRmse ? `target ${exact(targetRmse, unit)}` : 'no target',
      ].join(', '),
    ]),
  );

export function descriptionFigures(
  { inputs, outputs, samplePeriodMs }: Model,
  { at, rest, rates, answers, warnings }: Description,
) {
  const ms = (samples: number | null) =>
    samples === null || !samplePeriodMs ? null : samples * samplePeriodMs;
  return {
    at: byName(inputs, (i) => at[i]),
    outputs: byName(outputs, (j) => ({
      rest: rest[j],
      ...(rates[j] !== null && { integrates: true, rate: rates[j] }),
      inputs: byName(inputs, (i) => {
        const { ofRate, gain, toLevel, deadTime, settling } = answers[j][i];
        // An integrator that an input moves has no gain, and never settles.
        const moved = ofRate && deadTime !== null;
        return {
          gain: moved ? null : gain,
          toLevel,
          deadTimeMs: ms(deadTime),
          settlingMs: moved ? null : ms(settling),
          deadTimeSamples: deadTime,
          settlingSamples: moved ? null : settling,
          ...(ofRate && { rate: gain, rateSettlingMs: ms(settling), rateSettlingSamples: settling }),
        };
      }),
    })),
    warnings,
  };
}

export function descriptionSummary(
  { inputs, outputs, samplePeriodMs }: Model,
  { at, rest, rates, answers }: Description,
): string {
  const each = outputs.map((output, j) =>
    listing(
      rates[j] === null
        ? `${output.name} rests at ${readingText(rest[j], output)}`
        : integratorInWords(output, rest[j], rates[j], samplePeriodMs),
      inputs.map((input, i) => {
        const [gain, dead, settling] = answerInWords(answers[j][i], output, input, samplePeriodMs);
        const { ofRate, deadTime } = answers[j][i];
        return [
          input.disturbance ? `${input.name} (disturbance)` : input.name,
          deadTime === null
            ? gain
            : `${ofRate ? '' : 'gain '}${gain}, dead time ${dead}, settling ${settling}`,
        ];
      }),
    ),
  );
  return [
    `At ${inputs.map(({ name, unit }, i) => `${name} ${quantity(at[i], unit, 10)}`).join(', ')}:`,
    ...each,
  ].join('\n');
}
