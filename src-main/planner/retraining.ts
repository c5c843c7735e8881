// The slow part of learning, as a pure function whose argument and result can cross threads.
import type { Campaign } from '../../shared/campaign.ts';
import type { Process } from '../../shared/model.ts';
import { beliefFrom, predicting, targetOf } from '../model/belief.ts';
import type { Point } from '../model/regressors.ts';
import { misfit, smoothTwin, train, type Data } from '../model/training.ts';
import { scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import type { Example } from './history.ts';
import { recipesFor } from './recipe.ts';
import { drawReference } from './reference.ts';

/** Hyperparameters are trained on no more examples than this, drawn at random. */
const TRAINING_SIZE = 700;
/** A difference in log marginal likelihood. */
const CLEAR_EVIDENCE = 10;

export interface TrainingJob {
  campaign: Campaign;
  examples: Example[];
  /** Where the search starts. */
  previous?: Process[];
}

/** Everything that the planner needs in order to carry on with new hyperparameters without factorising. */
export interface Retrained {
  processes: Process[];
  /** By process, for the job's examples. */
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

const subsetOf = ({ campaign, examples }: TrainingJob): Example[] =>
  new Random(campaign.seed, -2, examples.length).shuffled(examples).slice(0, TRAINING_SIZE);

export function trainProcesses(job: TrainingJob): Process[] {
  const subset = subsetOf(job);
  return recipesFor(job.campaign, job.examples).map(({ process, priors, trainingMean }, i) => {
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
  const recipes = recipesFor(job.campaign, job.examples);
  return trainProcesses(job).map((process, i) => {
    if (process.kernel.family !== 'matern52') return process;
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
  const { campaign, examples } = job;
  const processes = trainProcesses(job);
  const beliefs = processes.map((process) => beliefFrom({ ...process, ...dataFor(process, examples) }));
  try {
    const random = new Random(campaign.seed, -3, examples.length);
    const reference = campaign.method === 'lookahead' ? drawReference(campaign, beliefs, random) : [];
    return {
      processes,
      factors: beliefs.map(({ gp }) => gp.factorRows()),
      reference,
      referenceSolves: predicting(beliefs).map(({ gp }) => scoped(() => gp.whiten(reference).toRows())),
    };
  } finally {
    for (const { gp } of beliefs) gp.free();
  }
}
