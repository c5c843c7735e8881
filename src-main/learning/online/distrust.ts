// Whether earlier data are of this rig as it is now. One process learns them together with the rig's own samples, and is
// told which are which. If that helps it much, they disagree. Whatever it cannot model is amiss on both sides alike.
import type { JournalRecord } from '../../../shared/formats/journal.ts';
import type { Process, StoredProcess } from '../../../shared/formats/model.ts';
import { modelledOf, outputPlace } from '../../../shared/rig/channels.ts';
import { quantity } from '../../../shared/wording/format.ts';
import { beliefFrom } from '../../model/belief.ts';
import { scaled } from '../../model/kernel.ts';
import { pointAt, TIME, type Data } from '../../model/regressors.ts';
import { deviation, extentOf, mean, range, rms } from '../../numerics/vectors.ts';
import { priorsFor } from '../regression/priors.ts';
import { detrended, expectedKernel, misfit, train } from '../regression/training.ts';
import { spansOf, spreadOver, type Span } from '../samples/spans.ts';
import { dataAt, knownSlopes, sizeToExplain, tasksFor, type Task } from '../samples/task.ts';
import { termsOf, type Dependence } from '../structure/dependence.ts';
import type { Example } from './history.ts';
import { dataFor, learnedBy, tells, type TrainingJob } from './job.ts';
import { scaleOf } from './recipe.ts';

/** The most samples of each side that are compared, and the fewest. */
const COMPARED = { most: 200, fewest: 20 };
/** In log marginal likelihood. */
const EVIDENCE = 15;
/** A difference matters from these shares of the readings' deviation, and of the output's scale, on. */
const MATTERS = { deviation: 0.1, size: 0.02 };
/** An integrator's difference grows without end, so it is taken over this many samples. */
const RUN = 60;
/** The length scale between the two sides, which lie 1 apart. */
const APART = { centre: 10, spread: 2, low: 0.3, high: 1e4 };

const DISAGREES = 'seed-disagrees';

export const isOfDistrust = (note: JournalRecord): boolean =>
  note.type === 'distrust' || (note.type === 'event' && note.code === DISAGREES);

/** Those that are no earlier data. */
export const ownSpans = (spans: readonly Span[]): Span[] =>
  spans.filter(({ origin, from }) => origin + from >= 0);

/** Of `earlier`, those that lie nearest to `own`. */
function nearest({ kernel }: Process, earlier: Data, own: Data): Data {
  const centres = own.points.map((point) => scaled(kernel, point));
  const distances = earlier.points.map((point) => {
    const at = scaled(kernel, point);
    return extentOf(
      centres.map((centre) => centre.reduce((total, value, f) => total + (value - at[f]) ** 2, 0)),
    ).min;
  });
  const chosen = range(distances.length)
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, COMPARED.most);
  return { points: chosen.map((i) => earlier.points[i]), targets: chosen.map((i) => earlier.targets[i]) };
}

/** A process whose last term is 1 for the rig's own samples and 0 for the earlier ones, if the samples insist on that. */
function toldApart(
  task: Task,
  dynamics: Dependence,
  earlier: Example[],
  own: Example[],
): StoredProcess | undefined {
  const terms = termsOf({ ...dynamics, drifts: false });
  const trend = knownSlopes(task, terms);
  const bare = {
    output: task.channel - task.inputCount,
    terms,
    heldFor: dynamics.heldFor,
    guards: [],
    priorMean: 0,
  };
  const priorsOf = ({ points }: Data) => priorsFor(task, terms, points, sizeToExplain(task), 0.1);
  const process = {
    ...bare,
    kernel: expectedKernel('matern52', priorsOf(dataAt(terms, task.channel, [...earlier, ...own]))),
  };
  const mine = dataFor(process, spreadOver(learnedBy(process, own), COMPARED.most));
  const theirs = nearest(process, dataFor(process, earlier), mine);
  if (Math.min(mine.points.length, theirs.points.length) < COMPARED.fewest) return undefined;

  const both = { points: [...theirs.points, ...mine.points], targets: [...theirs.targets, ...mine.targets] };
  const [data, priors] = [detrended({ ...both, trend }), priorsOf(both)];
  const priorMean = mean(data.targets);
  const together = train(expectedKernel('matern52', priors), priors, data, priorMean, 12);
  const marked = {
    ...data,
    points: data.points.map((point, i) => [...point, Number(i >= theirs.points.length)]),
  };
  const apart = train(
    { ...together, lengthScales: [...together.lengthScales, APART.centre] },
    { ...priors, lengthScales: [...priors.lengthScales, APART] },
    marked,
    priorMean,
    12,
  );
  if (misfit(together, data, priorMean) - misfit(apart, marked, priorMean) < EVIDENCE) return undefined;
  const { points } = marked;
  return {
    ...bare,
    terms: [...terms, TIME],
    trend: [...trend, 0],
    kernel: apart,
    priorMean,
    points,
    targets: both.targets,
  };
}

/** By sample: how much higher the rig answers its own inputs than the earlier data would. Other outputs are as they were read. */
function gapsBy(process: StoredProcess, channel: number, own: Example[]): number[] {
  const { gp } = beliefFrom(process);
  try {
    return spansOf(own).flatMap(({ rows, from, to }) => {
      const runs = [0, 1].map(() => rows.slice(0, to));
      return range(to - from).map((n) => {
        const k = from + n;
        if (process.trend!.some(Boolean) && n % RUN === 0) runs[0] = [...runs[1]];
        const means = gp.means(runs.map((run, side) => pointAt(process.terms, run, k, side)));
        runs.forEach((run, side) => (run[k] = run[k].with(channel, means(side, process.priorMean))));
        return runs[1][k][channel] - runs[0][k][channel];
      });
    });
  } finally {
    gp.free();
  }
}

/** The first source that the rig's own samples disagree with, and what the journal is to say of it. */
export function distrustIn(
  job: TrainingJob,
  dynamics: Dependence[],
): { source: string; notes: JournalRecord[] } | undefined {
  const { campaign, examples, scales } = job;
  const sources = new Set(examples.flatMap(({ source }) => source ?? []));
  const own = examples.filter(({ time }) => time >= 0);
  if (sources.size === 0 || own.length < COMPARED.fewest) return undefined;
  const names = modelledOf(campaign).map(({ name }) => name);
  const tasks = tasksFor(names, outputPlace(campaign), spansOf(examples), {
    feedback: 'auto',
    linearTerm: 'auto',
  });
  for (const source of sources) {
    const earlier = examples.filter((example) => example.source === source);
    const found = campaign.outputs.flatMap(({ name, unit, formula }, j) => {
      const task = { ...tasks[j], integrates: dynamics[j].integrates };
      const process =
        !formula && task.deviations[task.channel] > 0 && toldApart(task, dynamics[j], earlier, own);
      if (!process) return [];
      const gaps = gapsBy(process, task.channel, own);
      const [size, level] = [rms(gaps), mean(gaps)];
      const least = Math.max(
        MATTERS.deviation * deviation(own.map(({ outputs }) => outputs[j])),
        MATTERS.size * scales[j].size,
      );
      if (!(size > least)) return [];
      return Math.abs(level) > 0.8 * size
        ? `${name} reads about ${quantity(Math.abs(level), unit, 2)} ${level > 0 ? 'higher' : 'lower'} here`
        : `${name} differs by about ${quantity(size, unit, 2)}`;
    });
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
