// What each kind of model predicts, as operations, with the linear algebra already done.
import {
  stateSpaceOf,
  type Guard,
  type Kernel,
  type KernelSum,
  type Model,
  type StateSpace,
  type StoredProcess,
} from '../../../shared/formats/model.ts';
import { beliefFrom, boundsOnOutput } from '../../model/belief.ts';
import { scaled } from '../../model/kernel.ts';
import { apply, clamped, constant, distances, join, slice, times, type Vector } from './operations.ts';
import type { Window } from './window.ts';

/** Gives the process to export for one prior mean. Its points must be the same for every prior mean. */
export type Reduction = (process: StoredProcess, priorMean: number) => StoredProcess;

export interface Learned {
  /** By output. One that is computed has none. */
  outputs: Vector[];
  /** How far each mean that is guarded is beyond its bound. */
  excesses: Vector[];
  /** The hidden states, before this sample and after it. */
  hidden: { before: Vector; after: Vector }[];
}

/** Of the squared distance, in length scales. */
const CORRELATIONS: Record<Kernel['family'], (square: Vector) => Vector> = {
  squaredExponential: (square) => apply('exp', apply('*', square, -0.5)),
  matern52(square) {
    const exponent = apply('*', apply('sqrt', square), -Math.sqrt(5));
    const polynomial = apply('-', apply('+', apply('*', square, 5 / 3), 1), exponent);
    return apply('*', polynomial, apply('exp', exponent));
  },
};

export const predicts = (model: Model, { indicator, output }: StoredProcess): boolean =>
  !indicator && !stateSpaceOf(model, output);

/** The others affect neither an output nor the verdict. */
export const usedProcesses = (model: Model): StoredProcess[] =>
  model.processes.filter((process) => predicts(model, process) || process.guards.length > 0);

function weightsOf(process: StoredProcess, priorMeans: number[]): number[][] {
  const { gp } = beliefFrom(process);
  const weights = priorMeans.map((mean) => gp.weightsFor(mean).map((w) => w * gp.kernel.signal ** 2));
  gp.free();
  return weights;
}

/** A mean for each prior mean. They share their points, so the kernel is evaluated once for all of them. */
function meansOf(process: StoredProcess, priorMeans: number[], window: Window, reduce?: Reduction): Vector {
  const { kernel, trend, terms } = process;
  const kept = reduce ? priorMeans.map((mean) => reduce(process, mean)) : [process];
  const weights = kept.flatMap((one, i) => weightsOf(one, reduce ? [priorMeans[i]] : priorMeans));
  const x = window.terms(terms);
  // The axes are divided beforehand, since ONNX Runtime rounds a lone divisor of a product to single precision.
  const axes = kernel.axes?.map((axis, a) => axis.map((part) => part / kernel.lengthScales[a]));
  const along = axes ? times(axes, x) : apply('/', x, constant(kernel.lengthScales));
  const points = kept[0].points.map((point) => scaled(kernel, point));
  const learned = times(weights, CORRELATIONS[kernel.family](distances(points, along)));
  return apply('+', constant(priorMeans), ...(trend ? [times([trend], x)] : []), learned);
}

function kernelSumOf({ family, inner, points, weights, into }: KernelSum, z: Vector): Vector {
  const total = times([weights], CORRELATIONS[family](distances(points, times(inner, z))));
  return times(
    into.map((share) => [share]),
    total,
  );
}

function stateSpaceStep(stored: StateSpace, window: Window, take: (length: number) => Vector) {
  const { outputs, terms, centres, members } = stored;
  const read = apply('-', window.terms(terms), constant(centres));
  const steps = members.map(({ linear, inner, outer, kernels = [], bounds }) => {
    const before = take(bounds.length);
    const z = join([before, read, constant([1])]);
    const straight = times(linear, z);
    const bent = [
      ...(inner.length > 0 ? [times(outer, apply('tanh', times(inner, z)))] : []),
      ...kernels.map((own) => kernelSumOf(own, z)),
    ];
    const values = bent.length > 0 ? apply('+', straight, ...bent) : straight;
    const [low, high] = [bounds.map(({ min }) => min), bounds.map(({ max }) => max)];
    const after = clamped(slice(values, 0, bounds.length), constant(low), constant(high));
    return { before, after, y: slice(values, bounds.length, outputs.length) };
  });
  const [first, ...others] = steps.map(({ y }) => y);
  const mean = others.length > 0 ? apply('/', apply('+', first, ...others), members.length) : first;
  return { mean, steps };
}

const excessOf = (mean: Vector, { side, bound }: Guard) =>
  side === 'max' ? apply('-', mean, bound) : apply('-', bound, mean);

/** `take` gives new slots of the state. */
export function learnedOf(
  model: Model,
  window: Window,
  take: (length: number) => Vector,
  reduce?: Reduction,
): Learned {
  const { outputs, excesses, hidden }: Learned = { outputs: [], excesses: [], hidden: [] };
  for (const stored of model.stateSpaces ?? []) {
    const { mean, steps } = stateSpaceStep(stored, window, take);
    stored.outputs.forEach((j, o) => (outputs[j] = slice(mean, o)));
    hidden.push(...steps);
  }
  for (const process of usedProcesses(model)) {
    const { output, guards } = process;
    const own = predicts(model, process);
    const priorMeans = [...guards, ...(own ? [process] : [])].map(({ priorMean }) => priorMean);
    const means = meansOf(process, priorMeans, window, reduce);
    excesses.push(...guards.map((guard, n) => excessOf(slice(means, n), guard)));
    if (own) outputs[output] = slice(means, guards.length);
    // The process may be wrong where the model that predicts in its place is right, so both must keep the bound.
    else if (stateSpaceOf(model, output))
      excesses.push(...boundsOnOutput(process).map((guard) => excessOf(outputs[output], guard)));
  }
  return { outputs, excesses, hidden };
}
