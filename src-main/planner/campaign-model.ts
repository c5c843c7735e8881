import type { Model, Process, StoredProcess } from '../../shared/model.ts';
import { condense } from '../model/sparse.ts';
import { mean } from '../numerics/vectors.ts';
import type { History } from './history.ts';
import { dataFor, jobFor, trainProcesses } from './retraining.ts';

/**
 * The model of a campaign so far, under its latest hyperparameters. Needs one example. Beyond the point budget
 * it has the kept points only; with `complete`, their targets carry the mean that all data gives.
 */
export function modelOf(history: History, complete = true): Model {
  const { campaign, examples, processes, active } = history;
  const stored = (process: Process): StoredProcess =>
    complete && active.length < examples.length
      ? condense(process, dataFor(process, examples), active)
      : {
          ...process,
          ...dataFor(
            process,
            active.map((i) => examples[i]),
          ),
        };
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
    processes: (processes ?? trainProcesses(jobFor(history))).map(stored),
  };
}
