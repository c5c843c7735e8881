import { usualPoint } from '../../../shared/api/description.ts';
import { RUNNING_THE_MODEL } from '../../../shared/api/fitting.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import type { Progress } from '../../../shared/basics/steps.ts';
import { type Model, termsIn, hasHiddenStates, processOf } from '../../../shared/formats/model.ts';
import type { Differences, Validation } from '../../../shared/formats/validation.ts';
import { played } from '../../model/play.ts';
import { memoryOf } from '../../model/regressors.ts';
import { Predictor } from '../../model/predictor.ts';
import { quantile } from '../../numerics/vectors.ts';
import { differencesOf } from './differences.ts';
import { scoresOf } from './scoring.ts';
import { valuesOf, type Stretch } from '../samples/spans.ts';
import { tracesOf, without, type Trace } from './traces.ts';
import { validationWarnings } from './warnings.ts';

/** The rows from which hidden states are estimated, unless a warm-up is given. */
const FOR_STATES = 20;

/** In samples, for a model that does not say. */
const USUAL_SETTLING = 50;

interface OnBench {
  /** Counts from the model's last sample. */
  ageOfRow?: (row: number) => number;
  /** By output. */
  targets?: (number | undefined)[];
}

function restOf(model: Model): number[] {
  const predictor = new Predictor(model);
  try {
    return predictor.rests([usualPoint(model.inputs)])[0];
  } finally {
    predictor.free();
  }
}

/** By output. An error does not matter while it is within both the model's own deviation and the target. */
function differencesIn(
  model: Model,
  traces: Trace[],
  targets: OnBench['targets'],
): (Differences | undefined)[] {
  let rest: number[] | undefined;
  return model.outputs.map((_, j) => {
    const place = model.inputs.length + j;
    const pieces = traces.map(({ span, freeRun }) => ({
      measured: valuesOf([span], place),
      predicted: freeRun.mean.map((row) => row[j]),
    }));
    const sds = traces.flatMap(({ freeRun }) => freeRun.sd.map((row) => row[j]));
    const found = differencesOf({
      pieces,
      settling: 2 * (model.settlingSamples ?? USUAL_SETTLING),
      bearable: Math.min(quantile(sds, 0.5), targets?.[j] ?? Infinity),
      pivot() {
        const level = processOf(model, j)?.integrates ? NaN : (rest ??= restOf(model))[place];
        return Number.isFinite(level) ? level : pieces[0].predicted[0];
      },
    });
    return found && { ...found, periodMs: model.samplePeriodMs };
  });
}

export function usualWarmup(model: Model, stretches: Stretch[]): number {
  const longest = Math.max(...stretches.map(({ rows }) => rows.length));
  return Math.max(memoryOf(termsIn(model)), hasHiddenStates(model) ? Math.min(FOR_STATES, longest >> 2) : 0);
}

/**
 * A free run over each stretch, seeded by its first `warmup` rows. It runs through the rows that are `unread`, and does not
 * score them.
 */
export function validate(
  model: Model,
  stretches: (Stretch & { unread?: ReadonlySet<number> })[],
  source: string,
  warmup?: number,
  onProgress?: (progress: Progress) => void,
  { ageOfRow, targets }: OnBench = {},
): Validation {
  const memory = memoryOf(termsIn(model));
  const from = warmup ?? usualWarmup(model, stretches);
  const usable = stretches
    .filter(({ rows }) => rows.length > from)
    .map((stretch) => ({ ...stretch, rows: played(model.inputs, stretch.rows) }));
  if (usable.length === 0)
    throw new InputError(`${source}: no row is left to score after a warm-up of ${from}`);
  const linear = model.fit?.outputs.map((output) => output.linear);
  const traces = usable.flatMap(({ rows, firstRow, unread }, i) => {
    onProgress?.({ share: i / usable.length, doing: RUNNING_THE_MODEL });
    return tracesOf(
      model,
      [{ rows, from, to: rows.length, origin: 0 }],
      linear,
      ageOfRow && ((_, k) => ageOfRow(firstRow + k)),
    ).flatMap((trace) => (unread?.size ? without(trace, (k) => unread.has(firstRow + k)) : trace));
  });
  const firstRows = new Map<unknown, number>(usable.map(({ rows, firstRow }) => [rows, firstRow]));
  const scores = scoresOf(model, traces, ({ rows }) => firstRows.get(rows)!);
  const warnings = validationWarnings(model, traces, scores.outputs);
  if (from < memory)
    warnings.push(
      `The warm-up of ${from} rows is shorter than the longest lag, ${memory}: the rig is taken to have rested before the first row.`,
    );
  if (usable.length < stretches.length)
    warnings.push(
      `Stretches no longer than the warm-up were not scored: ${stretches.length - usable.length}.`,
    );
  const outputs = differencesIn(model, traces, targets).map((differences, j) => ({
    ...scores.outputs[j],
    ...(differences && { differences }),
  }));
  return { source, ...scores, outputs, warnings };
}
