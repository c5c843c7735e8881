import { violates, type Limits } from '../rig/limits.ts';
import { campaignSchema, type Campaign, type Output } from '../settings/campaign.ts';
import { calmSamples, type Findings } from '../formats/findings.ts';
import {
  changesModel,
  type Ending,
  type JournalRecord,
  type Question,
  type RecordOf,
  type Sample,
  type Section,
} from '../formats/journal.ts';
import { MonitorOrder } from '../formats/monitors.ts';
import type { Stamp } from '../formats/stamp.ts';
import { safeStateOf, type SafeState } from '../wording/safe-state.ts';
import { learnsNothing } from './next-unit.ts';
import { onlyVerifies, Verifications, type VerificationFigures } from './verifications.ts';

/** One-step errors are summarised over this many of the latest samples. */
const RECENT = 250;
/** The alarms that a reading beyond a limit can raise. */
const LIMIT_ALARMS = ['unsafe-start', 'trip', 'tripped', 'retreat-failed'];
/** A sample counts as punctual within this many milliseconds of its time. */
export const PUNCTUAL_MS = 10;

/** The key figures of a journal. Plain data, so that it can be sent to a screen. */
export interface Figures extends VerificationFigures {
  startedAt?: string;
  /** Of the run that last changed the model: its version, and when it ended, or else began. */
  made?: Stamp;
  /** Of the latest run. Absent while running, and after a crash. */
  ending?: Ending;
  /** The same of the latest run that was no verification. */
  learningEnded?: Ending;
  /** What ended the latest run, if a fault did. */
  alarm?: RecordOf<'event'>;
  /** As of the latest run's safe sequence, or of a later time when the bench was made safe. */
  safeState?: SafeState;
  /** The latest run ended beyond a limit before it had left the start region. */
  unsafeStart?: boolean;
  /** By output: the limits under which the model was last trained. */
  learnedLimits?: Limits[];
  /** The operator moved the inputs. */
  manual?: true;
  /** Sections begun. */
  initial: number;
  explored: number;
  /** Those of them that were explored before the rig was said to have changed. */
  exploredBefore?: number;
  /** The sections that ran because none was safe enough. */
  fallbacks?: number;
  /** Whether the latest planned section is one of them. */
  fallingBack?: boolean;
  /** While a reference move is owed or under way, with the samples that wait for its answer. */
  question?: Question & { samples: number };
  samples: number;
  seconds: number;
  /** Over the exploring sections: the sum of their risks, and how many of them crossed a limit. */
  expectedViolations: number;
  seenViolations: number;
  /** Violations that began in any other section: a retreat, a hold, the way home, a verification. */
  otherViolations: number;
  /** By output; empty before the first sample. */
  highest: number[];
  lowest: number[];
  oneStepError: number[];
  /** By output: what it read when the rig, as it is now, was first armed. */
  began?: number[];
  /** By disturbance, then by monitor: what it has read. Null until it has had a value. */
  spans?: ({ min: number; max: number } | null)[];
  /** The samples in which an output or a disturbance had no value. */
  incomplete?: number;
  latePlans: number;
  /** By output: the readings that were set aside as spikes. */
  setAside: number[];
  findings?: Findings;
  /** While no checked route leads to the safe point: the bench's time, in seconds, at which the search is given up. */
  searchEnds?: number;
  /** Present on a real clock. */
  timing?: { samples: number; punctual: number; worstLateMs: number; slips: number };
}

export const violationCount = ({ seenViolations, otherViolations }: Figures): number =>
  seenViolations + otherViolations;

/** Whether the rig, as it is now, has not been taken beyond its start region. */
export const isStarting = ({ explored, exploredBefore = 0 }: Figures): boolean => explored === exploredBefore;

/** Whether a verification on another unit is still learning where that unit is safe. */
export const isBeforeCycle = ({ verifying, explored }: Figures): boolean =>
  explored < (verifying?.sectionsFirst ?? 0);

/** Whether the section ran because none was safe enough. */
export const isFallback = ({ kind, plan }: Section): boolean =>
  kind !== 'retreat' &&
  kind !== 'reference' &&
  (plan?.choice === 'least-risk' || plan?.choice === 'start-region');

/** Sums a journal up, record by record. */
export class Tally {
  readonly figures: Figures = {
    initial: 0,
    explored: 0,
    samples: 0,
    seconds: 0,
    expectedViolations: 0,
    seenViolations: 0,
    otherViolations: 0,
    highest: [],
    lowest: [],
    oneStepError: [],
    latePlans: 0,
    setAside: [],
  };
  readonly verifications = new Verifications(this.figures);
  /** With the limits that the latest run had. Those that were set afterwards neither make a violation nor undo one. */
  outputs: Output[];
  private section?: Section;
  /** The latest readings of the run under way. */
  private readings: number[] = [];
  /** Of the run under way, if its release left one. */
  private stamp?: Stamp;
  private lastUnsafe?: Section;
  /** How many readings have been within the limits since the last that was not. */
  private within = Infinity;
  /** The samples outside verifications. */
  private learned = 0;
  private readonly errors: number[][] = [];
  /** By output. A reading is named again when it gets a better stand-in. */
  private readonly aside: Set<number>[];
  private readonly monitors: MonitorOrder;

  constructor(
    public campaign: Campaign,
    records: Iterable<JournalRecord> = [],
  ) {
    this.outputs = campaign.outputs;
    this.monitors = new MonitorOrder(campaign.monitors);
    this.aside = campaign.outputs.map(() => new Set());
    this.figures.setAside = campaign.outputs.map(() => 0);
    for (const record of records) this.take(record);
  }

