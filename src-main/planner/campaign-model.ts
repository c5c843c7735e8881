import type { Model } from '../../shared/model.ts';
import { mean } from '../numerics/vectors.ts';
import type { History } from './history.ts';
import { dataFor, trainProcesses } from './retraining.ts';

/** The model of a campaign so far: all of its data, under its latest hyperparameters. Needs one example. */
export function modelOf({ campaign, examples, processes }: History): Model {
  const { name, samplePeriodMs, inputs, outputs } = campaign;
  return {
    kind: 'tiptoe-model',
    format: 1,
    name,
    samplePeriodMs,
    inputs: inputs.map(({ name, unit, min, max }) => ({ name, unit, min, max })),
    outputs: outputs.map(({ name, unit, min, max }, j) => ({
      name,
      unit,
      min,
      max,
      rest: mean(examples.map((example) => example.outputs[j])),
    })),
    processes: (processes ?? trainProcesses({ campaign, examples })).map((process) => ({
      ...process,
      ...dataFor(process, examples),
    })),
  };
}
