// The slow part of learning, as a pure function whose argument and result can cross threads.
import type { Campaign } from '../../shared/campaign.ts';
import type { Process } from '../../shared/model.ts';
import { beliefFrom, predicting, targetOf } from '../model/belief.ts';
import type { Point } from '../model/regressors.ts';
import { train, type Data } from '../model/training.ts';
import { scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import type { Example } from './history.ts';
import { recipesFor } from './recipe.ts';
import { drawReference } from './reference.ts';

/** Hyperparameters are trained on no more examples than this, drawn at random. */
const TRAINING_SIZE = 700;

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

export function trainProcesses({ campaign, examples, previous }: TrainingJob): Process[] {
  const subset = new Random(campaign.seed, -2, examples.length).shuffled(examples).slice(0, TRAINING_SIZE);
  return recipesFor(campaign, examples).map(({ process, priors, trainingMean }, i) => {
    const start = previous?.[i].kernel ?? process.kernel;
    const evaluations = previous && subset.length === TRAINING_SIZE ? 5 : 20;
    return { ...process, kernel: train(start, priors, dataFor(process, subset), trainingMean, evaluations) };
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
