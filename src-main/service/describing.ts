// What a model says of its rig, at a point that the user names.
import { usualPoint, type Description } from '../../shared/api/description.ts';
import type { LinearModel } from '../../shared/api/linear-model.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { exact } from '../../shared/wording/format.ts';
import type { Model } from '../../shared/formats/model.ts';
import { describe } from '../model/describe.ts';
import { linearise } from '../model/linearise.ts';
import { Predictor } from '../model/predictor.ts';

/** A disturbance's range is only what to expect. */
export function requirePoint({ inputs }: Model, at: number[]): void {
  if (at.length !== inputs.length) throw new InputError("These inputs are not this model's.");
  inputs.forEach(({ name, min = -Infinity, max = Infinity, disturbance }, i) => {
    if (!disturbance && (at[i] < min || at[i] > max))
      throw new InputError(
        `${name} = ${at[i]} lies outside the model's range, ${exact(min)} to ${exact(max)}.`,
      );
  });
}

type Given = ReadonlyMap<string, number>;

/** The place of an input or a disturbance that `flag` names. */
export function inputNamed({ inputs }: Model, name: string, flag: string): number {
  const names = inputs.map((input) => input.name);
  if (names.includes(name)) return names.indexOf(name);
  throw new InputError(`${flag} names "${name}", but the model's inputs are ${names.join(', ')}`);
}

/** By input: its value, or null if it has none. */
export function byInput(model: Model, given: Given = new Map()): (number | null)[] {
  for (const name of given.keys()) inputNamed(model, name, '--at');
  return model.inputs.map(({ name }) => given.get(name) ?? null);
}

/** Inputs and disturbances that are not `given` stand at the usual point. */
function saidAt<Said extends { warnings: string[] }>(
  say: (predictor: Predictor, at: number[]) => Said,
  model: Model,
  given: Given = new Map(),
): Said {
  const usual = usualPoint(model.inputs);
  const at = byInput(model, given).map((value, i) => value ?? usual[i]);
  requirePoint(model, at);
  const predictor = new Predictor(model);
  try {
    const said = say(predictor, at);
    if (model.inputs.some(({ name, safe }) => safe === undefined && !given.has(name)))
      said.warnings.push('The model has no safe point, so its inputs stand in the middle of their ranges.');
    return said;
  } finally {
    predictor.free();
  }
}

export const describeModel = (model: Model, given?: Given): Description => saidAt(describe, model, given);

export const lineariseModel = (model: Model, given?: Given): LinearModel => saidAt(linearise, model, given);
