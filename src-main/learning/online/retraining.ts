// The slow part of a campaign's learning, as a pure function whose argument and result can cross threads.
import { methodOf } from '../../../shared/settings/methods.ts';
import { DEFAULT_POINT_BUDGET } from '../../../shared/settings/advanced.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { slowestOf, timed, type Findings } from '../../../shared/formats/findings.ts';
import type { JournalRecord } from '../../../shared/formats/journal.ts';
import type { Process } from '../../../shared/formats/model.ts';
import { givenOf, outputPlace } from '../../../shared/rig/channels.ts';
import { safePoint } from '../../../shared/settings/campaign.ts';
import { beliefFrom, type Belief } from '../../model/belief.ts';
import { Predictor } from '../../model/predictor.ts';
import { Random } from '../../numerics/random.ts';
import { clamp } from '../../numerics/vectors.ts';
import { mostRedundant } from './budget.ts';
import { asideRecord, Cleaner } from './cleaning.ts';
import { suggestedKernel } from '../hint/suggestions.ts';
import { distrustIn, withoutSource } from './distrust.ts';
import { lookAt, type Look } from './findings.ts';
import { isNews, isSteady, reachOf, type Example } from './history.ts';
import { dataFor, withOwnRows, type TrainingJob } from './job.ts';
import { longestScales } from './levels.ts';
import { hasNeared, recipesFor, type Form, type Recipe } from './recipe.ts';
import { remarksOn } from './remarks.ts';
import { carriedOver } from '../structure/survey.ts';
import { detrended, misfit, train, twinOf } from '../regression/training.ts';
import { readsOutputs, type Dependence } from '../structure/dependence.ts';

/** Hyperparameters are trained on no more examples than this, drawn at random. */
const TRAINING_SIZE = 700;
/** The initial data is left out of a training only once there is this much else. */
const LEAST_TRAINING_SIZE = 20;
/** The points that `lookahead` plans with. With feedback, each costs at every sample of a long look-ahead. */
const BUDGETS = { direct: 900, fedBack: 500 };
const AMPLE_SECTION_MS = 400;
/** The exploring sections, and the lead in log marginal likelihood, that the smoother kernel needs. */
const SMOOTH = { sections: 10, evidence: 15 };
/** A drift is reported from this share of its output's scale on. */
const NOTICEABLE = 0.02;

/** Everything that is needed to carry on with new hyperparameters without factorising. */
export interface Retrained {
  /** For the journal. They end with the new processes. */
  notes: JournalRecord[];
  /** The indices of the examples that the factors are for. */
  learned: number[];
  /** By process. */
  factors: Float64Array[][];
  linearModels?: Look['linearModels'];
}

function subsetOf({ campaign, examples }: TrainingJob): Example[] {
  const later = examples.filter(({ initial }) => !initial);
  const chosen =
    campaign.advanced?.trainOnInitial === false && later.length >= LEAST_TRAINING_SIZE ? later : examples;
  return new Random(campaign.seed, -2, examples.length).shuffled(chosen).slice(0, TRAINING_SIZE);
}

function trainProcess(
  job: TrainingJob,
  { process, priors, trainingMean }: Recipe,
  subset: Example[],
  before?: Process,
): Process {
  const data = detrended({ ...dataFor(process, subset), trend: process.trend });
  const free = maySmooth(job, process);
  const warm =
    before &&
    before.integrates === process.integrates &&
    (free || before.kernel.family === process.kernel.family);
  const same = warm && JSON.stringify(before.terms) === JSON.stringify(process.terms);
  const start = warm
    ? carriedOver(process.kernel, process.terms, before)
    : suggestedKernel(process.kernel, process.terms, job.suggested?.[process.output]);
  const kernel = train(start, priors, data, trainingMean, same && subset.length >= BUDGETS.fedBack ? 4 : 20);
  if (!free || !(job.look || job.explored <= SMOOTH.sections * 3)) return { ...process, kernel };
  const rival = train(twinOf(kernel), priors, data, trainingMean, 8);
  const [rough, smooth] = kernel.family === 'matern52' ? [kernel, rival] : [rival, kernel];
  const evidence = misfit(rough, data, trainingMean) - misfit(smooth, data, trainingMean);
  return { ...process, kernel: evidence > SMOOTH.evidence ? smooth : rough };
}

/**
 * Matérn 5/2 is the cautious kernel near the data, but on a very smooth plant it is too sure a little further out, and
 * too unsure close by. The squared exponential may take over once the output has been seen to come near its limit.
 */
function maySmooth({ campaign, scales, explored }: TrainingJob, { output, terms }: Process): boolean {
  const direct = terms.every(({ channel }) => channel < outputPlace(campaign));
  const open = methodOf(campaign).adapts && !campaign.advanced?.kernel && !campaign.outputs[output].model;
  return open && direct && explored >= SMOOTH.sections && hasNeared(scales[output]);
}

