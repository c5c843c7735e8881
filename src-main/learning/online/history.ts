import { excess, violates } from '../../../shared/rig/limits.ts';
import { safePoint, typedLagsOf, type Campaign } from '../../../shared/settings/campaign.ts';
import { learnsNothing } from '../../../shared/figures/next-unit.ts';
import type { Findings } from '../../../shared/formats/findings.ts';
import type { JournalRecord, RecordOf, Sample, Section } from '../../../shared/formats/journal.ts';
import type { Model, Process } from '../../../shared/formats/model.ts';
import { disturbancesIn, outputPlace, rowOf, type Row } from '../../../shared/rig/channels.ts';
import { positionAfter, type Position, samePoint, type Move } from '../../../shared/rig/space.ts';
import { isFresh } from '../samples/held.ts';
import type { Place } from '../samples/spans.ts';
import { mend } from '../samples/spikes.ts';
import { type Dependence, type Lags } from '../structure/dependence.ts';

/** A hold is learned for this many samples while the rig's memory is not known beforehand. */
const LONGEST_HOLD = 60;
/** What the planner and a replay remember, in examples. */
export const WORKING_MEMORY = 16_000;
const BLOCK = 500;
const LATEST_BLOCKS = 5;
/** Fisher's criterion sums over so many. */
const KEPT_SECTIONS = 250;

/** A sample as the models learn it. Its time is its place among the journal's samples; −1 for earlier data. */
export interface Example extends Place {
  /** Its place among the examples. */
  index: number;
  /** As they were read. */
  outputs: number[];
  initial: boolean;
  violation: boolean;
  /** How many samples before it followed one another without a slip of the clock. */
  steady: number;
  /** By output: how much nearer to a limit it read than its plan predicted, in the model's own deviations. */
  surprise?: number[];
  /** Of earlier data: the places in its rows that hold only a stand-in. */
  lacks?: number[];
  /** Of earlier data: where they are from. */
  source?: string;
}

/** An exploring section, with the rows that came before it. */
export interface PastSection {
  recent: Row[];
  move: number[][];
}

export const reachOf = (lags: readonly Lags[]): number => Math.max(0, ...lags.flat(2));

/** Whether an example's regressors are what they seem, when they reach `memory` samples back. */
export const isSteady = ({ steady, violation }: Example, memory: number): boolean =>
  violation || steady >= memory;

/** Whether any of an example's readings is more than a held copy. */
export const isNews = (example: Example, outputs: readonly Pick<Dependence, 'heldFor'>[]): boolean =>
  outputs.some(({ heldFor }, j) =>
    isFresh(example, example.rows[example.k].length - outputs.length + j, heldFor),
  );

/** The one reader of a journal's samples, with spikes mended and doubted samples left out. Regressors are built from the inputs as applied. */
export class History {
  examples: Example[] = [];
  /** Where sections have started from, of the places that can be held, without a violation in force. */
  readonly waypoints: number[][] = [];
  /** The latest exploring sections, and the time of every one's first sample. */
  readonly sections: PastSection[] = [];
  readonly sectionTimes: number[] = [];
  /** By output: the times of the readings that are set aside as spikes. */
  readonly aside: Set<number>[];
  processes?: Process[];
  findings?: Findings;
  /** The final model, while no sample that is believed has followed it. */
  final?: Model;
  /** The model of another unit. It is still one after the rig has changed. */
  hint?: Model;
  last?: Sample;
  /** Those of verifications are not counted: nothing about a model depends on them. */
  samples = 0;
  verifying = false;
  /** Whether the latest stretch is on a real clock. */
  realTime = false;

  /** Where the latest demand has left the inputs. */
  position: Position;
  /** How many retreats have run in a row. */
  retreats = 0;
  /** See `Place`. */
  cooled = 0;
  /** The rows since the bench was last armed, beginning with its rest. */
  stretch: Row[] = [];

  /** The time of the stretch's first sample, and the greatest age before that. */
  private firstTime = 0;
  private oldestBefore = 0;
  /** While a question is open: the time from which no sample is believed. */
  private doubtedFrom?: number;
  private readonly typed?: Lags;
  private readonly dropped = new Set<number>();
  private section: Pick<Section, 'kind' | 'inputs' | 'plan'> = { kind: 'initial', inputs: [] };
  /** Samples of the section so far, of an unbroken hold, and since a slip. */
  private taken = 0;
  private heldFor = 0;
  private steady = Infinity;

  /** How many examples there have been. */
  private count = 0;
  /** Of every so many blocks of samples, one is remembered. */
  private stride = 1;

