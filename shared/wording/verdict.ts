// What a verification or a validation comes to, in figures and in words.
import { hasTargets } from '../figures/advice.ts';
import { figure, quantity } from './format.ts';
import type { Channel, Model } from '../formats/model.ts';
import type { Check, RowRange } from '../formats/validation.ts';

/** A check without its traces. */
export interface Verdict extends Omit<Check, 'outputs'> {
  /** The cycle was run to its end, and no target was missed. */
  passed: boolean;
  outputs: (Pick<Check['outputs'][number], 'name' | 'targetRmse' | 'worst'> & {
    rmse: number | null;
    bandHolds: number | null;
  })[];
}

type Scores = Pick<Verdict['outputs'][number], 'rmse' | 'targetRmse'>;

export const misses = ({ rmse, targetRmse }: Scores): boolean =>
  targetRmse !== undefined && !(rmse !== null && rmse <= targetRmse);

export function verdictOf(check: Check): Verdict {
  const outputs = check.outputs.map(({ name, targetRmse, worst, freeRun: { rmse, bandHolds } }) => ({
    name,
    rmse,
    bandHolds,
    targetRmse,
    worst,
  }));
  return { ...check, outputs, passed: !check.cutShort && !outputs.some(misses) };
}

/** Of the latest verification among a model's checks. */
export function latestVerdict(checks: Check[] = []): Verdict | undefined {
  const check = checks.findLast(({ on }) => on === 'bench');
  return check && verdictOf(check);
}

export const errorText = (rmse: number | null, unit?: string): string =>
  rmse === null ? 'diverges' : quantity(rmse, unit, 3);

export const targetText = (scores: Scores, unit?: string): string =>
  scores.targetRmse === undefined
    ? 'no target'
    : `${misses(scores) ? 'misses' : 'meets'} its target of ${quantity(scores.targetRmse, unit, 6)}`;

export function verdictLabel({ outputs, cutShort, outdated }: Verdict): string {
  if (outdated) return 'Outdated';
  if (cutShort) return 'Cut short';
  if (outputs.some(misses)) return 'Missed';
  return hasTargets({ outputs }) ? 'Passed' : 'Measured';
}

/** Such as "Missed: p is off by 0.4 MPa RMS, and misses its target of 0.3 MPa." */
export function verdictInWords(verdict: Verdict, channels: Channel[]): string {
  const { outputs, cutShort, outdated } = verdict;
  if (outdated) return 'Outdated: the model has learned more since.';
  const missed = outputs.flatMap((scores, j) =>
    misses(scores)
      ? `${scores.name} ${targetText(scores, channels[j].unit)}, with ${errorText(scores.rmse, channels[j].unit)}`
      : [],
  );
  const passed = hasTargets(verdict) ? 'every target is met' : 'no output has a target to judge it by';
  const cause = cutShort
    ? 'the cycle was not run in full, so there is no verdict'
    : missed.join('; ') || passed;
  return `${verdictLabel(verdict)}: ${cause}.`;
}

const MOST_RANGES = 8;

/** Rows as times from the start, or as numbers if the period is not known. */
export function rangesText(ranges: RowRange[], samplePeriodMs?: number): string {
  const seconds = (row: number) => figure((row * samplePeriodMs!) / 1000, 6);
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

/** What a model's exports say of how far it can be trusted. */
export function standingInWords(model: Model): string[] {
  const verdict = latestVerdict(model.checks);
  if (!verdict?.passed) return cautionsInWords(model);
  const errors = verdict.outputs.map(
    ({ name, rmse }, j) => `${name} ${errorText(rmse, model.outputs[j].unit)}`,
  );
  return [
    ...cautionsInWords(model),
    `Verified on ${verdict.source} on ${verdict.time.slice(0, 10)}. Free-run RMSE: ${errors.join(', ')}.`,
  ];
}
