// The slow part of learning, as a pure function whose argument and result can cross threads.
import { DEFAULT_POINT_BUDGET } from '../../shared/advanced.ts';
import type { Campaign } from '../../shared/campaign.ts';
import type { Process } from '../../shared/model.ts';
import { beliefFrom, predicting, targetOf } from '../model/belief.ts';
import type { Point } from '../model/regressors.ts';
import { misfit, smoothTwin, train, type Data } from '../model/training.ts';
import { scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import { mostRedundant } from './budget.ts';
import { criterionOf } from './criteria.ts';
import type { Example, History } from './history.ts';
import { recipesFor, scaleOf, type Scale } from './recipe.ts';
import { drawReference } from './reference.ts';

/** Hyperparameters are trained on no more examples than this, drawn at random. */
const TRAINING_SIZE = 700;
/** The initial data is left out of a training only once there is this much else. */
const LEAST_TRAINING_SIZE = 20;
/** A difference in log marginal likelihood. */
const CLEAR_EVIDENCE = 10;

export interface TrainingJob {
  campaign: Campaign;
  /** Those that the point budget has kept so far. */
  examples: Example[];
  /** Of all examples, so that they do not shift when some are dropped. */
  scales: Scale[];
  /** Where the search starts. */
  previous?: Process[];
}

/** Everything that the planner needs in order to carry on with new hyperparameters without factorising. */
export interface Retrained {
  processes: Process[];
  /** The places, among the job's examples, of those that the point budget now sets aside. */
  dropped: number[];
  /** By process, for the other examples. */
  factors: Float64Array[][];
  reference: Point[];
  /** By output. */
  referenceSolves: Float64Array[][];
}

export const dataFor = (process: Process, examples: readonly Example[]) =>
  ({
    points: examples.map(({ point }) => point),
    targets: examples.map(({ outputs }) => targetOf(process, outputs)),
  }) satisfies Data;

export function jobFor(history: History): TrainingJob {
  const { campaign, examples, processes: previous } = history;
  const scales = campaign.outputs.map((output, j) => scaleOf(output, j, examples));
  return { campaign, examples: history.active.map((i) => examples[i]), scales, previous };
}

function subsetOf({ campaign, examples }: TrainingJob): Example[] {
  const later = examples.filter(({ initial }) => !initial);
  const chosen =
    campaign.advanced?.trainOnInitial === false && later.length >= LEAST_TRAINING_SIZE ? later : examples;
  return new Random(campaign.seed, -2, examples.length).shuffled(chosen).slice(0, TRAINING_SIZE);
}

export function trainProcesses(job: TrainingJob): Process[] {
  const subset = subsetOf(job);
  return recipesFor(job.campaign, job.scales).map(({ process, priors, trainingMean }, i) => {
    const before = job.previous?.[i]?.kernel;
    const warm =
      before?.family === process.kernel.family && before.lengthScales.length === process.terms.length;
    const evaluations = warm && subset.length === TRAINING_SIZE ? 4 : 20;
    return {
      ...process,
      kernel: train(
        warm ? before : process.kernel,
        priors,
        dataFor(process, subset),
        trainingMean,
        evaluations,
      ),
    };
  });
}

/**
 * The processes that a campaign leaves behind. Matérn 5/2 is the cautious kernel to explore with, but a very
 * smooth plant is predicted much better by the squared exponential: it takes over where the evidence is clear.
 */
export function finalProcesses(job: TrainingJob): Process[] {
  const recipes = recipesFor(job.campaign, job.scales);
  return trainProcesses(job).map((process, i) => {
    if (process.kernel.family !== 'matern52' || job.campaign.advanced?.kernel) return process;
    const { priors, trainingMean } = recipes[i];
    const smooth = train(
      smoothTwin(process.kernel),
      priors,
      dataFor(process, subsetOf(job)),
      trainingMean,
      10,
    );
    const all = dataFor(process, job.examples);
    const gain = misfit(process.kernel, all, trainingMean) - misfit(smooth, all, trainingMean);
    return gain > CLEAR_EVIDENCE ? { ...process, kernel: smooth } : process;
  });
}

export function retrain(job: TrainingJob): Retrained {
  const { campaign } = job;
  const processes = trainProcesses(job);
  const surplus = job.examples.length - (campaign.advanced?.pointBudget ?? DEFAULT_POINT_BUDGET);
  const redundant =
    surplus > 0
      ? mostRedundant(
          job.examples,
          processes.map(({ kernel }) => kernel),
          surplus,
        )
      : new Set();
  const examples = job.examples.filter((example) => !redundant.has(example));
  const beliefs = processes.map((process) => beliefFrom({ ...process, ...dataFor(process, examples) }));
  try {
    const random = new Random(campaign.seed, -3, examples.length, examples[examples.length - 1].sample);
    const reference =
      criterionOf(campaign) === 'varianceReduction' ? drawReference(campaign, beliefs, random) : [];
    return {
      processes,
      dropped: job.examples.flatMap((example, i) => (redundant.has(example) ? i : [])),
      factors: beliefs.map(({ gp }) => gp.factorRows()),
      reference,
      referenceSolves: predicting(beliefs).map(({ gp }) => scoped(() => gp.whiten(reference).toRows())),
    };
  } finally {
    for (const { gp } of beliefs) gp.free();
  }
}