  /**
   * Beyond `most` examples, those that the point budget has dropped are forgotten, but for the latest and for blocks from
   * all over the run. A history that lives long then takes little memory.
   */
  constructor(
    readonly campaign: Campaign,
    private readonly most = Infinity,
  ) {
    this.typed = typedLagsOf(campaign);
    this.position = { at: safePoint(campaign) };
    this.aside = campaign.outputs.map(() => new Set());
  }

  get explored(): number {
    return this.sectionTimes.length;
  }

  /** How many samples back the regressors reach. */
  get memory(): number {
    return reachOf([this.typed ?? [], ...(this.findings?.outputs.map(({ lags }) => lags) ?? [])]);
  }

  /** How far the rig has drifted by the next sample, in samples. */
  get age(): number {
    return this.samples - this.cooled;
  }

  /** As of the latest sample that is learned. */
  get disturbances(): number[] {
    const last = this.examples.at(-1);
    return last ? disturbancesIn(this.campaign, last.rows[last.k]) : [];
  }

  get oldest(): number {
    return Math.max(this.oldestBefore, this.age);
  }

  /** The examples, without those that an open question is about. */
  get believed(): Example[] {
    const { examples, doubtedFrom } = this;
    return doubtedFrom === undefined ? examples : examples.filter(({ time }) => time < doubtedFrom);
  }

  /** The latest rows, enough for the next sample's regressors. */
  get recent(): Row[] {
    return this.stretch.slice(-this.memory - 2);
  }

  /** The examples that a model may learn. */
  get sound(): Example[] {
    const { memory, findings, aside } = this;
    return this.believed.filter(
      (one) =>
        isSteady(one, memory) &&
        (!findings || isNews(one, findings.outputs)) &&
        !aside.some((times) => times.has(one.time)),
    );
  }

  /** Those of them that the point budget has kept. */
  get active(): Example[] {
    return this.sound.filter(({ index }) => !this.dropped.has(index));
  }

  /** What the bench would do if no section followed one that has brought it to `at`. Nothing for a hold. */
  wayOutFrom(at: number[]): Move {
    const { inputs, plan } = this.section;
    return plan?.wayOut && samePoint(inputs[inputs.length - 1], at) ? plan.wayOut.inputs : [];
  }

  /** Of the stretch. */
  timeOfRow(k: number): number {
    return this.firstTime + k - 1;
  }

  rowOfTime(time: number): number {
    return time - this.firstTime + 1;
  }

  take(record: JournalRecord): void {
    if (record.type === 'sample') this.takeSample(record);
    else if (record.type === 'seed') this.takeSeed(record);
    else if (record.type === 'distrust') this.distrust(record.source);
    else if (record.type === 'hint') this.hint = record.model;
    else if (record.type === 'aside') record.readings.forEach((reading) => this.setAside(reading));
    else if (record.type === 'findings') this.findings = record;
    else if (record.type === 'model') this.final = record.model;
    else if (record.type === 'hyperparameters') {
      this.processes = record.processes;
      for (const i of record.dropped ?? []) this.dropped.add(i);
      this.forget();
    } else if (record.type === 'doubt' && !this.verifying) this.discardFrom(this.samples - record.samples);
    else if (record.type === 'question' && !this.verifying) this.doubtedFrom = record.from;
    else if (record.type === 'answer' && !this.verifying && !record.difference) this.believe(record.cooled);
    else if (record.type === 'start' || record.type === 'settling') {
      if (record.type === 'start') this.takeStart(record);
      // After a break the bench has rested; nothing from before it may pass for the previous sample.
      this.stretch = [rowOf(record)];
      this.steady = Infinity;
    } else if (record.type === 'section') {
      const passing = this.section.plan?.wayOut;
      [this.section, this.taken] = [record, 0];
      if (record.kind !== 'hold') this.retreats = record.kind === 'retreat' ? this.retreats + 1 : 0;
      if (record.kind !== 'explore') return;
      this.sectionTimes.push(this.samples);
      if (this.sections.push({ recent: this.recent, move: record.inputs }) > KEPT_SECTIONS)
        this.sections.shift();
      if (this.last && !passing && !violates(this.campaign.outputs, this.last.outputs))
        this.waypoints.push(this.last.demand);
    }
  }

  private takeStart({ clock, cycle, rigChanged }: RecordOf<'start'>): void {
    // A question that a crash has left open was never answered.
    this.discardFrom(this.doubtedFrom ?? Infinity);
    this.position = { at: safePoint(this.campaign) };
    this.section = { kind: 'initial', inputs: [] };
    [this.realTime, this.verifying] = [clock === 'real', learnsNothing(cycle)];
    [this.firstTime, this.oldestBefore, this.doubtedFrom] = [this.samples, this.oldest, undefined];
    if (!rigChanged) return;
    this.examples = [];
    this.processes = this.findings = this.final = this.last = undefined;
    for (const list of [this.waypoints, this.sections, this.sectionTimes]) list.length = 0;
    for (const set of [this.dropped, ...this.aside]) set.clear();
    [this.cooled, this.oldestBefore] = [this.samples, 0];
  }

