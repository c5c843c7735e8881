// Judges a model by a verification's samples, none of which it has seen.
import { excess, type Campaign } from '../../shared/settings/campaign.ts';
import { isComplete, rangesOf, rowsIn } from '../../shared/figures/cycle.ts';
import { counted, quantity } from '../../shared/wording/format.ts';
import type { Cycle, JournalRecord, Section } from '../../shared/formats/journal.ts';
import type { Model } from '../../shared/formats/model.ts';
import type { Check } from '../../shared/formats/validation.ts';
import { rangesText } from '../../shared/wording/verdict.ts';
import { percent } from '../../shared/wording/words.ts';
import { Predictor } from '../model/predictor.ts';
import { isTime, memoryOf, type Row } from '../model/regressors.ts';
import { extentOf, quantile, range } from '../numerics/vectors.ts';
import type { History } from './history.ts';
import { validate } from './validate.ts';

/** A cycle is narrow if it covers less than this share of what the campaign explored of an input. */
const NARROW = 0.5;
/** And it is no cycle if it covers less than this of every one. */
const STILL = 0.05;
const FEW = 100;
/** A spike stands out by so many deviations from the median of so many residuals on either side. */
const SPIKE = { deviations: 6, reach: 3 };

/** Follows a verification's records. */
export class Verification {
  /** The cycle's rows that are begun or passed over. */
  reached = 0;
  /** Where its sections have ended. */
  readonly ends: number[][] = [];
  /** A pause or a slip of the clock begins a new one. */
  private readonly stretches: { firstRow: number; rows: Row[] }[] = [];
  private readonly ran: boolean[];
  /** The rest, and every sample since. */
  private rows: Row[] = [];
  private section?: Section;
  private taken = 0;
  private samples = 0;
  private time = '';

  constructor(
    private readonly campaign: Campaign,
    readonly cycle: Cycle,
  ) {
    this.ran = range(cycle.samples).map(() => false);
  }

  take(record: JournalRecord): void {
    if (record.type === 'start') this.time = record.time;
    if (record.type === 'start' || record.type === 'settling')
      this.rows = [[...record.inputs, ...record.outputs]];
    else if (record.type === 'section') {
      [this.section, this.taken] = [record, 0];
      this.reached = record.plan?.cycleRows?.to ?? this.reached;
      if (record.kind === 'verify') this.ends.push(record.inputs[record.inputs.length - 1]);
    } else if (record.type === 'sample') {
      const { from = 0, to = 0 } = this.section?.plan?.cycleRows ?? {};
      // A way to the profile's next row comes before that row.
      const row = to - (this.section?.inputs.length ?? 0) + this.taken++;
      if (row >= from && row < to) this.ran[row] = true;
      this.takeRow([...record.inputs, ...record.outputs], record.gap === true);
    }
  }

  /** `history` is that of the samples that `model` was learned from. */
  check(model: Model, history: History): Check {
    const { campaign, cycle } = this;
    if (this.stretches.length === 0) throw new Error('No sample was taken.');
    const warmup = Math.max(1, memoryOf(model.processes.flatMap(({ terms }) => terms)));
    const stretches = this.stretches.map(({ firstRow, rows }) => ({
      firstRow: firstRow - warmup,
      rows: [
        ...range(warmup).map((k) => this.rows[Math.max(0, firstRow + 1 - warmup + k)]),
        ...rows.map((row) => [...row]),
      ],
    }));
    const spikes = withoutSpikes(model, history, stretches, warmup);
    const source = cycle.profile ? `the bench, with the profile ${cycle.profile.source}` : 'the bench';
    const { outputs, warnings, ...validation } = validate(model, stretches, source, warmup);
    const complete = isComplete({ wanted: cycle.samples, reached: this.reached });
    const spans = cycle.profile || !complete ? [] : this.spans(history);
    // Any model agrees with a rig that stands still.
    const cutShort = !complete || (spans.length > 0 && !spans.some(({ share }) => share >= STILL));
    const skipped = cycle.profile ? rangesOf(this.ran.slice(0, this.reached).map((ran) => !ran)) : [];
    const left = `${percent(rowsIn(skipped) / cycle.samples, 2)} of the profile was not run, and the verdict says nothing of that`;
    return {
      ...validation,
      on: 'bench',
      time: this.time,
      outputs: outputs.map((scores, j) => ({ ...scores, targetRmse: campaign.outputs[j].targetRmse })),
      ...(cutShort && { cutShort }),
      ...(cycle.profile && { skipped }),
      warnings: [
        ...(skipped.length > 0 ? [`${left}: ${rangesText(skipped, campaign.samplePeriodMs)}.`] : []),
        ...spans.flatMap(({ share, words }) => (share < NARROW ? words : [])),
        ...(validation.scoredRows < FEW
          ? [`With only ${counted(validation.scoredRows, 'sample')}, these figures are rough.`]
          : []),
        ...this.crossings(),
        ...drifting(model),
        ...spikes,
        ...warnings,
      ],
    };
  }

