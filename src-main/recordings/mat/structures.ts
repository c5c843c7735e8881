// Looks through structs, and knows those in which tools describe their signals.
import type { Column } from '../recording.ts';
import { addArray, type Findings } from './arrays.ts';
import { textOf, type Fields, type Variable } from './variables.ts';

const elementsOf = (variable?: Variable): Fields[] => (variable?.kind === 'struct' ? variable.elements : []);

const pathsOf = (path: string, variable?: Variable): [string, Fields][] =>
  elementsOf(variable).map((fields, i, all) => [all.length > 1 ? `${path}(${i + 1})` : path, fields]);

/** A vector that a tool says is the time, in seconds unless it has a unit. */
function addTime(
  findings: Findings,
  path: string,
  variable: Variable | undefined,
  unit = '',
  label = path,
): Column | undefined {
  const signals = addArray(findings, path, variable, { unit: unit || 's', label });
  return signals?.columns.length === 1 ? (signals.time = signals.columns[0]) : undefined;
}

/** Simulink's "structure with time": `time`, and `signals`, each with `values` and a `label`. */
function addSimulink(findings: Findings, path: string, fields: Fields): boolean {
  const signals = pathsOf(`${path}.signals`, fields.get('signals'));
  if (!signals.some(([, each]) => each.has('values'))) return false;
  const time = addTime(findings, `${path}.time`, fields.get('time'));
  if (time) findings.simulated.add(time);
  for (const [place, each] of signals) {
    const block = textOf(each.get('blockName')).split('/').at(-1);
    const label = textOf(each.get('label')).replace(/^<(.*)>$/, '$1') || block || undefined;
    addArray(findings, `${place}.values`, each.get('values'), { label: label?.replace(/\s+/g, ' '), time });
  }
  return true;
}

/** As dSPACE ControlDesk writes: times under `X`, and under `Y` channels with a `Name`, a `Unit` and `Data`. */
function addChannelArrays(findings: Findings, path: string, fields: Fields): boolean {
  const [xs, ys] = ['X', 'Y'].map((key) => pathsOf(`${path}${path && '.'}${key}`, fields.get(key)));
  if (!ys.some(([, each]) => each.has('Data') && each.has('Name'))) return false;
  const plain = xs.length === 0 ? [addTime(findings, `${path}${path && '.'}X`, fields.get('X'))] : [];
  const times = [
    ...plain,
    ...xs.map(([place, each]) =>
      addTime(findings, `${place}.Data`, each.get('Data'), textOf(each.get('Unit'))),
    ),
  ];
  const names = ys.map(([, each]) => textOf(each.get('Name')));
  const repeated = new Set(names.filter((name, i) => names.indexOf(name) < i));
  ys.forEach(([place, each], i) => {
    const [data, index, raster] = [each.get('Data'), each.get('XIndex'), textOf(each.get('Raster'))];
    const fitting = (time?: Column) =>
      data?.kind === 'numbers' && time && data.shape.includes(time.values.length);
    const time = [
      index?.kind === 'numbers' ? times[index.values[0] - 1] : undefined,
      ...times.filter((_, n) => raster !== '' && textOf(xs[n]?.[1].get('Raster')) === raster),
      ...times,
    ].find(fitting);
    // Every block of a model has an "Out1", and only its path tells which.
    const block = textOf(each.get('Path')).split('/').at(-1);
    const label = repeated.has(names[i]) && block ? `${block}/${names[i]}` : names[i];
    addArray(findings, `${place}.Data`, data, {
      label: label || undefined,
      unit: textOf(each.get('Unit')),
      time,
    });
  });
  return true;
}

/** `path` is empty for the file's own variables. */
export function addFields(findings: Findings, path: string, fields: Fields): void {
  const described =
    path && addSimulink(findings, path, fields)
      ? ['time', 'signals', 'blockName']
      : addChannelArrays(findings, path, fields)
        ? ['X', 'Y']
        : [];
  for (const [name, variable] of fields) {
    if (described.includes(name)) continue;
    const own = path ? `${path}.${name}` : name;
    addArray(findings, own, variable);
    for (const [place, inner] of pathsOf(own, variable)) addFields(findings, place, inner);
  }
}