  private discardFrom(time: number): void {
    while ((this.examples.at(-1)?.time ?? -1) >= Math.max(0, time)) {
      this.examples.pop();
      this.dropped.delete(--this.count);
    }
  }

  private believe(cooled = this.cooled): void {
    [this.doubtedFrom, this.final, this.cooled] = [undefined, undefined, cooled];
    for (const example of this.examples) if (example.rows === this.stretch) example.cooled = cooled;
  }

  private forget(): void {
    if (this.examples.length <= this.most && this.stride === 1) return;
    const blocks = Math.ceil(this.samples / BLOCK);
    while ((blocks / this.stride) * BLOCK > this.most) this.stride *= 2;
    this.examples = this.examples.filter(({ index, time, initial }) => {
      const block = Math.floor(time / BLOCK);
      const remembered = time < 0 || initial || block % this.stride === 0 || block >= blocks - LATEST_BLOCKS;
      return remembered || !this.dropped.delete(index);
    });
  }

  private setAside({ sample, output, value }: RecordOf<'aside'>['readings'][number]): void {
    const example = this.examples.findLast(({ time }) => time === sample);
    if (example) mend({ ...example, channel: outputPlace(this.campaign, output), value });
    this.aside[output]?.add(sample);
  }

  private add(
    rows: Row[],
    { time, initial, steady, surprise }: Pick<Example, 'time' | 'initial' | 'steady' | 'surprise'>,
  ): void {
    const k = rows.length - 1;
    const outputs = rows[k].slice(outputPlace(this.campaign));
    const violation = violates(this.campaign.outputs, outputs);
    // Spelt out, as the rows are joined without a spread: either would take several times the memory.
    const [index, { cooled }] = [this.count++, this];
    this.examples.push({ index, rows, k, time, cooled, outputs, initial, violation, steady, surprise });
  }

  private takeSeed({ source, windows, missing }: RecordOf<'seed'>): void {
    const { campaign } = this;
    const lacks = campaign.outputs.flatMap(({ name }, j) =>
      missing?.includes(name) ? outputPlace(campaign, j) : [],
    );
    for (const rows of windows) {
      this.add(rows, { time: -1, initial: false, steady: rows.length - 1 });
      this.examples.at(-1)!.source = source;
      if (missing) this.examples.at(-1)!.lacks = lacks;
    }
  }

  /** The samples that the point budget dropped may have been redundant only beside these. */
  private distrust(source: string): void {
    this.examples = this.examples.filter((example) => example.source !== source);
    this.dropped.clear();
  }

  private takeSample(sample: Sample): void {
    const { typed, campaign } = this;
    const { kind, plan } = this.section;
    this.stretch.push(rowOf(sample));
    this.position = positionAfter(this.position, [sample.demand]);
    if (this.verifying) return;
    const [time, k] = [this.samples++, this.taken++];
    const still = kind === 'manual' && sample.demand.every((value, i) => value === this.last?.demand[i]);
    this.last = sample;
    if (this.doubtedFrom === undefined) this.final = undefined;
    this.heldFor = kind === 'hold' || kind === 'pause' || still ? this.heldFor + 1 : 0;
    this.steady = sample.gap || sample.missing ? 0 : this.steady + 1;
    // Which samples are examples must not change with what is found: the journal names them by their places.
    const memory = typed ? reachOf([typed]) : 1;
    const feedback = campaign.outputs.some(({ lags }) => lags?.length);
    // An hour's pause would otherwise fill the model with copies of one point.
    const repeated = this.heldFor > (typed ? memory + (feedback ? 20 : 2) : LONGEST_HOLD);
    if (!violates(campaign.outputs, sample.outputs) && (repeated || sample.missing || this.steady < memory))
      return;
    const surprise =
      kind === 'reference'
        ? undefined
        : plan?.mean[k] &&
          campaign.outputs.map((output, j) => {
            const nearer = excess(output, sample.outputs[j]) - excess(output, plan.mean[k][j]);
            const place = { rows: this.stretch, k: this.stretch.length - 1 };
            const fresh = isFresh(place, outputPlace(campaign, j), this.findings?.outputs[j].heldFor);
            return (fresh && (nearer * (plan.widening?.[j] ?? 1)) / plan.sd[k][j]) || 0;
          });
    this.add(this.stretch, { time, initial: kind === 'initial', steady: this.steady, surprise });
  }
}

export function historyOf(campaign: Campaign, records: Iterable<JournalRecord>): History {
  const history = new History(campaign);
  for (const record of records) history.take(record);
  return history;
}
