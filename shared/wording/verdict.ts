// What a verification or a validation comes to, in words.
import { standingVerdicts } from '../figures/standing.ts';
import { isAdverse, isOff, misses, type Result, type Scores, type Verdict } from '../figures/verdict.ts';
import { extentText } from './covers.ts';
import { differencesInWords } from './differences.ts';
import { counted, exact, figure, resolved } from './format.ts';
import type { Channel, Model } from '../formats/model.ts';
import type { Check, RowRange } from '../formats/validation.ts';
import { percent } from './words.ts';

/** It never reads as its `target` unless it is that. */
export const errorText = (rmse: number | null, unit?: string, target = Infinity): string =>
  rmse === null ? 'diverges' : resolved(rmse, Math.abs(rmse - target), unit, 3);

export const targetText = (scores: Scores, unit?: string): string =>
  scores.targetRmse === undefined
    ? 'no target'
    : `${misses(scores) ? 'misses' : 'meets'} its target of ${exact(scores.targetRmse, unit)}`;

/** What a verification with these settings is judged by. */
export function targetsInWords({ outputs }: { outputs: (Channel & { targetRmse?: number })[] }): string {
  const targets = outputs.flatMap(({ name, unit, targetRmse }) =>
    targetRmse ? `${name} ${exact(targetRmse, unit)}` : [],
  );
  return targets.length > 0
    ? `Targets for the RMS error: ${targets.join(', ')}.`
    : 'No output has a target, so the error will be measured and not judged.';
}

const LABELS: Record<Result, string> = {
  passed: 'Passed',
  measured: 'Measured',
  missed: 'Missed',
  failed: 'Failed',
  inconclusive: 'Inconclusive',
  'cut-short': 'Cut short',
};

export const verdictLabel = ({ result, outdated }: Verdict): string =>
  outdated ? 'Outdated' : LABELS[result];

function reasonsOf({ result, outputs, failures, shortfalls }: Verdict, channels: Channel[]): string[] {
  if (result === 'passed') return ['every target is met'];
  if (result === 'measured') return ['no output has a target to judge it by'];
  if (result === 'cut-short') return ['the cycle was not run in full, so there is no verdict'];
  const missed = outputs.flatMap((scores, j) =>
    result === 'missed' && misses(scores)
      ? `${scores.name} ${targetText(scores, channels[j].unit)}, with ${errorText(scores.rmse, channels[j].unit, scores.targetRmse)}`
      : [],
  );
  return [...missed, ...failures, ...shortfalls];
}

/** A pass says nothing of what it left out. */
const leftOutInWords = ({ passed, leftOut }: Verdict): string =>
  passed && leftOut > 0 ? ` ${percent(leftOut, 2)} of the profile was not run.` : '';

/** How one output differs from the model, if there is anything to say. */
export const differenceOf = (scores: Verdict['outputs'][number], unit?: string): string | undefined =>
  differencesInWords(scores.differences, unit, isOff(scores));

/** A sentence for each output that differs. A run that shows too little for a verdict shows too little for that. */
const differingInWords = ({ outputs, result }: Verdict, channels: Channel[]): string[] =>
  outputs.flatMap((scores, j) => {
    const words =
      result !== 'cut-short' && result !== 'inconclusive' && differenceOf(scores, channels[j].unit);
    return words ? `How ${scores.name} differs from the model: ${words}.` : [];
  });

/** What a verification on another unit covered, beside what the model's data did. */
export const coveredInWords = ({ covered }: NonNullable<Check['foreign']>): string =>
  covered
    .map(
      ({ name, unit, driven, known }) =>
        `${name} ${extentText(driven, unit)} (the model: ${extentText(known)})`,
    )
    .join(', ');

export const foreignTitle = (name: string): string => `Another unit’s model, “${name}”`;

/** For a list. */
export const foreignResult = ({ name, verdict }: { name: string; verdict?: Verdict }): string =>
  `${verdict ? verdictLabel(verdict) : 'No result'} with the model of “${name}”`;

/** Such as "Missed: p misses its target of 0.3 MPa, with 0.4 MPa." */
export const verdictInWords = (verdict: Verdict, channels: Channel[]): string =>
  verdict.outdated
    ? 'Outdated: the model has learned more since.'
    : [
        `${verdictLabel(verdict)}: ${reasonsOf(verdict, channels).join('; ')}.${leftOutInWords(verdict)}`,
        ...(verdict.foreign || isAdverse(verdict) ? differingInWords(verdict, channels) : []),
        ...(verdict.passed && verdict.foreign ? [`Covered: ${coveredInWords(verdict.foreign)}.`] : []),
      ].join(' ');

