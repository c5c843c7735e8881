import type { Campaign } from '../../shared/campaign.ts';
import type { JournalRecord } from '../../shared/journal.ts';
import { predicting, type Belief } from '../model/belief.ts';
import { Gp } from '../model/gp.ts';
import { clamp, range } from '../numerics/vectors.ts';
import { History, type Example } from './history.ts';
import { Reference } from './reference.ts';
import { dataFor, finalProcesses, jobFor, type Retrained, type TrainingJob } from './retraining.ts';

export type Trainer = (job: TrainingJob) => Promise<Retrained>;

/** For this many sections the hyperparameters are young, and are trained every other section. */
const YOUTH = 20;
/** Later, the sections between trainings grow with the campaign, within these bounds. */
const INTERVALS = [10, 30] as const;

interface Training {
  /** The indices of the job's examples, and how many examples there were by then. */
  active: number[];
  known: number;
  result: Promise<Retrained>;
  settled: boolean;
  /** On a step clock the result is taken at this section and no other, so that runs repeat exactly. */
  due: number;
}

/** Keeps the beliefs up with the journal: by block updates for new samples, and now and then by retraining. */
export class Learner {
  readonly history: History;
  beliefs: Belief[] = [];
  references: Reference[] = [];
  private notes: JournalRecord[] = [];
  private learned = 0;
  private training?: Training;
  private nextTraining = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly trainer: Trainer,
  ) {
    this.history = new History(campaign);
  }

  /** Takes in new records, at O(n²) a sample. */
  observe(records: JournalRecord[]): void {
    for (const record of records) this.history.take(record);
    const fresh = this.history.examples.slice(this.learned);
    if (this.beliefs.length === 0 || fresh.length === 0) return;
    this.learn(fresh);
    const innovations = range(fresh.length).map((i) =>
      predicting(this.beliefs).map(({ process, gp }) =>
        gp.innovation(gp.size - fresh.length + i, process.priorMean),
      ),
    );
    this.notes.push({
      type: 'errors',
      errors: innovations.map((row) => row.map(({ error }) => error)),
      sd: innovations.map((row) => row.map(({ sd }) => sd)),
    });
  }

  /** Starts or takes in a training if it is time to. In real time it waits only for the very first. */
  async keepTrained(realTime: boolean): Promise<void> {
    const { explored } = this.history;
    if (!this.training && explored >= this.nextTraining) this.startTraining();
    const { training } = this;
    if (training && (this.beliefs.length === 0 || (realTime ? training.settled : explored >= training.due))) {
      this.adopt(await training.result, training);
      this.training = undefined;
    }
  }

  /** Trains on everything, for the model that the campaign leaves behind. */
  conclude(): void {
    if (this.history.examples.length > 0)
      this.notes.push({ type: 'hyperparameters', processes: finalProcesses(jobFor(this.history)) });
  }

  /** What has been learned since the last call, for the journal. */
  takeNotes(): JournalRecord[] {
    return this.notes.splice(0);
  }

  free(): void {
    for (const reference of this.references.splice(0)) reference.free();
    for (const { gp } of this.beliefs.splice(0)) gp.free();
  }

  private startTraining(): void {
    const { explored, active, examples } = this.history;
    const interval =
      this.campaign.advanced?.retrainEvery ??
      (explored < YOUTH ? 2 : clamp(Math.floor(explored / 25), ...INTERVALS));
    const training = {
      active,
      known: examples.length,
      result: this.trainer(jobFor(this.history)),
      settled: false,
      due: explored + Math.floor(0.7 * (interval - 1)),
    };
    const settle = () => (training.settled = true);
    training.result.then(settle, settle);
    this.training = training;
    this.nextTraining = explored + interval;
  }

  private adopt(
    { processes, factors, reference, referenceSolves, ...result }: Retrained,
    { active, known }: Training,
  ): void {
    const dropped = result.dropped.map((place) => active[place]);
    const note: JournalRecord = {
      type: 'hyperparameters',
      processes,
      dropped: dropped.length > 0 ? dropped : undefined,
    };
    this.history.take(note);
    this.notes.push(note);
    const examples = this.history.active.filter((i) => i < known).map((i) => this.history.examples[i]);
    this.free();
    this.beliefs = processes.map((process, i) => {
      const { points, targets } = dataFor(process, examples);
      return { process, gp: new Gp(process.kernel).add(points, targets, factors[i]) };
    });
    this.references = predicting(this.beliefs).map(
      (belief, o) => new Reference(belief, reference, referenceSolves[o]),
    );
    this.learn(this.history.examples.slice(known));
  }

  private learn(examples: Example[]): void {
    for (const { process, gp } of this.beliefs) {
      const { points, targets } = dataFor(process, examples);
      gp.add(points, targets);
    }
    this.learned = this.history.examples.length;
  }
}