  take(record: JournalRecord): void {
    const { figures } = this;
    this.verifications.take(record, this.campaign);
    this.monitors.take(record);
    this.takeStamp(record);
    if (record.type === 'sample') this.takeSample(record);
    else if (record.type === 'section') this.takeSection(record);
    else if (record.type === 'start') this.takeStart(record);
    else if (record.type === 'end') {
      [figures.ending, figures.safeState] = [record, safeStateOf(record)];
      if (!onlyVerifies(figures)) figures.learningEnded = record;
    } else if (record.type === 'safe') figures.safeState = record.safeState;
    else if (record.type === 'event') {
      if (record.level === 'alarm') figures.alarm ??= record;
      if (LIMIT_ALARMS.includes(record.code) && !onlyVerifies(figures))
        figures.unsafeStart = isStarting(figures) && violates(this.campaign.outputs, this.readings);
    } else if (record.type === 'findings') figures.findings = record;
    else if (record.type === 'hyperparameters')
      figures.learnedLimits = this.outputs.map(({ min, max }) => ({ min, max }));
    else if (record.type === 'question')
      figures.question = { ...record, samples: this.learned - record.from };
    else if (record.type === 'answer' && !record.difference) figures.question = undefined;
    else if (record.type === 'aside') {
      for (const { sample, output } of record.readings) this.aside[output]?.add(sample);
      figures.setAside = this.aside.map(({ size }) => size);
    } else if (record.type === 'errors') {
      for (const row of record.errors) if (this.errors.push(row) > RECENT) this.errors.shift();
      figures.oneStepError = this.campaign.outputs.map((_, j) =>
        Math.sqrt(this.errors.reduce((total, row) => total + row[j] ** 2, 0) / this.errors.length),
      );
    }
  }

  private takeStamp(record: JournalRecord): void {
    const { figures, stamp } = this;
    if (record.type === 'start')
      this.stamp = record.version ? { version: record.version, time: record.time } : undefined;
    else if (changesModel(record, onlyVerifies(figures))) figures.made = stamp;
    else if (record.type === 'end' && stamp && figures.made === stamp)
      figures.made = { ...stamp, time: record.time };
  }

  private takeStart({ time, manual, cycle, rigChanged, outputs, settings }: RecordOf<'start'>): void {
    const { figures } = this;
    this.outputs = (campaignSchema.safeParse(settings).data ?? this.campaign).outputs;
    this.readings = [];
    figures.startedAt ??= time;
    if (rigChanged || figures.samples === 0) figures.began = outputs;
    if (manual) figures.manual = true;
    figures.ending = figures.safeState = figures.unsafeStart = figures.alarm = undefined;
    if (!learnsNothing(cycle)) figures.learningEnded = undefined;
    // The start region may have been widened since.
    if (figures.findings?.known === 'nothing' || rigChanged) figures.findings = undefined;
    if (rigChanged) [figures.initial, figures.exploredBefore] = [0, figures.explored];
    figures.question = figures.fallingBack = undefined;
    this.within = Infinity;
  }

  private takeSection(section: Section): void {
    this.section = section;
    if (section.kind === 'initial') this.figures.initial++;
    if (section.kind === 'hold' || section.late) this.figures.latePlans++;
    if (isFallback(section)) this.figures.fallbacks = (this.figures.fallbacks ?? 0) + 1;
    if (section.plan) this.figures.fallingBack = isFallback(section) || undefined;
    if (section.kind !== 'explore') return;
    this.figures.explored++;
    this.figures.expectedViolations += section.plan?.risk ?? 0;
  }

  private takeOthers(sample: Sample): void {
    const { figures } = this;
    if (sample.missing) figures.incomplete = (figures.incomplete ?? 0) + 1;
    const values = [...(sample.disturbances ?? []), ...this.monitors.valuesIn(sample)];
    if (values.length === 0) return;
    figures.spans = values.map((value, c) => {
      const span = figures.spans?.[c] ?? null;
      if (value === null) return span;
      return { min: Math.min(value, span?.min ?? value), max: Math.max(value, span?.max ?? value) };
    });
  }

  private takeSample(sample: Sample): void {
    const [{ figures }, { t, outputs, lateMs, gap }] = [this, sample];
    this.takeOthers(sample);
    figures.samples++;
    figures.seconds = t;
    if (!onlyVerifies(figures)) this.learned++;
    if (figures.question) figures.question.samples = this.learned - figures.question.from;
    figures.highest = outputs.map((value, j) => Math.max(value, figures.highest[j] ?? value));
    figures.lowest = outputs.map((value, j) => Math.min(value, figures.lowest[j] ?? value));
    this.readings = outputs;
    const beyond = violates(this.outputs, outputs);
    const kind = this.section?.kind;
    // A planned section that crosses a limit always counts. Elsewhere, a violation that comes and goes is one.
    const planned = kind === 'explore' || kind === 'verify';
    if (
      beyond &&
      (planned ? this.lastUnsafe !== this.section : this.within >= calmSamples(figures.findings))
    ) {
      this.lastUnsafe = this.section;
      figures[kind === 'explore' ? 'seenViolations' : 'otherViolations']++;
      if (figures.verifying && !isBeforeCycle(figures) && kind !== 'explore') figures.verifying.violations++;
    }
    this.within = beyond ? 0 : this.within + 1;
    if (lateMs === undefined) return;
    const timing = (figures.timing ??= { samples: 0, punctual: 0, worstLateMs: 0, slips: 0 });
    timing.samples++;
    timing.punctual += Number(lateMs <= PUNCTUAL_MS);
    timing.worstLateMs = Math.max(timing.worstLateMs, lateMs);
    timing.slips += Number(gap === true);
  }
}
