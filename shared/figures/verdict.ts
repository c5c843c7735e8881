// What one verification or validation comes to. It passes only if it shows the model to be right.
import type { Check, Crossing } from '../formats/validation.ts';
import { counted } from '../wording/format.ts';
import { percent } from '../wording/words.ts';
import { hasTargets } from './advice.ts';
import { evidenceOf, type Extent } from './evidence.ts';

/** The errors of a free run come in long stretches, so even a good model's 95% band may hold a good deal less. */
const LEAST_BAND_HOLDS = 0.5;
/** Most of a profile must be run. */
const TOO_MUCH_LEFT_OUT = 0.5;

export type Result = 'passed' | 'measured' | 'missed' | 'failed' | 'inconclusive' | 'cut-short';

/** A check without its traces. */
export interface Verdict extends Omit<Check, 'outputs'> {
  result: Result;
  passed: boolean;
  /** What speaks against the model, beside a missed target. */
  failures: string[];
  /** Why a cycle that was run to its end shows too little. */
  shortfalls: string[];
  /** The share of a profile that was not run. */
  leftOut: number;
  outputs: (Pick<Check['outputs'][number], 'name' | 'targetRmse' | 'worst' | 'differences'> & {
    rmse: number | null;
    bandHolds: number | null;
  })[];
}

export type Scores = Pick<Verdict['outputs'][number], 'rmse' | 'targetRmse'>;

export const misses = ({ rmse, targetRmse }: Scores): boolean =>
  targetRmse !== undefined && !(rmse !== null && rmse <= targetRmse);

/** Its error wants explaining. */
export const isOff = (scores: Scores & { bandHolds: number | null }): boolean =>
  misses(scores) || (scores.bandHolds ?? 0) < LEAST_BAND_HOLDS;

/** It has shown the model to be wrong. */
export const isAdverse = ({ result }: Verdict): boolean => result === 'missed' || result === 'failed';

/** It was run to its end, and was enough to pass by. */
export const isConclusive = ({ cutShort, shortfalls }: Verdict): boolean =>
  !cutShort && shortfalls.length === 0;

export const shortfallsOf = ({ samples, least, leftOut, still }: Extent): string[] => [
  ...(leftOut >= TOO_MUCH_LEFT_OUT ? [`${percent(leftOut, 2)} of the profile is left out`] : []),
  ...(samples < least
    ? [`it has only ${counted(samples, 'sample')}, and a pass takes at least ${least}`]
    : []),
  ...(still ? ['the inputs hardly move'] : []),
];

export const crossingInWords = ({ name, samples }: Crossing): string =>
  `${name} was beyond its limit in ${counted(samples, 'sample')}`;

function findingsOf(check: Check): Pick<Verdict, 'failures' | 'shortfalls' | 'leftOut'> {
  if (check.on !== 'bench') return { failures: [], shortfalls: [], leftOut: 0 };
  const evidence = evidenceOf(check);
  const shortfalls = check.cutShort ? [] : shortfallsOf(evidence);
  // At one place, or in a few samples, a sound band may well miss every reading.
  const bands = check.cutShort || evidence.still || evidence.samples < evidence.least ? [] : check.outputs;
  const failures = [
    ...(check.rigChanged
      ? ['the rig has changed since the model was learned, so the model is not verified for this rig']
      : []),
    ...evidence.crossings.map(
      // Another unit's model has planned nothing.
      (crossing) =>
        crossingInWords(crossing) + (check.foreign ? '' : ', so do not rely on what the model calls safe'),
    ),
    ...bands.flatMap(({ name, freeRun: { bandHolds } }) =>
      (bandHolds ?? 0) < LEAST_BAND_HOLDS
        ? `the 95% band of ${name} held only ${percent(bandHolds ?? 0, 2)} of the readings`
        : [],
    ),
  ];
  return { failures, shortfalls, leftOut: evidence.leftOut };
}

function resultOf(verdict: Omit<Verdict, 'result' | 'passed'>): Result {
  const { cutShort, outputs, failures, shortfalls } = verdict;
  if (!cutShort && outputs.some(misses)) return 'missed';
  if (failures.length > 0) return 'failed';
  if (cutShort) return 'cut-short';
  if (shortfalls.length > 0) return 'inconclusive';
  return hasTargets(verdict) ? 'passed' : 'measured';
}

export function verdictOf(check: Check): Verdict {
  const outputs = check.outputs.map(
    ({ name, targetRmse, worst, differences, freeRun: { rmse, bandHolds } }) => ({
      name,
      rmse,
      bandHolds,
      targetRmse,
      worst,
      differences,
    }),
  );
  const found = { ...check, ...findingsOf(check), outputs };
  const result = resultOf(found);
  return { ...found, result, passed: result === 'passed' || result === 'measured' };
}
