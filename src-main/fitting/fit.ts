// A model from evenly spaced samples.
import { InputError } from '../../shared/errors.ts';
import type { FitRequest } from '../../shared/fitting.ts';
import type { Channel, Model } from '../../shared/model.ts';
import { deviation, mean, sum } from '../numerics/vectors.ts';
import { calibrated } from './calibration.ts';
import { learn, within, type Lesson } from './learn.ts';
import { scoresOf } from './scoring.ts';
import type { Steps } from './candidates.ts';
import { excerpt, extentOf, foldsOf, sizeOf, valuesOf, type Stretch } from './spans.ts';
import { reachFor } from './structures.ts';
import { validationWarnings } from './warnings.ts';

export interface FitJob extends Pick<FitRequest, 'feedback' | 'linearTerm'> {
  name: string;
  /** The files and their rows, in words. */
  source: string;
  samplePeriodMs?: number;
  inputs: Channel[];
  outputs: Channel[];
  /** Inputs, then outputs. */
  stretches: Stretch[];
  warnings: string[];
}

const FEWEST_ROWS = 20;
const SHORTEST_STRETCH = 5;
/** Rows that choose the structure, and rows of the final refit: time and memory stay bounded. */
const CHOOSING_ROWS = 6000;
const REFITTING_ROWS = 100_000;

/** The fewer the rows, the less of them a candidate can spare. */
const foldCount = (rows: number) => (rows > 3000 ? 3 : rows > 600 ? 4 : 6);

function prepared({ stretches, source, inputs, outputs }: FitJob) {
  const usable = stretches.filter(({ rows }) => rows.length >= SHORTEST_STRETCH);
  const total = sum(usable.map(({ rows }) => rows.length));
  if (total < FEWEST_ROWS)
    throw new InputError(
      `${source}: a fit needs at least ${FEWEST_ROWS} usable rows, and there are ${total}`,
    );
  const length = Math.min(total, 10 * extentOf(usable.map(({ rows }) => rows.length)).max);
  // The first rows of a stretch only serve as the past of those that follow.
  const spans = usable.map(({ rows }) => ({
    rows,
    from: Math.min(reachFor(length), Math.floor(rows.length / 4)),
    to: rows.length,
  }));
  const channels = [...inputs, ...outputs].map(({ name }, channel) => {
    const values = usable.flatMap(({ rows }) => rows.map((row) => row[channel]));
    const seen = extentOf(values);
    return { name, seen, mean: mean(values), deviation: seen.max > seen.min ? deviation(values) : 0 };
  });
  const still = channels.slice(0, inputs.length).filter((channel) => channel.deviation === 0);
  const flat =
    channels.find((_, i) => i >= inputs.length && new Set(valuesOf(spans, i)).size === 1) ??
    (still.length === inputs.length ? still[0] : undefined);
  if (flat) throw new InputError(`${source}: ${flat.name} is constant, so there is nothing to learn`);
  const warnings = still.map(({ name }) => `${name} is constant in these rows, so the model ignores it.`);
  if (usable.length < stretches.length)
    warnings.push(
      `Stretches of under ${SHORTEST_STRETCH} rows were left out: ${stretches.length - usable.length}.`,
    );
  if (total < 100) warnings.push(`With only ${total} rows, the model and its validation are rough.`);
  if (sizeOf(spans) > REFITTING_ROWS)
    warnings.push(`Of ${total} rows, about ${REFITTING_ROWS} were used, in pieces from all over the record.`);
  return { spans, length, channels, warnings };
}

export function* fit(job: FitJob): Steps<Model> {
  const { spans, length, channels, warnings } = prepared(job);
  const inputCount = job.inputs.length;
  const folds = foldsOf(excerpt(spans, CHOOSING_ROWS), foldCount(sizeOf(spans)));
  const lessons: Lesson[] = [];
  for (const [j, { name }] of job.outputs.entries()) {
    const task = {
      feedback: job.feedback,
      linearTerm: job.linearTerm,
      names: channels.map((channel) => channel.name),
      deviations: channels.map((channel) => channel.deviation),
      inputCount,
      channel: inputCount + j,
      seen: channels[inputCount + j].seen,
      folds,
    };
    const [from, to] = [j, j + 1].map((done) => (0.95 * done) / job.outputs.length);
    lessons.push(yield* within(learn(task, excerpt(spans, REFITTING_ROWS), length), from, to, `${name}: `));
  }
  yield { share: 0.95, doing: 'Calibrating the bands' };
  const frame: Model = {
    kind: 'tiptoe-model',
    format: 1,
    name: job.name,
    samplePeriodMs: job.samplePeriodMs,
    inputs: job.inputs.map((input, i) => ({ ...input, ...channels[i].seen })),
    outputs: job.outputs.map((output, j) => ({ ...output, rest: channels[inputCount + j].mean })),
    processes: [],
  };
  const { processes, traces, bandScales } = calibrated(frame, lessons, folds);
  const places = new Map<unknown, number>(job.stretches.map(({ rows, firstRow }) => [rows, firstRow]));
  traces.sort((a, b) => places.get(a.span.rows)! + a.span.from - places.get(b.span.rows)! - b.span.from);
  const validation = {
    source: `${job.source}: ${folds.length} parts held back in turn, before the final refit. They also chose the structure and the band's width`,
    ...scoresOf(frame, traces, ({ rows }) => places.get(rows)!),
    warnings: [] as string[],
  };
  const outputs = lessons.map(({ account, linear }, j) => ({
    ...account,
    linear,
    seen: channels[inputCount + j].seen,
    bandScale: bandScales[j],
  }));
  const model = {
    ...frame,
    processes,
    fit: { validation, warnings: [...job.warnings, ...warnings], outputs },
  };
  validation.warnings = validationWarnings(model, traces, validation.outputs);
  model.fit.warnings.push(...validation.warnings);
  return model;
}
