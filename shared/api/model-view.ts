// A model and its validation, as the screens and the reports put them.
import { counted, exact, quantity } from '../wording/format.ts';
import type { Channel, Guard, Kernel, Model } from '../formats/model.ts';
import type { Origin } from '../formats/stamp.ts';
import type { Check, Validation } from '../formats/validation.ts';
import { isOff, type Verdict } from '../figures/verdict.ts';
import type { VerificationFigures } from '../figures/verifications.ts';
import { differencesInWords } from '../wording/differences.ts';
import { errorText, targetText, worstText } from '../wording/verdict.ts';
import { coverInWords, type Covered } from '../wording/covers.ts';
import { cellFacts } from '../wording/roles.ts';
import type { Gappy } from './views.ts';
import { axisTitle, dateText, limitsText, percent } from '../wording/words.ts';

/** A model in the list. Its id is its file's path, or its campaign's folder. */
export interface ModelCard extends Pick<Origin, 'meta'> {
  id: string;
  name: string;
  origin: 'file' | 'campaign';
  outputs?: string[];
  /** Where it comes from, in brief, and the whole path of the file that it is a copy of. */
  source?: string;
  file?: string;
  /** No validation and no new name changes it. `dated` says what happened then. */
  time?: string;
  dated?: 'Made' | 'Saved' | 'Started';
  error?: { kind: string; text: string };
  /** The one that stands. */
  verdict?: Verdict;
  /** Another unit's model that was verified on this one. */
  foreign?: VerificationFigures['foreign'];
  problem?: string;
}

export interface ModelView extends Origin {
  name: string;
  samplePeriodMs?: number;
  inputs: Model['inputs'];
  envelope?: string[];
  outputs: (Channel & {
    formula?: string;
    /** Absent if it is computed by its formula. */
    learned?: {
      /** Of a state-space model that predicts it, and 0 for a linear one. The rest is then of the process that guards it. */
      states?: number;
      /** That model has another unit's shape. */
      borrowed?: boolean;
      /** Why its kind was chosen. */
      why?: string;
      feedback: boolean;
      integrates?: true;
      linearTerm: boolean;
      family: Kernel['family'];
      points: number;
      /** The guards that stand inside their limits, since the rig was still drifting. */
      drawnIn: Guard[];
    };
  })[];
  covered: Covered[];
  /** By output. Empty for one that is computed. */
  relevance: { label: string; share: number }[][];
  /** Of a fitted model, on rows that were held back. */
  validation?: Validation;
  /** Oldest first. */
  checks: Check[];
  cautions: string[];
  warnings: string[];
}

export interface Response {
  /** A row a sample. */
  inputs: number[][];
  mean: number[][];
  sd: number[][];
  pSafe?: number[];
  known: boolean[];
  warnings: string[];
}

type Fact = [label: string, text: string];
type Scores = Validation['outputs'][number];

const FAMILIES = { matern52: 'Matérn 5/2', squaredExponential: 'squared exponential' };

function kindOf({
  states,
  borrowed,
  integrates,
  feedback,
  family,
  linearTerm,
  points,
}: NonNullable<ModelView['outputs'][number]['learned']>): string[] {
  if (borrowed) return ['another unit’s shape, adapted'];
  if (states !== undefined)
    return states > 0 ? ['state-space model', counted(states, 'state')] : ['linear model'];
  const form = integrates ? 'integrator' : feedback ? 'NARX' : 'NX';
  return [form, FAMILIES[family], ...(linearTerm ? ['linear term'] : []), `${points} points`];
}

export const modelFacts = ({ samplePeriodMs, inputs, envelope, outputs }: ModelView): Fact[] => [
  ['Sample period', samplePeriodMs ? exact(samplePeriodMs, 'ms') : 'not known'],
  ['Inputs', inputs.map(axisTitle).join(', ')],
  ...cellFacts([...inputs, ...outputs], envelope),
  ...inputs.flatMap(({ name, unit, play }): Fact[] =>
    play ? [[`Backlash in ${name}`, `±${quantity(play, unit, 2)}`]] : [],
  ),
  ...outputs.flatMap((output): Fact[] => {
    const { learned } = output;
    const parts = learned ? kindOf(learned) : ['by its formula'];
    const drifting = (learned?.drawnIn ?? []).map(
      ({ side, bound }) =>
        `still drifting, so called safe only ${side === 'max' ? 'below' : 'above'} ${quantity(bound, output.unit, 3)}`,
    );
    const why: Fact[] = learned?.why ? [['Why', learned.why]] : [];
    return [[axisTitle(output), [...parts, limitsText(output), ...drifting].join(', ')], ...why];
  }),
];

