// Laying several units' models over one another. Channels are matched by name.
import type { SteadyMap } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import type { Gappy } from '../../shared/api/views.ts';
import type { Channel } from '../../shared/formats/model.ts';
import { exact } from '../../shared/wording/format.ts';
import { unitsClash } from '../../shared/rig/units.ts';

type Channels = Pick<ModelView, 'inputs' | 'outputs'>;

/** What is shown, in the first model's terms. */
export interface Choice {
  output: number;
  input: number;
  at: number[];
}

const placeIn = (channels: Channel[], { name }: Channel) => channels.findIndex((own) => own.name === name);

/** The same choice in the terms of `own`, or why there is none. */
export function choiceIn(own: Channels, first: Channels, { output, input, at }: Choice): Choice | string {
  const wanted = first.outputs[output];
  const j = placeIn(own.outputs, wanted);
  if (j < 0) return `it has no output ${wanted.name}`;
  const places = own.inputs.map((channel) => placeIn(first.inputs, channel));
  if (places.includes(-1) || places.length !== first.inputs.length)
    return `it has other inputs: ${own.inputs.map(({ name }) => name).join(', ')}`;
  const pairs = [
    [own.outputs[j], wanted],
    ...own.inputs.map((channel, i) => [channel, first.inputs[places[i]]]),
  ];
  const clash = pairs.find(([one, other]) => unitsClash(one.unit, other.unit));
  if (clash) return `it has ${clash[0].name} in ${clash[0].unit}, not in ${clash[1].unit}`;
  const point = places.map((place) => at[place]);
  const i = own.inputs.findIndex(
    ({ min = -Infinity, max = Infinity, disturbance }, n) =>
      !disturbance && (point[n] < min || point[n] > max),
  );
  if (i < 0) return { output: j, input: places.indexOf(input), at: point };
  const { name, unit, min = -Infinity, max = Infinity } = own.inputs[i];
  return `its ${name} goes only from ${exact(min)} to ${exact(max, unit)}`;
}

/** A map over one input, with a gap wherever it is unexplored. */
export const knownCurve = ({ xs, values, strangeness }: SteadyMap): Gappy[] =>
  xs.map((x, n) => ({ x, y: strangeness[0][n] < 1 ? values[0][n] : null }));