/** With what a pass or a failure rests on: what was driven, and each error beside its target. */
export function verdictInFull(verdict: Verdict, channels: Channel[]): string {
  const { outdated, scoredRows, outputs, source, skipped } = verdict;
  if (outdated || scoredRows === 0) return verdictInWords(verdict, channels);
  const errors = outputs.map(({ name, rmse, targetRmse }, j) => {
    const { unit } = channels[j];
    return `${name} ${errorText(rmse, unit, targetRmse)} (${targetRmse ? `target ${exact(targetRmse, unit)}` : 'no target'})`;
  });
  const driven = skipped ? source : `${source}, with Tiptoe’s cycle`;
  return `${verdictInWords(verdict, channels)} Error on ${driven}, over ${counted(scoredRows, 'sample')}: ${errors.join(', ')}.`;
}

/** The same, of one check among others. Only a verification is called a pass, and not while another stands against it. */
export function verdictAmong(standing: Verdict[], verdict: Verdict, channels: Channel[]): string {
  if (verdict.passed && !verdict.outdated && !verdict.foreign) {
    if (verdict.on === 'recording') return 'Every target is met on these rows.';
    if (standing.some(isAdverse))
      return `Nothing was found in this run, but the result of another stands. ${TO_CLEAR}`;
  }
  return verdictInWords(verdict, channels);
}

/** Each once. */
export const verdictsInWords = (verdicts: Verdict[], channels: Channel[]): string[] => [
  ...new Set(verdicts.map((verdict) => verdictInWords(verdict, channels))),
];

export const TO_CLEAR =
  'To clear it, repeat that verification: as long or longer, with the same profile and limits, and targets no looser.';

const MOST_RANGES = 8;

/** Rows as times from the start, or as numbers if the period is not known. */
export function rangesText(ranges: RowRange[], samplePeriodMs?: number): string {
  const seconds = (row: number) => figure((row * samplePeriodMs!) / 1000, 9);
  const texts = ranges.map(({ from, to }) =>
    samplePeriodMs ? `${seconds(from)} to ${seconds(to)} s` : `rows ${from} to ${to - 1}`,
  );
  const more = texts.length > MOST_RANGES ? ` and ${texts.length - MOST_RANGES} more` : '';
  return texts.slice(0, MOST_RANGES).join(', ') + more;
}

/** The worst stretch's error and its place. */
export const worstText = (
  { from, to, rmse }: NonNullable<Check['outputs'][number]['worst']>,
  unit?: string,
  samplePeriodMs?: number,
): string => `${errorText(rmse, unit)}, ${rangesText([{ from, to: to + 1 }], samplePeriodMs)}`;

const CAUTION = 'Caution: ';

export const isCaution = (note: string): boolean => note.startsWith(CAUTION);

export const cautionsInWords = ({ cautions = [] }: Pick<Model, 'cautions'>): string[] =>
  cautions.map((caution) => CAUTION + caution);

const OF_VERDICT = 'Verification. ';

/** With a caution for each verdict that stands and is no pass, in place of those that its file came with. */
export function withVerdictCautions(model: Model): Model {
  const verdicts = standingVerdicts(model.checks).filter(
    ({ passed, result }) => !passed && result !== 'cut-short',
  );
  if (verdicts.length === 0) return model;
  const others = model.cautions?.filter((caution) => !caution.startsWith(OF_VERDICT)) ?? [];
  const own = verdictsInWords(verdicts, model.outputs).map((words) => OF_VERDICT + words);
  return { ...model, cautions: [...others, ...own] };
}

/** What a model's exports say of how far it can be trusted. */
export function standingInWords(model: Model): string[] {
  const verdict = standingVerdicts(model.checks).at(0);
  if (!verdict?.passed) return cautionsInWords(model);
  const errors = verdict.outputs.map(
    ({ name, rmse }, j) => `${name} ${errorText(rmse, model.outputs[j].unit)}`,
  );
  return [
    ...cautionsInWords(model),
    `Verified on ${verdict.source} on ${verdict.time.slice(0, 10)}. Free-run RMSE: ${errors.join(', ')}.${leftOutInWords(verdict)}`,
  ];
}
