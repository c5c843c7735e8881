// Another unit's model, rebuilt inside a state space. It runs on the inputs alone: what it fed back becomes hidden states.
import type { Extent } from '../../../shared/formats/extent.ts';
import {
  processOf,
  stateSpaceOf,
  type Model,
  type StateSpace,
  type StoredProcess,
  type Term,
} from '../../../shared/formats/model.ts';
import { outputPlace } from '../../../shared/rig/channels.ts';
import { beliefFrom } from '../../model/belief.ts';
import { scaled } from '../../model/kernel.ts';
import { seenOf } from '../../model/regions.ts';
import { isTime } from '../../model/regressors.ts';
import { range } from '../../numerics/vectors.ts';
import { mixed, type Circuit, type Signal } from './circuit.ts';

/** An output may leave the range of its data by this share of that range. */
const LEEWAY = 0.5;
/** Each member needs its own copy of a process's points. */
const MOST_COPIES = 2;

const predictorOf = (model: Model, j: number) => stateSpaceOf(model, j) ?? processOf(model, j)!;

/** Output `j`, and those that it reads, however indirectly. */
export function neededFor(model: Model, j: number): number[] {
  const needed = new Set([j]);
  for (const one of needed)
    for (const { channel } of predictorOf(model, one).terms)
      if (channel >= outputPlace(model)) needed.add(channel - outputPlace(model));
  return [...needed];
}

/** How many members a replica of output `j` has. */
export function membersFor(model: Model, j: number): number {
  const counts = neededFor(model, j).map((one) => stateSpaceOf(model, one)?.members.length ?? 0);
  return Math.min(Math.max(1, ...counts), counts.includes(0) ? MOST_COPIES : Infinity);
}

export function boundsOf(model: Model, j: number): Extent {
  const { min, max } = seenOf(model, outputPlace(model, j))!;
  return { min: min - LEEWAY * (max - min), max: max + LEEWAY * (max - min) };
}

const solved = new WeakMap<StoredProcess, number[]>();

function weightsOf(process: StoredProcess): number[] {
  if (!solved.has(process)) {
    const { gp } = beliefFrom(process);
    solved.set(
      process,
      gp.weightsFor(process.priorMean).map((weight) => weight * gp.kernel.signal ** 2),
    );
    gp.free();
  }
  return solved.get(process)!;
}

/** A process's mean. `read` has a signal for each of its terms. */
export function meanIn(circuit: Circuit, process: StoredProcess, read: Signal[]): Signal {
  const { kernel, trend = read.map(() => 0), priorMean } = process;
  const along = kernel.lengthScales.map((length, f) =>
    mixed([kernel.axes ? mixed(read, kernel.axes[f]) : read[f]], [1 / length]),
  );
  const points = process.points.map((point) => scaled(kernel, point));
  const bent = circuit.kernel({ family: kernel.family, points, weights: weightsOf(process) }, along);
  return mixed([...read, bent], [...trend, 1], priorMean);
}

/** The outputs of one member. */
function stepIn(circuit: Circuit, { members, centres }: StateSpace, m: number, read: Signal[]): Signal[] {
  const { linear, inner, outer, kernels = [], bounds } = members[m % members.length];
  const states = bounds.map((own) => circuit.state(own));
  const z = [
    ...states.map(({ held }) => held),
    ...read.map((signal, f) => mixed([signal], [1], -centres[f])),
    mixed([], [], 1),
  ];
  const units = inner.map((row) => circuit.tanh(mixed(z, row)));
  const sums = kernels.map((own) =>
    circuit.kernel(
      own,
      own.inner.map((row) => mixed(z, row)),
    ),
  );
  const values = linear.map((row, i) =>
    mixed([...z, ...units, ...sums], [...row, ...outer[i], ...kernels.map(({ into }) => into[i])]),
  );
  states.forEach(({ feed }, s) => feed(values[s]));
  return values.slice(states.length);
}

/**
 * Output `j` of the model's member `m`, as a function of how many samples ago. `input` gives the model's inputs in the
 * same way.
 */
export function replicaIn(
  circuit: Circuit,
  model: Model,
  [j, m]: [output: number, member: number],
  input: (i: number, lag: number) => Signal,
): (lag: number) => Signal {
  const first = outputPlace(model);
  const present: Signal[] = [];
  const pasts = model.outputs.map((): ReturnType<Circuit['state']>[] => []);
  const outputAt = (one: number, lag: number): Signal => {
    const past = pasts[one];
    for (const n of range(lag).slice(past.length)) {
      past.push(circuit.state(boundsOf(model, one), model.outputs[one].rest));
      // While the outputs are being built, the newest state is fed afterwards.
      past[n].feed(n > 0 ? past[n - 1].held : (present[one] ?? mixed([], [])));
    }
    return lag > 0 ? past[lag - 1].held : present[one];
  };
  const at = (channel: number, lag: number) =>
    channel < first ? input(channel, lag) : outputAt(channel - first, lag);
  const signalOf = (term: Term): Signal => {
    const { channel, lag, minus } = term;
    if (isTime(term)) return mixed([], []);
    return minus === undefined ? at(channel, lag) : mixed([at(channel, lag), at(channel, minus)], [1, -1]);
  };
  for (const one of neededFor(model, j)) {
    if (present[one]) continue;
    const own = predictorOf(model, one);
    const read = own.terms.map(signalOf);
    if ('members' in own)
      stepIn(circuit, own, m, read).forEach((signal, o) => (present[own.outputs[o]] = signal));
    else present[one] = meanIn(circuit, own, read);
  }
  pasts.forEach(([newest], one) => newest?.feed(present[one]));
  return (lag) => outputAt(j, lag);
}

/** By input: the least lag at which output `j` depends on it. Infinity if it does not. */
export function earliestLags(model: Model, j: number): number[] {
  const terms = neededFor(model, j).flatMap((one) =>
    predictorOf(model, one).terms.filter((term) => !isTime(term)),
  );
  return model.inputs.map((_, i) =>
    Math.min(...terms.flatMap(({ channel, lag, minus = lag }) => (channel === i ? [lag, minus] : []))),
  );
}
