import { violates, type Campaign } from '../../shared/campaign.ts';
import type { JournalRecord, Sample, SectionKind } from '../../shared/journal.ts';
import type { Process, Term } from '../../shared/model.ts';
import { memoryOf, pointAt, termsFor, type Point, type Row } from '../model/regressors.ts';

/** A sample as the models learn it. */
export interface Example {
  /** Its place among all of the journal's samples; −1 for earlier data. */
  sample: number;
  point: Point;
  outputs: number[];
  initial: boolean;
  violation: boolean;
}

/** An exploring section, with the rows that came before it. */
export interface PastSection {
  recent: Row[];
  move: number[][];
}

export function termsOf({ inputs, outputs, method }: Campaign): Term[] {
  return termsFor(
    [...inputs, ...outputs].map(({ lags }) => lags ?? []),
    method === 'lookahead',
  );
}

export const hasFeedback = ({ outputs }: Campaign): boolean => outputs.some(({ lags }) => lags?.length);

/** What the models need to know of a journal. Regressors are built from the inputs as applied. */
export class History {
  readonly terms: Term[];
  readonly memory: number;
  readonly examples: Example[] = [];
  /** The latest rows, enough for the next sample's regressors. */
  recent: Row[] = [];
  /** Where sections have started from without a violation in force. */
  readonly waypoints: number[][] = [];
  readonly sections: PastSection[] = [];
  processes?: Process[];
  samples = 0;

  private readonly dropped = new Set<number>();
  private kind: SectionKind = 'initial';
  private last?: Sample;
  private heldFor = 0;
  /** Samples to come whose regressors would reach across a slip of the clock. */
  private unsteady = 0;

  constructor(readonly campaign: Campaign) {
    this.terms = termsOf(campaign);
    this.memory = memoryOf(this.terms);
  }

  get explored(): number {
    return this.sections.length;
  }

  /** The indices of the examples that the point budget has kept. */
  get active(): number[] {
    return this.examples.flatMap((_, i) => (this.dropped.has(i) ? [] : i));
  }

  take(record: JournalRecord): void {
    if (record.type === 'sample') this.takeSample(record);
    else if (record.type === 'seed') for (const rows of record.windows) this.takeSeed(rows);
    else if (record.type === 'hyperparameters') {
      this.processes = record.processes;
      for (const i of record.dropped ?? []) this.dropped.add(i);
    } else if (record.type === 'doubt') {
      while ((this.examples.at(-1)?.sample ?? -Infinity) >= this.samples - record.samples) {
        this.examples.pop();
        this.dropped.delete(this.examples.length);
      }
    } else if (record.type === 'start') {
      // After a break the bench has rested; nothing from before it may pass for the previous sample.
      this.recent = [[...record.inputs, ...record.outputs]];
      this.unsteady = 0;
    } else if (record.type === 'section') {
      this.kind = record.kind;
      if (record.kind !== 'explore') return;
      this.sections.push({ recent: this.recent, move: record.inputs });
      if (this.last && !violates(this.campaign.outputs, this.last.outputs))
        this.waypoints.push(this.last.demand);
    }
  }

  private takeSeed(rows: Row[]): void {
    const outputs = rows[rows.length - 1].slice(this.campaign.inputs.length);
    const violation = violates(this.campaign.outputs, outputs);
    this.examples.push({
      sample: -1,
      point: pointAt(this.terms, rows, rows.length - 1),
      outputs,
      initial: false,
      violation,
    });
  }

  private takeSample(sample: Sample): void {
    this.samples++;
    this.last = sample;
    this.recent = [...this.recent, [...sample.inputs, ...sample.outputs]].slice(-this.memory - 2);
    this.heldFor = this.kind === 'hold' || this.kind === 'pause' ? this.heldFor + 1 : 0;
    this.unsteady = sample.gap ? this.memory : Math.max(0, this.unsteady - 1);
    const violation = violates(this.campaign.outputs, sample.outputs);
    // An hour's pause would otherwise fill the model with copies of one point.
    const repeated = this.heldFor > this.memory + (hasFeedback(this.campaign) ? 20 : 2);
    if (!violation && (repeated || this.unsteady > 0)) return;
    const point = pointAt(this.terms, this.recent, this.recent.length - 1);
    this.examples.push({
      sample: this.samples - 1,
      point,
      outputs: sample.outputs,
      initial: this.kind === 'initial',
      violation,
    });
  }
}

export function historyOf(campaign: Campaign, records: Iterable<JournalRecord>): History {
  const history = new History(campaign);
  for (const record of records) history.take(record);
  return history;
}