/** What tells a model from its namesakes. */
export const cardLines = ({ outputs, source, time, dated, error }: ModelCard): string[] =>
  outputs && source
    ? [
        `Predicts ${outputs.join(', ')}`,
        source,
        error ? `${error.kind}: ${error.text}` : 'No error measured yet',
        `${dated} ${dateText(time)}`,
      ]
    : [];

export const coverFacts = ({ covered }: ModelView): Fact[] =>
  covered.map((own) => [own.name, coverInWords(own)]);

export const checkTitle = ({ on, source, time, foreign }: Check): string =>
  `${on === 'bench' ? 'Verification' : 'Validation'}${foreign ? ` of another unit’s model, “${foreign.name}”,` : ''} on ${source}, ${dateText(time)}`;

const columnInWords = ({ name, column }: { name: string; column: string }) =>
  name === column ? name : `${name} from “${column}”`;

/** How a recording was validated on. Other checks, and older ones, have none of this. */
export const readingFacts = ({ columns, warmup }: Validation): Fact[] => [
  ...(columns ? [['Columns', columns.map(columnInWords).join(', ')] satisfies Fact] : []),
  ...(warmup === undefined ? [] : [['Warm-up', counted(warmup, 'sample')] satisfies Fact]),
];

/** What tells two validations of one file apart. */
export const readingInBrief = ({ columns = [], warmup, fitted }: Validation): string[] => [
  ...columns.filter(({ name, column }) => name !== column).map(columnInWords),
  ...(warmup === undefined ? [] : [`warm-up ${warmup}`]),
  ...(fitted ? ['rows that it was fitted to'] : []),
];

/** The period by which a validation's rows are shown as time. A recording's are shown as the file numbers them. */
export const periodOf = (
  validation: Validation | Check,
  { samplePeriodMs }: ModelView,
): number | undefined => ('on' in validation && validation.on === 'bench' ? samplePeriodMs : undefined);

export function validationFacts(scores: Scores, unit?: string, samplePeriodMs?: number): Fact[] {
  const { freeRun, oneStep, linear, worst, targetRmse } = scores;
  const error = (rmse: number | null) => errorText(rmse, unit);
  const holds = (share: number | null) => (share === null ? '–' : percent(share));
  const differs = differencesInWords(scores.differences, unit, isOff({ ...freeRun, targetRmse }));
  return [
    ['Free-run RMSE', error(freeRun.rmse)],
    ...(targetRmse ? [['Target', targetText({ ...freeRun, targetRmse }, unit)] satisfies Fact] : []),
    ...(differs ? [['Difference', differs] satisfies Fact] : []),
    ...(worst ? [['Worst stretch', worstText(worst, unit, samplePeriodMs)] satisfies Fact] : []),
    ...(linear ? [['Linear ARX, free run', error(linear.rmse)] satisfies Fact] : []),
    ['One-step RMSE', error(oneStep.rmse)],
    ['Free-run 95% band holds', holds(freeRun.bandHolds)],
    ['One-step 95% band holds', holds(oneStep.bandHolds)],
  ];
}

export function validationLines(scores: Scores, run: 'freeRun' | 'oneStep', samplePeriodMs?: number) {
  const { mean, sd } = scores[run];
  const xOf = (row: number) => (samplePeriodMs ? (row * samplePeriodMs) / 1000 : row);
  const line = (at: (k: number) => number): Gappy[] =>
    scores.rows.map((row, k) => ({ x: xOf(row), y: Number.isFinite(at(k)) ? at(k) : null }));
  const edge = (side: number) => line((k) => (mean[k] ?? NaN) + side * 1.96 * (sd[k] ?? NaN));
  return {
    title: samplePeriodMs ? 'time [s]' : 'row',
    worst:
      scores.worst && run === 'freeRun'
        ? { from: xOf(scores.worst.from), to: xOf(scores.worst.to) }
        : undefined,
    measured: line((k) => scores.measured[k]),
    mean: line((k) => mean[k] ?? NaN),
    low: edge(-1),
    high: edge(1),
    residual: line((k) => scores.measured[k] - (mean[k] ?? NaN)),
    linear: line((k) => scores.linear?.mean[k] ?? NaN),
  };
}
