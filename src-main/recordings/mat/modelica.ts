// The results of a Modelica simulation, as Dymola and OpenModelica write them: matrices of values, and a list of names into them.
import { MOST_UNPACKED, requireFewChannels, tooLarge } from '../limits.ts';
import type { Column, Group } from '../recording.ts';
import { columnOf, everyNth } from './arrays.ts';
import { damaged, textsOf, type Fields, type Variable } from './variables.ts';

/** A matrix's columns, each made once: many names are the same variable. */
function columnsIn(
  matrix: Variable | undefined,
  transposed: boolean,
): (place: number) => Float64Array | undefined {
  const made = new Map<number, Float64Array>();
  return (place) => {
    if (matrix?.kind !== 'numbers') return undefined;
    const {
      shape: [height, width],
      values,
    } = matrix;
    if (!(Number.isInteger(place) && place >= 0 && place < (transposed ? height : width))) return undefined;
    if (!made.has(place))
      made.set(
        place,
        transposed ? everyNth(values, height, place) : values.subarray(place * height, (place + 1) * height),
      );
    return made.get(place);
  };
}

/** A description ends with the unit, and perhaps with the one to display: "Pressure [Pa|bar]". */
const unitIn = (description = ''): string =>
  /\[([^[\]|:]*)(?:[|:][^[\]]*)?\]$/.exec(description)?.[1].trim() ?? '';

/** The variables, and then the parameters, which have a value at the start and one at the end. Nothing if this is another file. */
export function modelicaGroups(variables: Fields): Group<Column>[] | undefined {
  const [kind, , , storage] = textsOf(variables.get('Aclass') ?? variables.get('class'));
  if (kind !== 'Atrajectory') return undefined;
  const transposed = storage === 'binTrans';
  const names = textsOf(variables.get('name') ?? variables.get('names'), !transposed);
  const descriptions = textsOf(variables.get('description'), !transposed);
  requireFewChannels(names.length);
  const info = columnsIn(variables.get('dataInfo'), transposed);
  // The first version of the format has one matrix, in the order of the names.
  const [blocks, places] = variables.has('data')
    ? [names.map(() => 2), names.map((_, i) => i + 1)]
    : [info(0), info(1)];
  if (!blocks || !places)
    throw damaged('these Modelica results lack dataInfo, which says where each name has its values');
  const matrices = [variables.get('data_2') ?? variables.get('data'), variables.get('data_1')].map((matrix) =>
    columnsIn(matrix, transposed),
  );
  const groups = ['variables', 'parameters'].map((name): Group<Column> => ({
    name,
    solved: true,
    channels: [],
  }));
  let negated = 0;
  names.forEach((name, i) => {
    const n = Number(blocks[i] === 1);
    const values = matrices[n](Math.abs(places[i]) - 1);
    if (!values?.length) return;
    if (places[i] < 0 && (negated += values.byteLength) > MOST_UNPACKED) throw tooLarge();
    const isTime = n === 0 && places[i] === 1 && !groups[0].master;
    const column = columnOf(
      name,
      places[i] < 0 ? values.map((value) => 0 - value) : values,
      unitIn(descriptions[i]) || (isTime ? 's' : ''),
    );
    groups[n].channels.push(column);
    if (isTime) groups[0].master = column;
  });
  const [start, end] = matrices[1](0) ?? [];
  if (end > start) groups[1].beat = { start, step: end - start };
  return groups.filter(({ channels }) => channels.length > 0);
}
