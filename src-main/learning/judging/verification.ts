// Judges a model by a verification's samples, none of which it has seen.
import type { Extent } from '../../../shared/formats/extent.ts';
import { excess } from '../../../shared/rig/limits.ts';
import { safePoint, type Campaign } from '../../../shared/settings/campaign.ts';
import { CycleProgress } from '../../../shared/figures/cycle-progress.ts';
import { isComplete, leastCycleSamples, rangesOf, rowsIn } from '../../../shared/figures/cycle.ts';
import { crossingInWords } from '../../../shared/figures/verdict.ts';
import { extentText } from '../../../shared/wording/covers.ts';
import { counted } from '../../../shared/wording/format.ts';
import type { Cycle, JournalRecord, Sample, SectionKind } from '../../../shared/formats/journal.ts';
import { type Model, termsIn, hasHiddenStates } from '../../../shared/formats/model.ts';
import type { Check, Crossing } from '../../../shared/formats/validation.ts';
import { rangesText } from '../../../shared/wording/verdict.ts';
import { percent } from '../../../shared/wording/words.ts';
import { outputPlace, rowOf, type Row } from '../../../shared/rig/channels.ts';
import { Predictor, LONGEST_WARM_UP } from '../../model/predictor.ts';
import { isTime, memoryOf } from '../../model/regressors.ts';
import { seenOf } from '../../model/regions.ts';
import { extentOf, quantile, range } from '../../numerics/vectors.ts';
import type { History } from '../online/history.ts';
import { Matching } from './matching.ts';
import { exploredOf, motionOf } from './motion.ts';
import type { Stretch } from '../samples/spans.ts';
import { validate } from './validate.ts';

/** A cycle is narrow if it covers less than this share of what the campaign explored of an input. */
const NARROW = 0.5;
const FEW = 100;
/** On another unit, the model that plans the cycle is trained anew when its samples have grown by this factor. */
const GROWTH = 1.5;
/** A spike stands out by so many deviations from the median of so many residuals on either side. */
const SPIKE = { deviations: 6, reach: 3 };

/** A pause or a reference move must not water the error down. Their readings still count against the limits. */
const UNSCORED: (SectionKind | undefined)[] = ['pause', 'reference'];

/** Follows a verification's records. */
export class Verification {
  /** Where its sections have ended. */
  readonly ends: number[][] = [];
  /** Every sample since the cycle began is in one. A slip of the clock begins a new one. */
  private readonly stretches: (Stretch & { scored: boolean })[] = [];
  private readonly progress: CycleProgress;
  /** The rest, and every sample since. */
  private rows: Row[] = [];
  /** The samples in which an output or a disturbance had no value. */
  private readonly unread = new Set<number>();
  private samples = 0;
  private time = '';
  private trainAt = 0;
  private readonly matching: Matching;

  constructor(
    private readonly campaign: Campaign,
    readonly cycle: Cycle,
  ) {
    this.progress = new CycleProgress(campaign, cycle);
    this.matching = new Matching(campaign, cycle.foreign?.links);
  }

  /** The cycle's rows that are begun or passed over. */
  get reached(): number {
    return this.progress.reached;
  }

  /** Another unit's model, resting at this bench's safe point. */
  get foreignModel(): Model | undefined {
    const { model } = this.cycle.foreign ?? {};
    if (!model) return undefined;
    const safe = this.matching.toModel(Object.assign([...this.rows[0]], safePoint(this.campaign)));
    const inputs = model.inputs.map((input, i) => ({ ...input, safe: safe[i] }));
    return { ...model, inputs, samplePeriodMs: this.campaign.samplePeriodMs };
  }

  /** Whether a training is to start now. No exploring section calls for one while a cycle runs on another unit. */
  claimsTraining(): boolean {
    if (!this.cycle.foreign || this.samples < this.trainAt) return false;
    this.trainAt = GROWTH * this.samples;
    return true;
  }

  take(record: JournalRecord): void {
    this.progress.take(record);
    if (record.type === 'start') this.time = record.time;
    if (record.type === 'start' || record.type === 'settling') this.rows = [rowOf(record)];
    else if (record.type === 'section' && record.kind === 'verify')
      this.ends.push(record.inputs[record.inputs.length - 1]);
    else if (record.type === 'sample') this.takeSample(record);
  }

