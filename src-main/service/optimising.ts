// The best point that a user asks for: what is checked first, and the table of a sweep.
import { usualPoint } from '../../shared/api/description.ts';
import {
  bindingInWords,
  SWEEP_VALUES,
  type Aim,
  type BestPoint,
  type Optimum,
  type Sweep,
  type Swept,
} from '../../shared/api/optimum.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import { mapNodes } from '../../shared/figures/map-nodes.ts';
import type { Model } from '../../shared/formats/model.ts';
import { isOnLevel } from '../../shared/rig/domain.ts';
import { stampedTable } from '../export/csv.ts';
import { unlike } from '../export/samples.ts';
import { writeWhole } from '../files/disk.ts';
import { optimise, sweep } from '../model/optimise.ts';
import { Predictor } from '../model/predictor.ts';
import { clamp } from '../numerics/vectors.ts';
import { requirePoint } from './describing.ts';
import { requireHarmless } from './exporting.ts';
import type { Source } from './sources.ts';

function requireValues(model: Model, fixed: Aim['fixed']): void {
  const usual = usualPoint(model.inputs);
  requirePoint(
    model,
    fixed.map((value, i) => value ?? usual[i]),
  );
  model.inputs.forEach((input, i) => {
    if (fixed[i] !== null && !isOnLevel(input, fixed[i]))
      throw new InputError(`${input.name} = ${fixed[i]} is none of its levels, ${input.levels!.join(', ')}.`);
  });
}

export function bestPoint(predictor: Predictor, aim: Aim): Steps<Optimum> {
  requireValues(predictor.model, aim.fixed);
  return optimise(predictor, aim);
}

function valuesOf(model: Model, { fixed }: Aim, { input, ...given }: Swept): number[] {
  if (!model.inputs[input]) throw new InputError("The sweep's inputs are not this model's.");
  const { name, min, max, levels, seen } = model.inputs[input];
  const { from = min ?? seen?.min, to = max ?? seen?.max, count = SWEEP_VALUES.usual } = given;
  if (fixed[input] !== null) throw new InputError(`${name} cannot be both fixed and swept.`);
  if (from === undefined || to === undefined || !(from < to))
    throw new InputError(`The sweep of ${name} must go from a lower value to a higher one.`);
  if (!Number.isInteger(count) || count < 2 || count > SWEEP_VALUES.most)
    throw new InputError(
      `The sweep of ${name} needs a whole number of values, from 2 to ${SWEEP_VALUES.most}.`,
    );
  for (const end of [from, to]) requirePoint(model, usualPoint(model.inputs).with(input, end));
  const values = mapNodes({ min: from, max: to, levels }, count).flatMap((value) => {
    if (!levels) return clamp(Number(value.toPrecision(12)), from, to);
    return value >= from && value <= to ? value : [];
  });
  if (values.length === 0) throw new InputError(`${name} has no level from ${from} to ${to}.`);
  return values;
}

export function bestPoints(predictor: Predictor, aim: Aim, over: Swept[]): Steps<Sweep> {
  requireValues(predictor.model, aim.fixed);
  if (over.length < 1 || over.length > 2 || over[0].input === over[1]?.input)
    throw new InputError('A sweep is over one input, or over two different ones.');
  const axes = over.map((swept) => ({ input: swept.input, values: valuesOf(predictor.model, aim, swept) }));
  return sweep(predictor, aim, axes);
}

/** The same work, for a caller that has no predictor. */
export function* withPredictor<T>(model: Model, work: (predictor: Predictor) => Steps<T>): Steps<T> {
  const predictor = new Predictor(model);
  try {
    return yield* work(predictor);
  } finally {
    predictor.free();
  }
}

export function sweepCsv({ inputs, outputs, meta }: Model, { over, rows }: Sweep): string {
  const ours = unlike([...inputs, ...outputs]);
  const others = [...inputs.keys()].filter((i) => !over.includes(i));
  const header = [
    ...[...over, ...others].map((i) => inputs[i].name),
    ...outputs.flatMap(({ name }) => [name, ours(`${name}_sd`)]),
    ...['goal', 'p_safe', 'at_edge', 'found', 'note'].map(ours),
  ];
  const cellsOf = (best: BestPoint) => [
    ...others.map((i) => best.at[i]),
    ...best.outputs.flatMap(({ value, sd }) => [value, sd]),
    ...[best.value, best.pSafe, Number(best.atEdge), 1, `Held by ${bindingInWords(best)}.`],
  ];
  const blanks = header.slice(over.length + 2).map(() => null);
  return stampedTable(
    header,
    rows.map(({ values, best, why = '' }) => [...values, ...(best ? cellsOf(best) : [...blanks, 0, why])]),
    meta,
  );
}

export async function saveSweep(source: Source, swept: Sweep, out: string): Promise<void> {
  requireHarmless(out, [source.path]);
  await writeWhole(out, sweepCsv(source.model(), swept));
}
