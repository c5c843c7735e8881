// A MAT file's arrays as tables: those of one length make one table.
import { InputError } from '../../shared/errors.ts';
import type { ReadOptions } from '../../shared/recording.ts';
import { MatFile } from './mat-elements.ts';
import type { Column, Table } from './recording.ts';
import { noSuchTable } from './tables.ts';
import { some } from './warnings.ts';

function columnsOf(name: string, values: Float64Array, [height, width]: number[]): Column[] {
  const [rows, count] = [Math.max(height, width), Math.min(height, width)];
  return Array.from({ length: count }, (_, j) => {
    const own = count > 1 ? `${name}_${j + 1}` : name;
    const column =
      height >= width
        ? values.subarray(j * rows, (j + 1) * rows)
        : Float64Array.from({ length: rows }, (_, i) => values[i * count + j]);
    return {
      name: own,
      header: own,
      unit: '',
      kind: 'number',
      values: column.map((value) => (Number.isFinite(value) ? value : NaN)),
    };
  });
}

export function readMat(bytes: Buffer, options: ReadOptions): Table {
  const byLength = new Map<number, Column[]>();
  const [left, warnings]: string[][] = [[], []];
  for (const { name, shape, values, kind } of new MatFile(bytes).variables()) {
    // Simulink pads a signal's shape with ones.
    const [height = 1, width = 1, ...more] = shape.filter((size) => size !== 1);
    if (!values) left.push(`${name} (${kind})`);
    else if (values.length < 2) left.push(values.length ? `${name} = ${values[0]}` : `${name} (empty)`);
    else if (more.length > 0) left.push(`${name} (${shape.join('×')})`);
    else {
      if (width > height)
        warnings.push(`${name} is ${height}×${width}, and each of its rows is taken for a channel`);
      const length = Math.max(height, width);
      byLength.set(length, [...(byLength.get(length) ?? []), ...columnsOf(name, values, [height, width])]);
    }
  }
  const others = some(left, left.length, 20);
  if (byLength.size === 0)
    throw new InputError(`there is no vector or matrix of real numbers${others && `, only ${others}`}`);
  if (others) warnings.push(`variables that are no series of real numbers are left out: ${others}`);
  const groups = [...byLength].sort(([a], [b]) => b - a);
  const tables = groups.map(([rows, columns]) => `${rows} rows of ${some(columns.map(({ name }) => name))}`);
  const { table = 1, samplePeriodMs } = options;
  if (table > groups.length) throw noSuchTable(table, tables);
  const [rows, columns] = groups[table - 1];
  return {
    format: 'mat',
    rows,
    columns,
    tables,
    head: [],
    warnings,
    options: samplePeriodMs ? { samplePeriodMs } : {},
  };
}