  /** `history` is that of this unit's samples. `ageOfRow` is given if the rig has cooled since. */
  check(model: Model, history: History, ageOfRow?: (row: number) => number): Check {
    const { campaign, cycle, reached, unread, matching } = this;
    const { ran, coverage, source, foreign } = this.progress;
    const isRead = ({ firstRow, rows }: Stretch) => rows.some((_, k) => !unread.has(firstRow + k));
    if (!this.stretches.some((stretch) => stretch.scored && isRead(stretch)))
      throw new Error(foreign ? 'The run ended before its cycle.' : 'No sample was taken.');
    const warmup = hasHiddenStates(model) ? LONGEST_WARM_UP : Math.max(1, memoryOf(termsIn(model)));
    const stretches = this.stretches.map(({ firstRow, rows, scored }) => ({
      scored,
      unread,
      firstRow: firstRow - warmup,
      rows: [...range(warmup).map((k) => this.rows[Math.max(0, firstRow + 1 - warmup + k)]), ...rows].map(
        (row) => matching.toModel(row),
      ),
    }));
    const spiky = matching.byModelOutput((j) => history.aside[j].size > 0);
    const spikes = withoutSpikes(model, spiky, stretches, warmup);
    const scored = stretches.filter(({ scored }) => scored);
    const targets = matching.byModelOutput(
      (j, factor) => factor * (campaign.outputs[j].targetRmse ?? Infinity),
    );
    const { outputs, warnings, ...validation } = validate(model, scored, source, warmup, undefined, {
      ageOfRow,
      targets,
    });
    const explored = foreign ? this.knownTo(model) : exploredOf(history);
    const driven = campaign.inputs.map((_, i) => extentOf(this.judged.map((row) => row[i])));
    const covered = campaign.inputs.map(({ name, unit }, i) => ({
      name,
      unit,
      driven: driven[i],
      known: explored[i],
    }));
    const crossings = this.crossingsIn(
      stretches.flatMap(({ rows }) => rows.slice(warmup).map((row) => matching.toBench(row))),
    );
    const complete = isComplete({ wanted: cycle.samples, reached });
    const skipped = cycle.profile ? rangesOf(range(reached).map((row) => !ran.has(row))) : [];
    const left = `${percent(rowsIn(skipped) / cycle.samples, 2)} of the profile was not run, and the verdict says nothing of that`;
    return {
      ...validation,
      on: 'bench',
      time: this.time,
      outputs: matching
        .scoresOnBench(outputs)
        .map((scores, j) => ({ ...scores, targetRmse: campaign.outputs[j].targetRmse })),
      ...(!complete && { cutShort: true }),
      ...(cycle.profile && { skipped }),
      coverage: {
        ...coverage,
        least: leastCycleSamples(campaign, history.findings),
        motion: motionOf([...ran.values()], explored),
      },
      crossings,
      ...(foreign && { foreign: { ...foreign, covered } }),
      warnings: [
        ...(skipped.length > 0 ? [`${left}: ${rangesText(skipped, campaign.samplePeriodMs)}.`] : []),
        ...(cycle.profile || !complete ? [] : this.narrowness(driven, explored)),
        ...(validation.scoredRows < FEW
          ? [`With only ${counted(validation.scoredRows, 'sample')}, these figures are rough.`]
          : []),
        ...crossings.map((crossing) => `${crossingInWords(crossing)}.`),
        ...drifting(model, ageOfRow !== undefined),
        ...spikes,
        ...(unread.size > 0
          ? [`Not scored, since a value was missing: ${counted(unread.size, 'sample')}.`]
          : []),
        ...warnings,
      ],
    };
  }

  private takeSample(sample: Sample): void {
    const [row, { gap, missing }] = [rowOf(sample), sample];
    this.rows.push(row);
    const firstRow = this.samples++;
    if (!this.progress.begun) return;
    if (missing?.length) this.unread.add(firstRow);
    const last = this.stretches.at(-1);
    const scored = !UNSCORED.includes(this.progress.section?.kind);
    if (last?.scored === scored && !gap) last.rows.push(row);
    else this.stretches.push({ firstRow, rows: [row], scored });
  }

  /** The samples since the cycle began. */
  private get judged(): Row[] {
    return this.stretches.flatMap(({ rows }) => rows);
  }

  /** By input: what the data of another unit's model cover. */
  private knownTo(model: Model): Extent[] {
    return this.campaign.inputs.map((input, i) => {
      const seen = seenOf(model, this.matching.placeOf(i));
      if (!seen) return { min: input.min, max: input.max };
      return { min: this.matching.levelAt(i, seen.min), max: this.matching.levelAt(i, seen.max) };
    });
  }

  /** `cleaned` has the same samples, with stand-ins for the spikes. A stand-in is no reading, so it crosses nothing. */
  private crossingsIn(cleaned: Row[]): Crossing[] {
    const [{ outputs }, { judged }] = [this.campaign, this];
    return outputs.flatMap((output, j) => {
      const beyond = (row: Row) => excess(output, row[outputPlace(this.campaign, j)]) > 0;
      const { length } = cleaned.filter((row, k) => beyond(row) && beyond(judged[k]));
      return length > 0 ? { name: output.name, samples: length } : [];
    });
  }

  private narrowness(allDriven: Extent[], allExplored: Extent[]): string[] {
    const whose = this.cycle.foreign ? "the model's data" : 'the campaign';
    return this.campaign.inputs.flatMap(({ name, unit }, i) => {
      const [driven, explored] = [allDriven[i], allExplored[i]];
      return driven.max - driven.min < NARROW * (explored.max - explored.min)
        ? `The cycle moved ${name} only from ${extentText(driven, unit)}, where ${whose} went from ${extentText(explored, unit)}.`
        : [];
    });
  }
}

const drifting = ({ outputs, processes }: Model, cooled: boolean): string[] =>
  outputs.flatMap(({ name }, j) =>
    processes.some(({ output, terms }) => output === j && terms.some(isTime))
      ? `${name} drifted during the campaign, and the model holds for the rig as it was at the end. ` +
        (cooled
          ? 'The rig had gone back along that drift, and the model was judged as it follows it. An export does not follow it.'
          : 'A rig that has cooled or aged since reads otherwise.')
      : [],
  );

/**
 * Gives stand-ins to the spikes of those sensors that have spiked in the campaign too, and says so. Of any other, a
 * sudden error is the model's.
 */
function withoutSpikes(
  model: Model,
  spiky: boolean[],
  stretches: { rows: Row[] }[],
  warmup: number,
): string[] {
  if (!spiky.includes(true)) return [];
  const { length } = model.inputs;
  const counts = spiky.map(() => 0);
  const predictor = new Predictor(model);
  for (const { rows } of stretches) {
    const scored = rows.slice(warmup);
    const { mean, sd } = predictor.simulate(
      scored.map((row) => row.slice(0, length)),
      rows.slice(0, warmup),
    );
    for (const j of range(spiky.length).filter((j) => spiky[j])) {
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