  private takeRow(row: Row, gap: boolean): void {
    const last = this.stretches.at(-1);
    // However long a pause is, it must not water the error down.
    if (this.section?.kind !== 'pause') {
      if (last && !gap && last.firstRow + last.rows.length === this.samples) last.rows.push(row);
      else this.stretches.push({ firstRow: this.samples, rows: [row] });
    }
    this.rows.push(row);
    this.samples++;
  }

  private crossings(): string[] {
    const { inputs, outputs } = this.campaign;
    return outputs.flatMap((output, j) => {
      const { length } = this.rows.filter((row) => excess(output, row[inputs.length + j]) > 0);
      return length > 0 ? `${output.name} was beyond its limit in ${counted(length, 'sample')}.` : [];
    });
  }

  /** By input: how much of the campaign's extent the samples cover, and both in words. */
  private spans({ examples }: History): { share: number; words: string }[] {
    return this.campaign.inputs.map(({ name, unit }, i) => {
      const [driven, explored] = [
        this.rows.map((row) => row[i]),
        examples.map(({ rows, k }) => rows[k][i]),
      ].map(extentOf);
      const text = ({ min, max }: typeof driven) =>
        `${quantity(min, undefined, 3)} to ${quantity(max, unit, 3)}`;
      return {
        share: (driven.max - driven.min) / (explored.max - explored.min),
        words: `The cycle moved ${name} only from ${text(driven)}, where the campaign went from ${text(explored)}.`,
      };
    });
  }
}

const drifting = ({ outputs, processes }: Model): string[] =>
  outputs.flatMap(({ name }, j) =>
    processes.some(({ output, terms }) => output === j && terms.some(isTime))
      ? `${name} drifted during the campaign, and the model holds for the rig as it was at the end. A rig that has cooled or aged since reads otherwise.`
      : [],
  );

/**
 * Gives stand-ins to the spikes of those sensors that have spiked in the campaign too, and says so. Of any other, a
 * sudden error is the model's.
 */
function withoutSpikes(
  model: Model,
  { aside }: History,
  stretches: { rows: Row[] }[],
  warmup: number,
): string[] {
  if (aside.every(({ size }) => size === 0)) return [];
  const { length } = model.inputs;
  const counts = aside.map(() => 0);
  const predictor = new Predictor(model);
  for (const { rows } of stretches) {
    const scored = rows.slice(warmup);
    const { mean, sd } = predictor.simulate(
      scored.map((row) => row.slice(0, length)),
      rows.slice(0, warmup),
    );
    for (const j of range(aside.length).filter((j) => aside[j].size > 0)) {
      const errors = scored.map((row, k) => row[length + j] - mean[k][j]);
      errors.forEach((error, k) => {
        const usual = quantile(errors.slice(Math.max(0, k - SPIKE.reach), k + SPIKE.reach + 1), 0.5);
        if (!(Math.abs(error - usual) > SPIKE.deviations * sd[k][j])) return;
        scored[k][length + j] = mean[k][j] + usual;
        counts[j]++;
      });
    }
  }
  predictor.free();
  return model.outputs.flatMap(({ name }, j) =>
    counts[j] > 0
      ? `Set aside as spikes, as in the campaign: ${counted(counts[j], 'reading')} of ${name}.`
      : [],
  );
}
