import { InputError } from '../../shared/basics/errors.ts';
import type { Model } from '../../shared/formats/model.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import { conversion } from '../../shared/rig/units.ts';
import { coversInWords } from '../../shared/wording/covers.ts';
import { predictionCsv } from '../export/csv.ts';
import { simulationWarnings } from '../learning/judging/warnings.ts';
import { Predictor, type FreeRun } from '../model/predictor.ts';
import { coveredBy } from '../model/regions.ts';
import { inUnit } from '../recordings/mending.ts';
import { openRecording } from '../recordings/open.ts';
import type { Selection } from '../recordings/recording.ts';
import { selectionOf } from '../recordings/selection.ts';
import { sharesRows } from '../recordings/series.ts';
import { describeSpacing, SAME_PERIOD } from '../recordings/spacing.ts';
import { inputColumns, rowsOf, type InputOptions } from './input-files.ts';
import { seriesOnLevels } from './model-series.ts';
import { openSource } from './sources.ts';

interface Inputs {
  rows: number[][];
  warnings: string[];
}

/** Each row of the file is the next sample. */
function asTheyStand(model: Model, selection: Selection): Inputs {
  const { samplePeriodMs: period, warnings: irregular } = describeSpacing(
    selection.tracks[0].clock,
    selection.options.samplePeriodMs,
  );
  const warnings = [...selection.warnings];
  if (irregular.length > 0)
    warnings.push(
      `simulate takes each row as the next sample, although the file is irregular: ${irregular.join('; ')}`,
    );
  const own = model.samplePeriodMs;
  if (own && period && Math.abs(period - own) > SAME_PERIOD * own)
    warnings.push(`the rows are ${period} ms apart, but the model takes each for a step of ${own} ms`);
  return { rows: rowsOf(selection), warnings };
}

/** Inputs that were logged at different times have no rows in common until they are given some. */
function atModelsPeriod(model: Model, selection: Selection): Inputs {
  const { stretches, warnings } = seriesOnLevels(model, selection, { samplePeriodMs: model.samplePeriodMs });
  if (stretches.length > 1)
    throw new InputError(
      `${selection.file}: the inputs have a gap, and a simulation cannot run across it: ${warnings.join('; ')}`,
    );
  return { rows: stretches[0].rows, warnings };
}

/** A column whose unit cannot be converted is taken as it stands. */
function inModelsUnits({ inputs }: Model, selection: Selection): Selection {
  const warnings = [...selection.warnings];
  const tracks = selection.tracks.map((track, i) => {
    const { name, unit } = inputs[i];
    if (conversion(track.unit, unit))
      return inUnit(selection.file, track, unit ? { unit, owner: 'the model' } : undefined, warnings);
    warnings.push(
      `column "${track.name}" is in ${track.unit}, but the model takes ${name} in ${unit}. No conversion between the two is known, so the numbers are taken as they are.`,
    );
    return track;
  });
  return { ...selection, tracks, warnings };
}

function unknownWarnings(model: Model, { known }: FreeRun): string[] {
  const { length } = known.filter((is) => !is);
  if (length === 0) return [];
  return [
    `${length} of ${known.length} rows are not known, and their outputs are guesses. The data cover at most: ${coversInWords(coveredBy(model)).join('; ')}.`,
  ];
}

/** CSV with one row for each row of the file, which is resampled only if its inputs have rates of their own. */
export function* simulateFile(
  modelFile: string,
  inputsFile: string,
  options: InputOptions = {},
): Steps<string> {
  const model = openSource(modelFile).model();
  const recording = yield* openRecording(inputsFile, options.read);
  recording.warnings.forEach((text) => options.warn?.(text));
  const selection = inModelsUnits(
    model,
    yield* selectionOf({ ...recording, warnings: [] }, inputColumns(model, recording, options)),
  );
  const { rows: inputs, warnings } = (sharesRows(selection) ? asTheyStand : atModelsPeriod)(model, selection);
  if (inputs.length === 0) throw new InputError(`${inputsFile}: the inputs have no rows`);
  warnings.forEach((text) => options.warn?.(text));
  const predictor = new Predictor(model);
  try {
    const prediction = predictor.simulate(inputs);
    [...simulationWarnings(model, inputs, prediction), ...unknownWarnings(model, prediction)].forEach(
      (text) => options.warn?.(text),
    );
    return predictionCsv(model, prediction);
  } finally {
    predictor.free();
  }
}
