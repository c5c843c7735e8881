// A channel's scales, as its properties describe them. Each takes raw values or an earlier scale's, and the last one counts.
import { messageOf } from '../../../shared/basics/errors.ts';
import { convertAll, lookup, polynomial, type Conversion } from '../binary/curves.ts';
import { RAW } from './chunks.ts';
import type { Properties } from './segments.ts';
import { rtdScale, strainScale, thermistorScale, thermocoupleScale, type Parameter } from './sensors.ts';

/** Takes values by their ids, and may add to them. */
export type Scale = (values: Map<number, Float64Array>) => Float64Array | undefined;

const MOST_SCALES = 100;

/** A list that is too long for its properties ends at the first that is missing. */
function listOf(p: Parameter, name: string, size?: number): number[] {
  const values = [];
  for (let i = 0, count = p(`${name}_Size`, size); i < count; i++) values.push(p(`${name}[${i}]`));
  return values;
}

function tableScale(p: Parameter): Conversion {
  const [keys, values] = [listOf(p, 'Pre_Scaled_Values'), listOf(p, 'Scaled_Values')];
  return keys[0] > keys[1] ? lookup(keys.reverse(), values.reverse(), 'line') : lookup(keys, values, 'line');
}

const CURVES = new Map<unknown, (p: Parameter) => Conversion>([
  ['Linear', (p) => polynomial([p('Y_Intercept'), p('Slope')])],
  ['Polynomial', (p) => polynomial(listOf(p, 'Coefficients', 4))],
  ['Table', tableScale],
  ['Thermocouple', thermocoupleScale],
  ['RTD', rtdScale],
  ['Thermistor', thermistorScale],
  ['Strain', strainScale],
  ['AdvancedAPI', () => (x) => x],
]);

interface Step {
  inputs: number[];
  apply(inputs: Float64Array[]): Float64Array;
}

function stepOf(properties: Properties, id: number, type: unknown): Step {
  const p: Parameter = (name, otherwise) => {
    const value = properties.get(`NI_Scale[${id}]_${type}_${name}`) ?? otherwise;
    if (typeof value !== 'number') throw new Error(`it lacks ${name}`);
    return value;
  };
  if (type === 'Add' || type === 'Subtract') {
    // NI subtracts the left operand from the right one.
    const sign = type === 'Add' ? 1 : -1;
    const inputs = ['Left', 'Right'].map((side) => p(`${side}_Operand_Input_Source`));
    return { inputs, apply: ([left, right]) => right.map((value, k) => value + sign * left[k]) };
  }
  const curve = CURVES.get(type)?.(p);
  if (!curve) throw new Error('it is unknown');
  return {
    inputs: [p('Input_Source', RAW)],
    apply([input]) {
      const values = input.slice();
      convertAll(values, curve);
      return values;
    },
  };
}

function countIn(properties: Properties): number {
  const stated = properties.get('NI_Number_Of_Scales');
  if (typeof stated === 'number') return stated;
  return [...properties.keys()].reduce(
    (most, key) => Math.max(most, 1 + Number(/^NI_Scale\[(\d+)\]_Scale_Type$/.exec(key)?.[1] ?? -1)),
    0,
  );
}

/**
 * The scale of the first of `owners` that has one: the channel, its group or the file. `rawIds` are those of the stored values.
 * Words say why, if it cannot be applied.
 */
export function scaleOf(owners: Properties[], rawIds: number[]): Scale | string {
  const properties = owners.find((each) => each.get('NI_Scaling_Status') === 'scaled' || countIn(each) > 0);
  if (!properties || properties.get('NI_Scaling_Status') === 'scaled')
    return (values) => values.get(rawIds[0]);
  const last = countIn(properties) - 1;
  const steps = new Map<number, Step>();
  const known = new Set([RAW, ...rawIds]);
  let type: unknown;
  const add = (id: number, depth: number) => {
    type = properties.get(`NI_Scale[${id}]_Scale_Type`);
    if (steps.has(id) || (type === undefined && known.has(id))) return;
    if (depth > MOST_SCALES) throw new Error('its sources form a loop');
    const step = stepOf(properties, id, type);
    for (const input of step.inputs) add(input, depth + 1);
    steps.set(id, step);
  };
  try {
    add(last, 0);
  } catch (error) {
    return `raw values whose scale "${type ?? last}" cannot be applied, as ${messageOf(error)}`;
  }
  return (values) => {
    if (!values.has(RAW)) values.set(RAW, values.get(rawIds[0])!);
    for (const [id, { inputs, apply }] of steps) {
      const sources = inputs.map((input) => values.get(input));
      if (sources.includes(undefined)) return undefined;
      values.set(id, apply(sources as Float64Array[]));
    }
    return values.get(last);
  };
}
