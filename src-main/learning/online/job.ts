// What a training needs of a campaign's history, in a form that can cross threads.
import type { Campaign } from '../../../shared/settings/campaign.ts';
import type { Findings } from '../../../shared/formats/findings.ts';
import type { Process } from '../../../shared/formats/model.ts';
import { modelledOf, type Row } from '../../../shared/rig/channels.ts';
import { targetOf } from '../../model/belief.ts';
import type { Data } from '../../model/regressors.ts';
import { range } from '../../numerics/vectors.ts';
import { suggestionsOf, type Suggestion } from '../hint/suggestions.ts';
import { isFresh } from '../samples/held.ts';
import { isSteady, type Example, type History } from './history.ts';
import { scaleOf, type Scale } from './recipe.ts';
import { spansOf, type Span } from '../samples/spans.ts';
import { regressorsOf } from '../samples/task.ts';

export interface TrainingJob {
  campaign: Campaign;
  /** Those that the point budget has kept so far. */
  examples: Example[];
  /** All samples that can be learned, with stand-ins for the spikes. */
  spans: Span[];
  /** Of all examples, so that they do not shift when some are dropped. */
  scales: Scale[];
  /** The samples of the initial sections among `spans`. */
  initial: Span[];
  /** By output: how many readings have been set aside. */
  spiked: number[];
  /** The number of samples so far, the bench's time after them, and the exploring sections among them. */
  samples: number;
  seconds: number;
  explored: number;
  /** The rig's age at the next sample, and the greatest that it has had. */
  age: number;
  oldest: number;
  /** Their latest values. */
  disturbances: number[];
  /** Where the search starts. */
  previous?: Process[];
  findings?: Findings;
  /** By output: what another unit's model suggests. */
  suggested?: (Suggestion | undefined)[];
  /** Whether to look at the rig's structure again. */
  look: boolean;
  /** Whether plans must be made in the time that a section takes. */
  realTime: boolean;
}

const placeIn = ({ rows, k, outputs }: Example, output: number) => rows[k].length - outputs.length + output;

/** Whether the example has a value for the output, and for all that these terms read. */
export const tells = (one: Example, output: number, terms: Process['terms'] = []) =>
  !one.lacks?.some(
    (place) => place === placeIn(one, output) || terms.some(({ channel }) => channel === place),
  );

/** Those of the examples that are news to a process. */
export const learnedBy = (
  { output, heldFor, terms }: Process,
  examples: readonly Example[],
): readonly Example[] =>
  examples.filter(
    (one) => tells(one, output, terms) && (!heldFor || isFresh(one, placeIn(one, output), heldFor)),
  );

export function dataFor(process: Process, examples: readonly Example[]) {
  const learned = learnedBy(process, examples);
  return {
    points: learned.map((example) => regressorsOf(process.terms, example)),
    targets: learned.map(({ outputs }) => targetOf(process, outputs)),
  } satisfies Data;
}

type Holders = 'examples' | 'spans' | 'initial';

/** A job whose stretches of rows are held in another form. */
type Holding<Rows> = Omit<TrainingJob, Holders> & {
  [Key in Holders]: (Omit<TrainingJob[Key][number], 'rows'> & { rows: Rows })[];
};

/** Each stretch is changed once, however many examples and spans lie in it. */
function withRows<From, To>(job: Holding<From>, change: (rows: From) => To): Holding<To> {
  const changed = new Map<From, To>();
  function own<Holder extends { rows: From }>(holder: Holder) {
    if (!changed.has(holder.rows)) changed.set(holder.rows, change(holder.rows));
    return { ...holder, rows: changed.get(holder.rows)! };
  }
  return {
    ...job,
    examples: job.examples.map(own),
    spans: job.spans.map(own),
    initial: job.initial.map(own),
  };
}

/** A copy in which a row can be replaced. The rows themselves are shared. */
export const withOwnRows = (job: TrainingJob): TrainingJob => withRows(job, (rows: Row[]) => rows.slice());

/** For the way to another thread, on which many short lists would take several times the memory. */
export type PackedJob = Holding<Float64Array>;

const widthOf = (campaign: Campaign) => modelledOf(campaign).length;

export const packed = (job: TrainingJob): PackedJob =>
  withRows(job, (rows: Row[]) => {
    const width = widthOf(job.campaign);
    const values = new Float64Array(rows.length * width);
    rows.forEach((row, k) => values.set(row, k * width));
    return values;
  });

export const unpacked = (job: PackedJob): TrainingJob =>
  withRows(job, (values: Float64Array) => {
    const channels = range(widthOf(job.campaign));
    return range(values.length / channels.length).map((k) =>
      channels.map((c) => values[k * channels.length + c]),
    );
  });

export const spansIn = ({ believed, memory }: History): Span[] =>
  spansOf(believed.filter((example) => !example.lacks && isSteady(example, memory)));

export function jobFor(history: History, look = true): TrainingJob {
  const { campaign, believed, memory, aside, sound, active, samples, explored, last, processes, findings } =
    history;
  return {
    campaign,
    examples: active,
    spans: spansIn(history),
    scales: campaign.outputs.map((output, j) =>
      scaleOf(
        output,
        j,
        sound.filter((one) => tells(one, j)),
      ),
    ),
    initial: spansOf(believed.filter((example) => example.initial && isSteady(example, memory))),
    spiked: aside.map(({ size }) => size),
    samples,
    seconds: last?.t ?? 0,
    explored,
    disturbances: history.disturbances,
    age: history.age,
    oldest: history.oldest,
    previous: processes,
    findings,
    suggested: history.hint && suggestionsOf(campaign, history.hint),
    look,
    realTime: history.realTime,
  };
}
