// A model's step and its run to rest, described once for every target. `Predictor.simulate` is what it must equal.
//
// The state is the past rows of inputs and outputs, newest first, then the strangeness of each region, the hidden
// states, and the formulas' history.
import { processOf, termsIn, type Model } from '../../../shared/formats/model.ts';
import { STRANGEST, type Region } from '../../model/knowledge.ts';
import { Predictor } from '../../model/predictor.ts';
import { triedInputs } from '../../model/regions.ts';
import { memoryOf } from '../../model/regressors.ts';
import { range } from '../../numerics/vectors.ts';
import { workedOut } from './formulas.ts';
import { learnedOf, type Reduction } from './learned.ts';
import { allAtMost, apply, constant, join, pick, reduced, slice, type Vector } from './operations.ts';
import { Window } from './window.ts';

/** Each vector follows from the inputs and the state. */
export interface Program {
  /** The rows of the past, and the values in the whole state. */
  depth: number;
  stateSize: number;
  /** One sample. `safe` is 1 or 0. */
  step: { outputs: Vector; safe: Vector; state: Vector };
  /** 1 if the latest sample is known, and otherwise 0. It reads the state alone. */
  known: Vector;
  /** From a state of zeros, each stage in turn gives the next state, `repeats` times over. The plant is then at rest. */
  rest: { repeats: number; state: Vector }[];
}

/** How far the window is outside each region, or what is left of how far it has been: as in model/knowledge.ts. */
function strangenessOf(regions: Region[], window: Window, before: Vector, allowed: Vector): Vector {
  const distanceFrom = ({ faces }: Region) => {
    const [first, second] = [0, 1].map((n) =>
      apply(
        '*',
        window.read(faces.map((face) => face.readings[n])),
        constant(faces.map((face) => face.weights[n])),
      ),
    );
    return reduced(
      'largest',
      apply('-', apply('+', first, second), constant(faces.map((face) => face.offset))),
    );
  };
  const distance = join(regions.map(distanceFrom));
  const near = apply('*', allowed, apply('atMost', distance, STRANGEST));
  const now = apply('max', apply('when', near, distance), apply('*', apply('-', 1, near), STRANGEST));
  const next = apply('max', now, apply('*', before, constant(regions.map(({ decay }) => decay))));
  if (!regions.some(({ integrated }) => integrated)) return next;
  // An integrator's level is lost for good.
  const lost = constant(regions.map(({ integrated }) => (integrated ? STRANGEST : 0)));
  return apply('max', next, apply('when', apply('atMost', STRANGEST, before), lost));
}

/** 1 if the inputs are allowed and none of the region's hidden states sits on a bound. */
function allowedIn({ states }: Region, hidden: Vector, allowed: Vector): Vector {
  if (states.length === 0) return allowed;
  const values = pick(
    hidden,
    states.map(({ state }) => state),
  );
  const [low, high] = [constant(states.map(({ min }) => min)), constant(states.map(({ max }) => max))];
  return apply(
    '*',
    allowed,
    allAtMost(join([apply('atMost', values, low), apply('atMost', high, values)]), 0),
  );
}

export function programOf(model: Model, reduce?: Reduction): Program {
  const predictor = new Predictor(model);
  const { knowledge, resting } = predictor;
  predictor.free();
  const { regions } = knowledge;
  const width = model.inputs.length + model.outputs.length;
  const depth = Math.max(1, memoryOf(termsIn(model)));

  const demands: Vector = { kind: 'inputs', of: [], length: model.inputs.length };
  const state: Vector = { kind: 'state', of: [], length: 0 };
  const take = (length: number): Vector => {
    state.length += length;
    return { kind: 'slice', of: [state], from: state.length - length, length };
  };
  const past = take(depth * width);
  const strangeness = take(regions.length);

  const window = new Window(model, demands, past);
  const learned = learnedOf(model, window, take, reduce);
  const row = [...model.inputs.map((_, i) => slice(demands, i)), ...learned.outputs];
  const { outputs, allowed, excesses, history } = workedOut(
    { ...model, inputs: triedInputs(model) },
    row,
    take,
  );
  const hidden = learned.hidden.map(({ after }) => after);
  const byRegion = join(regions.map((region) => allowedIn(region, join(hidden), allowed)));
  const stranger = strangenessOf(regions, window, strangeness, byRegion);
  const safe = apply('*', allAtMost(stranger, 1), allAtMost(join([...learned.excesses, ...excesses]), 0));
  const stateWith = (y: Vector[], strange: Vector, remembered: Vector) =>
    join([window.inputs, ...y, slice(past, 0, past.length - width), strange, ...hidden, remembered]);

  // While the others settle, an integrator stands still and gathers nothing, and the formulas keep no history.
  const held = model.outputs.map(({ rest }, j) =>
    processOf(model, j)?.integrates ? constant([rest]) : slice(outputs, j),
  );
  const gathered = apply('when', constant(regions.map(({ integrated }) => Number(!integrated))), stranger);
  const memory = slice(state, past.length, state.length - past.length);
  const places = range(past.length).map((slot) => slot % width);
  const alwaysAt = (values: Vector) => ({ repeats: 1, state: join([pick(values, places), memory]) });
  return {
    depth,
    stateSize: state.length,
    step: { outputs, safe, state: stateWith([outputs], stranger, history.after) },
    known: allAtMost(strangeness, 1),
    rest: [
      alwaysAt(join([demands, constant(model.outputs.map(({ rest }) => rest))])),
      { repeats: resting, state: stateWith(held, gathered, history.before) },
      alwaysAt(past),
    ],
  };
}
