// Whether earlier data are of this rig as it is now. A model of them alone is run freely over the rig's own samples: one
// step ahead, a slow rig's difference would drown in the noise. Its runs over the earlier data are the yardstick.
import type { JournalRecord } from '../../../shared/formats/journal.ts';
import type { Process } from '../../../shared/formats/model.ts';
import { givenOf } from '../../../shared/rig/channels.ts';
import { quantity } from '../../../shared/wording/format.ts';
import { Predictor, type Runnable } from '../../model/predictor.ts';
import { deviation, mean, quantile, rms } from '../../numerics/vectors.ts';
import { spreadOver, type Span } from '../samples/spans.ts';
import type { Example } from './history.ts';
import { dataFor, learnedBy, tells, type TrainingJob } from './job.ts';
import { scaleOf } from './recipe.ts';

/** So many runs of up to this length are made on each side. The rig's own end among its latest so many samples. */
const RUNS = { count: 24, length: 24, latest: 120 };
const FEWEST_SAMPLES = 20;
/** Errors are compared at this quantile, which spikes do not reach. */
const TYPICAL = 0.7;
/** In the model's own deviations, they disagree from this many times the yardstick on. */
const FAR = 3;
/** A difference matters from these shares of the readings' deviation, and of the output's scale, on. */
const MATTERS = { deviation: 0.1, size: 0.02 };

const DISAGREES = 'seed-disagrees';

export const isOfDistrust = (note: JournalRecord): boolean =>
  note.type === 'distrust' || (note.type === 'event' && note.code === DISAGREES);

/** Those that are no earlier data. */
export const ownSpans = (spans: readonly Span[]): Span[] =>
  spans.filter(({ origin, from }) => origin + from >= 0);

/** A reading less its prediction, and the deviation that was predicted. */
type Miss = { error: number; sd: number };

/** By output: over the later halves of free runs that end on the examples. */
function missesOf(predictor: Predictor<Runnable>, examples: Example[], longest: number): Miss[][] {
  const { memory, model } = predictor;
  const misses = model.outputs.map((): Miss[] => []);
  for (const { rows, k, steady } of spreadOver(examples, RUNS.count)) {
    const from = Math.max(1, k + 1 - Math.max(1, Math.min(longest, steady + 1 - memory)));
    const read = rows.slice(from, k + 1);
    const inputs = read.map((row) => row.slice(0, model.inputs.length));
    const run = predictor.simulate(inputs, rows.slice(Math.max(0, from - memory - 1), from));
    for (let n = read.length >> 1; n < read.length; n++)
      misses.forEach((own, j) =>
        own.push({ error: read[n][model.inputs.length + j] - run.mean[n][j], sd: run.sd[n][j] }),
      );
  }
  return misses;
}

const typicalOf = (misses: Miss[], sizeOf: (miss: Miss) => number) => quantile(misses.map(sizeOf), TYPICAL);

/** In words, for each output on which they disagree. */
function disagreements(job: TrainingJob, processes: Process[], earlier: Example[], own: Example[]): string[] {
  const { campaign, scales } = job;
  const learned = processes.filter(({ indicator }) => !indicator);
  const isTold = (process: Process) => learnedBy(process, earlier).length >= FEWEST_SAMPLES;
  if (!learned.some(isTold)) return [];
  const predictor = new Predictor<Runnable>({
    inputs: givenOf(campaign),
    outputs: scales.map((scale) => ({ rest: scale.mean })),
    processes: learned.map((process) => ({
      ...process,
      ...dataFor(process, isTold(process) ? earlier : own),
    })),
  });
  try {
    const longest = Math.min(RUNS.length, Math.max(...earlier.map(({ k }) => k)) + 1 - predictor.memory);
    const [theirs, ours] = [earlier, own.slice(-RUNS.latest)].map((side) =>
      missesOf(predictor, side, longest),
    );
    return learned.filter(isTold).flatMap(({ output: j }) => {
      const { name, unit, formula } = campaign.outputs[j];
      const [usual, now] = [theirs, ours].map((side) =>
        typicalOf(side[j], ({ error, sd }) => Math.abs(error) / sd),
      );
      const least = Math.max(
        MATTERS.deviation * deviation(own.map(({ outputs }) => outputs[j])),
        MATTERS.size * scales[j].size,
      );
      const size = typicalOf(ours[j], ({ error }) => Math.abs(error));
      if (formula || !(now > FAR * usual && size > least)) return [];
      const errors = ours[j].map(({ error }) => error);
      const [level, amount] = [mean(errors), quantity(size, unit, 2)];
      return Math.abs(level) > 0.8 * rms(errors)
        ? `${name} reads about ${amount} ${level > 0 ? 'higher' : 'lower'} here`
        : `${name} differs by about ${amount}`;
    });
  } finally {
    predictor.free();
  }
}

/** The first source that the rig's own samples disagree with, and what the journal is to say of it. */
export function distrustIn(
  job: TrainingJob,
  processes: Process[],
): { source: string; notes: JournalRecord[] } | undefined {
  const own = job.examples.filter(({ time }) => time >= 0);
  if (own.length < FEWEST_SAMPLES) return undefined;
  for (const source of new Set(job.examples.flatMap((example) => example.source ?? []))) {
    const earlier = job.examples.filter((example) => example.source === source);
    const found = disagreements(job, processes, earlier, own);
    if (found.length === 0) continue;
    const message =
      `The earlier data in ${source} disagree with this rig: ${found.join('; ')}. They are dropped, and no longer say what is safe. ` +
      'If they are of this rig, check it and its sensors. For another unit, use its model as "startFrom" in place of "seedData".';
    const event = { type: 'event', t: job.seconds, level: 'warning', code: DISAGREES, message } as const;
    return { source, notes: [{ type: 'distrust', source }, event] };
  }
  return undefined;
}

/** The job as it would have been without that source. */
export function withoutSource(job: TrainingJob, source: string): TrainingJob {
  const examples = job.examples.filter((example) => example.source !== source);
  const kept = new Set(examples.map(({ rows }) => rows));
  return {
    ...job,
    examples,
    spans: job.spans.filter((span) => ownSpans([span]).length > 0 || kept.has(span.rows)),
    scales: job.campaign.outputs.map((output, j) =>
      scaleOf(
        output,
        j,
        examples.filter((one) => tells(one, j)),
      ),
    ),
    previous: undefined,
    look: true,
  };
}
