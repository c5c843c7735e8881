// A model as every target gets it: its step as a program, and what the file says of it.
import type { Trace } from '../../shared/formats/stamp.ts';
import { isBorrowed, processOf, stateSpaceOf, type Model } from '../../shared/formats/model.ts';
import { coversInWords } from '../../shared/wording/covers.ts';
import { standingInWords } from '../../shared/wording/verdict.ts';
import { coveredBy } from '../model/regions.ts';
import { isTime } from '../model/regressors.ts';
import { stampNow } from '../version.ts';
import type { Reduction } from './step/learned.ts';
import { programOf, type Program } from './step/program.ts';

export interface Portable extends Pick<Model, 'name' | 'samplePeriodMs' | 'inputs' | 'envelope' | 'outputs'> {
  program: Program;
  trace: Trace;
  /** By output: the inputs on which its value at rest depends, in rising order. */
  dependencies: number[][];
  /** What the data cover, in words: the whole model's, however few points the program keeps. */
  covers: string[];
  /** Sentences for the head of the file: what predicts each output, how far to trust it, and what exporting has done to it. */
  kinds: string[];
  standing: string[];
  remarks: string[];
}

/** What predicts output `j`, in words. One that is computed has nothing. */
export function kindOf(model: Model, j: number): string | undefined {
  const members = stateSpaceOf(model, j)?.members;
  if (!members) return processOf(model, j) && 'a Gaussian process';
  if (isBorrowed(model, j)) return "another unit's model, adapted to this one";
  if (members.some(({ bounds }) => bounds.length > 0)) return 'a state-space model with hidden states';
  return members.some(({ inner }) => inner.length > 0) ? 'a neural network' : 'a linear model';
}

/** The channels on which output `j` depends, however indirectly. A computed output is declared to depend on all inputs. */
export function sourcesOf(model: Model, j: number): Set<number> {
  const readBy = (output: number) =>
    (stateSpaceOf(model, output) ?? processOf(model, output))?.terms.flatMap((term) =>
      isTime(term) ? [] : term.channel,
    );
  const reached = new Set(readBy(j) ?? model.inputs.keys());
  for (const channel of reached)
    readBy(channel - model.inputs.length)?.forEach((other) => reached.add(other));
  return reached;
}

export function portable(model: Model, reduce?: Reduction): Portable {
  const { name, samplePeriodMs, inputs, envelope, outputs } = model;
  return {
    name,
    samplePeriodMs,
    inputs,
    envelope,
    outputs,
    program: programOf(model, reduce),
    trace: { made: model.made, meta: model.meta, exported: stampNow() },
    dependencies: outputs.map((_, j) => [...inputs.keys()].filter((i) => sourcesOf(model, j).has(i))),
    covers: coversInWords(coveredBy(model)),
    kinds: outputs.flatMap((output, j) => {
      const kind = kindOf(model, j);
      const guarded = stateSpaceOf(model, j) && processOf(model, j)?.guards.length;
      const both = ' To be safe, both that prediction and a pessimistic mean must keep its limits.';
      return kind ? `${output.name} is predicted by ${kind}.${guarded ? both : ''}` : [];
    }),
    standing: standingInWords(model),
    remarks: [],
  };
}