export function trainProcesses(job: TrainingJob, dynamics: Form[]): Process[] {
  const subset = subsetOf(job);
  return recipesFor(
    job.campaign,
    job.scales,
    dynamics,
    job.oldest,
    longestScales(job.campaign, job.examples),
  ).map((recipe, i) => trainProcess(job, recipe, subset, job.previous?.[i]));
}

/** With the drift of each output that has one: its rest at the safe point at the greatest age, less that at the first sample. */
function withDrifts(
  { campaign, scales, oldest, disturbances }: TrainingJob,
  findings: Findings,
  beliefs: Belief[],
): Findings {
  if (!findings.outputs.some(({ drifts }) => drifts)) return findings;
  const outputs = scales.map(({ mean }) => ({ rest: mean }));
  const predictor = new Predictor(
    { inputs: givenOf(campaign), outputs, processes: [], settlingSamples: slowestOf(findings) },
    beliefs,
  );
  const [then, now] = [0, oldest - 1].map((time) => {
    predictor.clock = () => time;
    return predictor.rests([[...safePoint(campaign), ...disturbances]])[0].slice(outputPlace(campaign));
  });
  return {
    ...findings,
    outputs: findings.outputs.map((found, j) => {
      const drift = now[j] - then[j];
      return found.drifts && Math.abs(drift) > NOTICEABLE * scales[j].size ? { ...found, drift } : found;
    }),
  };
}

/** A plan's cost goes with the square of the points, so where sections are short there are fewer. */
function budgetFor({ campaign, findings, realTime }: TrainingJob, dynamics: Dependence[]): number {
  const { advanced, sectionSamples, samplePeriodMs } = timed(campaign, findings);
  if (advanced?.pointBudget) return advanced.pointBudget;
  if (!methodOf(campaign).looksAhead) return DEFAULT_POINT_BUDGET;
  const fedBack = dynamics.some(({ lags }) => readsOutputs(lags, outputPlace(campaign)));
  const share = realTime ? Math.sqrt((sectionSamples * samplePeriodMs) / AMPLE_SECTION_MS) : 1;
  return Math.round(clamp(share, 0.5, 1) * BUDGETS[fedBack ? 'fedBack' : 'direct']);
}

function requireSome(examples: Example[]): Example[] {
  if (examples.length > 0) return examples;
  throw new InputError(
    'No sample can be learned from, because the clock slipped at or just before every one. ' +
      'The bench or the computer is too slow for the sample period: raise "samplePeriodMs".',
  );
}

/** `use` may work with the new beliefs, which last no longer than that call. */
export function retrain<More>(
  given: TrainingJob,
  use?: (beliefs: Belief[], findings: Findings) => More,
): Retrained & { more?: More } {
  // Spikes are mended in the rows, and those of the history change only by its records.
  const job = withOwnRows(given);
  const { campaign } = job;
  const inputCount = outputPlace(campaign);
  requireSome(job.examples);

  const cleaner = new Cleaner(job);
  const { spikes } = cleaner;
  cleaner.mendLatest();
  const look = job.look || !job.findings ? lookAt(job, (sensor) => cleaner.mend(sensor)) : undefined;
  const dynamics = (look?.findings ?? job.findings!).outputs;
  const memory = reachOf(dynamics.map(({ lags }) => lags));
  const isSpike = ({ time }: Example) => spikes.some((spike) => spike.time === time);
  job.examples = requireSome(
    job.examples.filter((one) => isSteady(one, memory) && isNews(one, dynamics) && !isSpike(one)),
  );
  const processes = trainProcesses(job, dynamics);
  const distrust = distrustIn(job, processes);
  if (distrust) {
    const again = retrain(withoutSource(given, distrust.source), use);
    return { ...again, notes: [...distrust.notes, ...again.notes] };
  }
  const surplus = job.examples.length - budgetFor(job, dynamics);
  const redundant = surplus > 0 ? mostRedundant(job.examples, processes, surplus) : new Set<Example>();
  const dropped = job.examples.filter((example) => redundant.has(example)).map(({ index }) => index);
  const examples = job.examples.filter((example) => !redundant.has(example));
  const beliefs = processes.map((process) => beliefFrom({ ...process, ...dataFor(process, examples) }));
  try {
    const findings = look && withDrifts(job, look.findings, beliefs);
    const notes: JournalRecord[] = spikes.length > 0 ? [asideRecord(spikes, inputCount)] : [];
    if (findings)
      notes.push(
        { type: 'findings', ...findings },
        ...remarksOn(job, findings).map((remark) => ({ type: 'event' as const, t: job.seconds, ...remark })),
      );
    notes.push({ type: 'hyperparameters', processes, dropped: dropped.length > 0 ? dropped : undefined });
    return {
      notes,
      learned: examples.map(({ index }) => index),
      factors: beliefs.map(({ gp }) => gp.factorRows()),
      linearModels: look?.linearModels,
      more: use?.(beliefs, findings ?? job.findings!),
    };
  } finally {
    for (const { gp } of beliefs) gp.free();
  }
}
