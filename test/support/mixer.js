// A rig of any size whose answers are known: each output is a first-order lag of a weighted sum of the inputs.
import { Random } from '../../src-main/numerics/random.ts';

const INPUTS = [
  'speed',
  'load',
  'spark',
  'lambda',
  'recirculation',
  'boost',
  'coolant flow',
  'injection angle',
];
const OUTPUTS = [
  'torque',
  'knock',
  'exhaust',
  'rail pressure',
  'oil temperature',
  'soot',
  'blow-by',
  'turbo speed',
];

export function mixer(inputCount, outputCount, { pole = 0, noise = 0.05 } = {}) {
  const random = new Random(inputCount, outputCount);
  const inputs = INPUTS.slice(0, inputCount).map((name) => ({
    name,
    unit: '%',
    min: 0,
    max: 100,
    safe: 40,
    start: { min: 30, max: 50 },
  }));
  const outputs = OUTPUTS.slice(0, outputCount).map((name) => ({ name, unit: 'bar', max: 20 }));
  const gains = outputs.map(() => inputs.map(() => random.between(0.1, 0.5) / inputCount));
  let state = outputs.map(() => 10);
  const step = (u) => {
    const rests = gains.map((own) => own.reduce((total, gain, i) => total + gain * (u[i] - 40), 10));
    state = state.map((value, j) => pole * value + (1 - pole) * rests[j]);
    return state.map((value) => value + noise * random.normal());
  };
  const names = (channels) => channels.map(({ name }) => name);
  return {
    inputs,
    outputs,
    gains,
    step,
    bench: { inputs: names(inputs), outputs: names(outputs), step, rest: inputs.map(() => 40) },
  };
}
