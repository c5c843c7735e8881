// Vectors and matrices as channels.
import { requireFewChannels } from '../limits.ts';
import type { Column } from '../recording.ts';
import type { Variable } from './variables.ts';

/** Channels of one variable, or of one that a tool has described. */
export interface Signals {
  /** Of the variable, such as rig.p. */
  path: string;
  /** As the file states them. */
  rows: number;
  columns: Column[];
  /** The times that the file gives them. */
  time?: Column;
}

/** What a look through the variables has found. */
export interface Findings {
  signals: Signals[];
  /** The times that are a solver's. */
  simulated: Set<Column>;
  /** What is no series of real numbers, in words. */
  left: string[];
  warnings: string[];
}

export const columnOf = (name: string, values: Float64Array, unit = '', header = name): Column => ({
  name,
  header,
  unit,
  kind: 'number',
  values,
});

/** One of `count` channels whose values alternate. */
export const everyNth = (values: Float64Array, count: number, first: number): Float64Array =>
  new Float64Array(Math.floor(values.length / count)).map((_, i) => values[i * count + first]);

/**
 * Adds a variable's channels to `findings`, and gives them. They lie along the side that has `length` values, or else along the
 * longer one. `label` and `unit` are what a tool has called them.
 */
export function addArray(
  findings: Findings,
  path: string,
  variable: Variable | undefined,
  { label = path, unit = '', time }: { label?: string; unit?: string; time?: Column } = {},
): Signals | undefined {
  if (!variable || variable.kind === 'struct') return undefined;
  if (variable.kind !== 'numbers')
    return void findings.left.push(`${path} (${variable.kind === 'other' ? variable.what : 'text'})`);
  const { shape, values } = variable;
  // Simulink pads a signal's shape with ones.
  const [height = 1, width = 1, ...more] = shape.filter((size) => size !== 1);
  if (values.length === 0) return void findings.left.push(`${path} (empty)`);
  if (height * width < 2) return void findings.left.push(`${path} = ${values[0]}`);
  if (more.length > 0) return void findings.left.push(`${path} (${shape.join('×')})`);
  const length = time?.values.length;
  const tall = height === length || (width !== length && height >= width);
  if (!tall && width !== length)
    findings.warnings.push(`${path} is ${height}×${width}, and each of its rows is taken for a channel`);
  const [rows, count] = tall ? [height, width] : [width, height];
  requireFewChannels(count);
  const columns = Array.from({ length: count }, (_, j) => {
    const suffix = count > 1 ? `_${j + 1}` : '';
    const own = tall ? values.subarray(j * rows, (j + 1) * rows) : everyNth(values, count, j);
    return columnOf(label + suffix, own, unit, path + suffix);
  }).filter((column) => column.values.length > 0);
  const signals = { path, rows, columns, time: rows === length ? time : undefined };
  findings.signals.push(signals);
  return signals;
}
