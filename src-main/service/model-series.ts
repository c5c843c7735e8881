// A recording's columns as the rows of a model.
import { basename } from 'node:path';
import type { Finding } from '../../shared/formats/causes.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import type { Channel, Model } from '../../shared/formats/model.ts';
import type { Validation } from '../../shared/formats/validation.ts';
import type { FitRequest, ValidationRequest } from '../../shared/api/fitting.ts';
import { computedOf, type Computed } from '../../shared/rig/computed.ts';
import { isOnLevel } from '../../shared/rig/domain.ts';
import { FormulaError } from '../../shared/rig/formula.ts';
import { nearestLevel } from '../../shared/rig/space.ts';
import { channelsNamed, columnsMeant } from '../recordings/columns.ts';
import { mended, type Mending } from '../recordings/mending.ts';
import { openRecording } from '../recordings/open.ts';
import type { Selection, Series, Stretch } from '../recordings/recording.ts';
import { mainClock, readChannels, selectionOf } from '../recordings/selection.ts';
import { seriesOf, type SeriesOptions } from '../recordings/series.ts';
import { loggedIn } from './file-rows.ts';

/** The selection begins with the model's inputs. Resampling takes none off its levels, if the file has it on them. */
export function seriesOnLevels({ inputs }: Model, selection: Selection, options: SeriesOptions): Series {
  const series = seriesOf(selection, options);
  inputs.forEach((input, i) => {
    const { values } = selection.tracks[i];
    if (!input.levels || !values.every((value) => Number.isNaN(value) || isOnLevel(input, value))) return;
    for (const { rows } of series.stretches) for (const row of rows) row[i] = nearestLevel(input, row[i]);
  });
  return series;
}

/** Those of the outputs `lacking` that have a formula. None if one needs a channel that the model has not, such as a monitor. */
function computable({ inputs, outputs, samplePeriodMs }: Model, lacking: string[]): Computed[] {
  const asked = outputs.map((output) => (lacking.includes(output.name) ? output : { name: output.name }));
  try {
    return computedOf({ inputs, outputs: asked }, samplePeriodMs);
  } catch (error) {
    if (error instanceof FormulaError) return [];
    throw error;
  }
}

export interface ModelSeries extends Series {
  columns: NonNullable<Validation['columns']>;
  /** By output, before any resampling. One that is computed has none. */
  logged: (Float64Array | undefined)[];
}

/** A computed output that has no column is computed from the others. */
export function* readSeries(
  model: Model,
  { path, read, rows, map = {} }: ValidationRequest,
): Steps<ModelSeries> {
  const recording = yield* openRecording(path, read);
  const names = [...model.inputs, ...model.outputs].map(({ name }) => name);
  const mapped = new Map(Object.entries(map));
  const lacking = names.filter((name) => !mapped.has(name) && columnsMeant(recording, name).length === 0);
  const computed = computable(model, lacking).map(({ place }) => names[place]);
  const logged = names.filter((name) => !computed.includes(name));
  const columns = channelsNamed(
    recording,
    logged.map((name) => mapped.get(name) ?? name),
  );
  const outputs = logged.length - model.inputs.length;
  const units = [...model.inputs, ...model.outputs]
    .filter(({ name }) => logged.includes(name))
    .map(({ unit }) => (unit ? { unit, owner: 'the model' } : undefined));
  const { selection, findings } = mended(yield* selectionOf(recording, columns), { rows, outputs, units });
  const series = seriesOnLevels(model, selection, {
    rows,
    samplePeriodMs: model.samplePeriodMs ?? read?.samplePeriodMs,
    outputs,
    fillsRests: true,
  });
  series.warnings.unshift(...findings.map(({ warning }) => warning));
  const values = loggedIn(selection, rows);
  const asRead = {
    ...series,
    columns: logged.map((name, i) => ({ name, column: columns[i].name })),
    logged: model.outputs.map(({ name }) => values[logged.indexOf(name)]),
  };
  if (computed.length === 0) return asRead;
  const places = names.map((name) => logged.indexOf(name));
  const stretches = series.stretches.map((stretch) => {
    const formulas = computable(model, lacking);
    const filled = stretch.rows.map((own) => {
      const row = places.map((place) => own[place] ?? NaN);
      for (const { place, evaluate } of formulas) row[place] = evaluate(row);
      return row;
    });
    return { ...stretch, rows: filled };
  });
  return {
    ...asRead,
    stretches,
    units: places.map((place) => series.units[place] ?? ''),
    warnings: [
      ...series.warnings,
      ...computed.map((name) => `${name} has no column, and is computed by its formula`),
    ],
  };
}

export interface FitRecordings {
  /** Inputs, then outputs. */
  channels: Channel[];
  stretches: Stretch[];
  /** By output, before any resampling: one file's values after the other's. */
  logged: Float64Array[];
  samplePeriodMs?: number;
  warnings: string[];
  findings: Finding[];
}

/** The files of a fit as one record. The first file that gives a period, or a channel's unit, sets it for the others. */
export function* readForFit({ paths, read, inputs, outputs, rows }: FitRequest): Steps<FitRecordings> {
  const names = [...inputs, ...outputs];
  const units: Mending['units'] = [];
  const all: Omit<FitRecordings, 'channels'> = {
    stretches: [],
    logged: [],
    samplePeriodMs: read?.samplePeriodMs,
    warnings: [],
    findings: [],
  };
  // The rows of several files are numbered on from one file to the next.
  let before = 0;
  for (const path of paths) {
    const file = basename(path);
    yield { share: 0, doing: `Reading ${file}` };
    const wanted = { rows, outputs: outputs.length };
    const { selection, findings } = mended(yield* readChannels(path, names, read), { ...wanted, units });
    const series = seriesOf(selection, { ...wanted, samplePeriodMs: all.samplePeriodMs, fillsRests: true });
    all.samplePeriodMs ??= series.samplePeriodMs;
    series.units.forEach((unit, i) => (units[i] ??= unit ? { unit, owner: file } : undefined));
    for (const { rows, firstRow, fileRows } of series.stretches)
      all.stretches.push({
        rows,
        firstRow: before + firstRow,
        fileRows: fileRows?.map((row) => before + row),
      });
    all.logged = loggedIn(selection, rows)
      .slice(inputs.length)
      .map((values, j) => Float64Array.from([...(all.logged[j] ?? []), ...values]));
    before += mainClock(selection).rows;
    all.warnings.push(
      ...series.warnings.map((warning) => (paths.length > 1 ? `${file}: ${warning}` : warning)),
    );
    all.findings.push(...findings.map(({ cause, warning }) => ({ cause, warning: `${file}, ${warning}` })));
  }
  return { ...all, channels: names.map((name, i) => ({ name, ...(units[i] && { unit: units[i].unit }) })) };
}
