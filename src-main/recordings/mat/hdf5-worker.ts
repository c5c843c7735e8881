// Reads a MAT file of version 7.3, which is HDF5, with the HDF Group's own library. See version73.ts for why this is a thread.
import { Dataset, File, Group, ready, Reference, type Entity } from 'h5wasm/node';
import { workerData, type MessagePort } from 'node:worker_threads';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import { MOST_UNPACKED, requireFewChannels, tooLarge } from '../limits.ts';
import { damaged, DEEPEST, productOf, type Fields, type Variable } from './variables.ts';

export interface Hdf5Job {
  path: string;
  port: MessagePort;
  /** Counts the variables read, as a sign of life. */
  pulse: Int32Array;
}

export type Hdf5Answer = { variables: Fields } | { refusal: string };

const { path, port, pulse } = workerData as Hdf5Job;
const NUMBERS = /^(double|single|u?int\d+|logical|)$/;
const [INTEGER, FLOAT, COMPOUND, REFERENCE] = [0, 1, 6, 7];
const buffers: ArrayBuffer[] = [];
let [decoded, visited] = [0, 0];

const classOf = (entity: Dataset | Group): string => `${entity.attrs.MATLAB_class?.value ?? ''}`;
const other = (what: string): Variable => ({ kind: 'other', what });

function numbersOf(dataset: Dataset): Variable {
  const [type, stored] = [classOf(dataset), dataset.metadata.type];
  if (type === 'cell') return other('a cell array');
  if (stored === COMPOUND) return other('complex');
  if ((type !== 'char' && !NUMBERS.test(type)) || (stored !== INTEGER && stored !== FLOAT))
    return other('an object');
  const kind = type === 'char' ? 'text' : 'numbers';
  // An empty array stores its shape in place of values.
  if (dataset.attrs.MATLAB_empty || !dataset.shape)
    return { kind, shape: [0, 0], values: new Float64Array(0) };
  // HDF5 lists the dimensions in the other order.
  const shape = [...dataset.shape.toReversed(), 1, 1].slice(0, Math.max(2, dataset.shape.length));
  if ((decoded += 8 * productOf(shape)) > MOST_UNPACKED) throw tooLarge();
  const raw = dataset.value as ArrayLike<number | bigint> | number | bigint;
  const all = typeof raw === 'object' ? raw : [raw];
  const values = new Float64Array(all.length).map((_, i) =>
    Number.isFinite(Number(all[i])) ? Number(all[i]) : NaN,
  );
  buffers.push(values.buffer);
  return { kind, shape, values };
}

/** In an array of structs, each field is a list of references with no class of its own. */
function structOf(group: Group, depth: number): Variable {
  const elements: Fields[] = [new Map()];
  for (const name of group.keys().filter((key) => !key.startsWith('#'))) {
    const field = group.get(name);
    const listed = field instanceof Dataset && field.metadata.type === REFERENCE && classOf(field) === '';
    if (listed) requireFewChannels(productOf(field.shape ?? []));
    const members = listed
      ? [field.value].flat().map((link) => group.dereference(link as Reference) as unknown as Entity)
      : [field];
    members.forEach((member, i) => (elements[i] ??= new Map()).set(name, variableOf(member, depth + 1)));
  }
  return { kind: 'struct', elements };
}

function variableOf(entity: Entity | null, depth: number): Variable {
  Atomics.add(pulse, 0, 1);
  if (depth > DEEPEST) throw damaged(`its structs are nested more than ${DEEPEST} deep, or in a loop`);
  requireFewChannels(++visited / 20);
  if (entity instanceof Dataset) return numbersOf(entity);
  if (!(entity instanceof Group)) return other('a link');
  if (entity.attrs.MATLAB_sparse) return other('sparse');
  return /^(struct|)$/.test(classOf(entity)) ? structOf(entity, depth) : other('an object');
}

function answer(): Hdf5Answer {
  try {
    const root = variableOf(new File(path, 'r'), 0);
    return { variables: root.kind === 'struct' ? root.elements[0] : new Map() };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    // The library's last line names the deepest cause.
    const cause = [...messageOf(error).matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error);
    return { refusal: `this MAT 7.3 file is damaged or cut short (${cause.slice(0, 200)})` };
  }
}

(await ready).activate_throwing_error_handler();
port.postMessage(answer(), buffers);
Atomics.notify(pulse, 0);
