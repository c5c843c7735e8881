import { InputError } from '../../shared/errors.ts';
import type { Model } from '../../shared/model.ts';
import type { ReadOptions } from '../../shared/recording.ts';
import { predictionCsv } from '../export/csv.ts';
import { simulationWarnings } from '../learning/warnings.ts';
import { Predictor } from '../model/predictor.ts';
import { channelNamed, findColumn } from '../recordings/columns.ts';
import { readRecording } from '../recordings/read.ts';
import type { Column, Recording } from '../recordings/recording.ts';
import { describeSpacing, SAME_PERIOD } from '../recordings/spacing.ts';
import { openSource } from './sources.ts';

export interface SimulationOptions {
  read?: ReadOptions;
  /** The column for each input whose name is not the column's. */
  map?: Record<string, string>;
  warn?: (text: string) => void;
}

function inputColumns(
  { inputs }: Model,
  recording: Recording,
  { map = {}, warn }: SimulationOptions,
): Column[] {
  const names = inputs.map(({ name }) => name);
  const mapped = new Map(Object.entries(map));
  for (const name of mapped.keys())
    if (!names.includes(name))
      throw new InputError(`--map names "${name}", but the model's inputs are ${names.join(', ')}`);
  const { columns, options } = recording;
  const unnamed =
    options.namesLine === 0 && mapped.size === 0 && !names.every((name) => findColumn(columns, name));
  if (!unnamed || columns.length !== names.length)
    return names.map((name) => channelNamed(recording, mapped.get(name) ?? name));
  warn?.(
    `the columns have no names and are taken in order as ${names.join(', ')}; --map assigns them otherwise`,
  );
  return columns.map(({ name }) => channelNamed(recording, name));
}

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

function rowsOf({ file, rows, lines }: Recording, columns: Column[]): number[][] {
  return Array.from({ length: rows }, (_, row) =>
    columns.map(({ name, values }) => {
      if (!Number.isNaN(values[row])) return values[row];
      const place = lines ? `line ${lines[row]}` : `row ${row}`;
      throw new InputError(`${file}, ${place}, column "${name}": the value is missing or is not a number`);
    }),
  );
}

/** CSV with one row for each row of the file, which is never resampled. */
export function simulateFile(modelFile: string, inputsFile: string, options: SimulationOptions = {}): string {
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
