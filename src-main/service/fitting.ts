// Fitting and validating models on loggers' files.
import { basename, parse } from 'node:path';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { FitRequest, ValidationRequest } from '../../shared/api/fitting.ts';
import { completedInTurns, type Progress, type Steps } from '../../shared/basics/steps.ts';
import type { Fit, Model } from '../../shared/formats/model.ts';
import type { Check, Validation } from '../../shared/formats/validation.ts';
import { rowsInWords } from '../../shared/wording/words.ts';
import { keptOf, wasFittedTo } from '../learning/judging/familiar.ts';
import { fit } from '../learning/final/fit.ts';
import { usualWarmup, validate } from '../learning/judging/validate.ts';
import { withFindings } from '../learning/causes/cautions.ts';
import { collinearIn } from '../learning/causes/findings.ts';
import type { Stretch } from '../recordings/recording.ts';
import { stampNow } from '../version.ts';
import { inFileRows, isResampled, numberedApart, rowsPerSample } from './file-rows.ts';
import { readForFit, readSeries } from './model-series.ts';
import type { Source } from './sources.ts';

export { brief } from '../learning/judging/warnings.ts';
import { withCrew } from '../workers/crew.ts';

function sourceOf(paths: string[], rows: FitRequest['rows']): string {
  const files = paths.map((path) => basename(path)).join(', ');
  return files + rowsInWords(rows?.from, rows?.to);
}

function onFileRows(found: Fit, stretches: Stretch[], logged: Float64Array[]): Fit {
  if (!isResampled(stretches)) return found;
  const resampled = found.validation.outputs.map(({ rows }, j) => ({
    samples: rows,
    logged: keptOf(logged[j]),
  }));
  return { ...found, validation: inFileRows(found.validation, stretches), resampled };
}

/** On every core. It rejects soon after `signal`. */
export async function fitFiles(
  request: FitRequest,
  report: (progress: Progress) => void,
  signal?: AbortSignal,
): Promise<Model> {
  const { paths, inputs, outputs, rows, feedback, linearTerm, meta } = request;
  const names = [...inputs, ...outputs];
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new InputError(`${twice} is named twice among the inputs and outputs`);
  const recordings = await completedInTurns(readForFit(request), report, signal);
  const { channels, logged, samplePeriodMs, warnings, findings } = recordings;
  const stretches = numberedApart(recordings.stretches);
  const job = {
    name: parse(paths[0]).name,
    source: sourceOf(paths, rows),
    samplePeriodMs,
    inputs: channels.slice(0, inputs.length),
    outputs: channels.slice(inputs.length),
    stretches,
    feedback,
    linearTerm,
    warnings,
  };
  report({ share: 0, doing: 'Checking what the recordings can teach' });
  return withCrew(async (crew) => {
    const ofInputs = await Promise.all(
      inputs.map((_, i) => crew('findingsOn', names, inputs.length, stretches, i)),
    );
    findings.push(...collinearIn(inputs, stretches), ...ofInputs.flat());
    const controlled = findings.flatMap(({ input }) => input ?? []);
    const model = withFindings(await fit({ ...job, controlled }, crew, report), findings);
    return {
      ...model,
      fit: onFileRows(model.fit!, stretches, logged),
      made: stampNow(),
      ...(meta && { meta }),
    };
  }, signal);
}

/** Pauses while it reads. `onProgress` hears of the free run. */
export function* validateFile(
  model: Model,
  request: ValidationRequest,
  onProgress?: (progress: Progress) => void,
): Steps<Validation> {
  const { path, rows, map = {} } = request;
  const names = [...model.inputs, ...model.outputs].map(({ name }) => name);
  const stranger = Object.keys(map).find((name) => !names.includes(name));
  if (stranger)
    throw new InputError(`the model has no channel ${stranger} to map; it has ${names.join(', ')}`);
  const series = yield* readSeries(model, request);
  const { columns, logged } = series;
  const stretches = numberedApart(series.stretches);
  const warmup = request.warmup ?? usualWarmup(model, stretches);
  const scored = inFileRows(
    validate(model, stretches, sourceOf([path], rows), warmup, onProgress),
    stretches,
  );
  const validation = { ...scored, columns, warmup, warnings: [...series.warnings, ...scored.warnings] };
  if (!wasFittedTo(model, stretches, logged, rowsPerSample(stretches))) return validation;
  const flattering =
    'The model was fitted to some or all of these rows, so these figures flatter it. Validate on rows that it has not seen.';
  return { ...validation, fitted: true, warnings: [flattering, ...validation.warnings] };
}

/** Keeps a validation with the model of `source`. If that cannot be, its warnings say so. */
export async function keepValidation(source: Source, validation: Validation): Promise<Check> {
  const targets = source.stored?.campaign.outputs;
  const outputs = validation.outputs.map((scores, j) => ({ ...scores, targetRmse: targets?.[j].targetRmse }));
  const check: Check = { ...validation, outputs, on: 'recording', time: new Date().toISOString() };
  try {
    await source.keep(check);
    return check;
  } catch (error) {
    return { ...check, warnings: [`This validation is not kept. ${messageOf(error)}`, ...check.warnings] };
  }
}
