import type { Model } from '../../shared/model.ts';
import { predictionCsv } from '../export/csv.ts';
import { simulationWarnings } from '../learning/warnings.ts';
import { Predictor } from '../model/predictor.ts';
import { readRecording } from '../recordings/read.ts';
import type { Column, Recording } from '../recordings/recording.ts';
import { describeSpacing, SAME_PERIOD } from '../recordings/spacing.ts';
import { inputColumns, rowsOf, type InputOptions } from './input-files.ts';
import { openSource } from './sources.ts';

function mismatches(model: Model, recording: Recording, columns: Column[]): string[] {
  const { samplePeriodMs: period, warnings } = describeSpacing(recording);
  const found =
    warnings.length > 0
      ? [`simulate takes each row as the next sample, although the file is irregular: ${warnings.join('; ')}`]
      : [];
  const own = model.samplePeriodMs;
  if (own && period && Math.abs(period - own) > SAME_PERIOD * own)
    found.push(`the rows are ${period} ms apart, but the model takes each for a step of ${own} ms`);
  model.inputs.forEach(({ name, unit }, i) => {
    if (unit && columns[i].unit && unit !== columns[i].unit)
      found.push(
        `column "${columns[i].name}" is in ${columns[i].unit}, but the model takes ${name} in ${unit}; nothing is converted`,
      );
  });
  return found;
}

/** CSV with one row for each row of the file, which is never resampled. */
export function simulateFile(modelFile: string, inputsFile: string, options: InputOptions = {}): string {
  const model = openSource(modelFile).model();
  const recording = readRecording(inputsFile, options.read);
  recording.warnings.forEach((text) => options.warn?.(text));
  const columns = inputColumns(model, recording, options);
  const inputs = rowsOf(recording, columns);
  mismatches(model, recording, columns).forEach((text) => options.warn?.(text));
  const predictor = new Predictor(model);
  try {
    const prediction = predictor.simulate(inputs);
    simulationWarnings(model, inputs, prediction).forEach((text) => options.warn?.(text));
    return predictionCsv(model, prediction);
  } finally {
    predictor.free();
  }
}
