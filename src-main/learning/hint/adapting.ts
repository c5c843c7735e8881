// Another unit's model, adapted to one output of this unit: its shape, a few numbers that differ, and perhaps a remainder.
import type { Kernel, Model, StateSpace, StoredProcess } from '../../../shared/formats/model.ts';
import { Predictor } from '../../model/predictor.ts';
import { TIME, type Data } from '../../model/regressors.ts';
import { choosePoints, condense } from '../../model/sparse.ts';
import { NumericalError } from '../../numerics/algebra.ts';
import { deviation, range } from '../../numerics/vectors.ts';
import { expectedKernel, train, type Prior } from '../regression/training.ts';
import { placesOf, spreadOver, without, type Place } from '../samples/spans.ts';
import type { Trial } from '../samples/task.ts';
import { Circuit, mixed } from './circuit.ts';
import {
  differenceOf,
  fitted,
  responseAt,
  type Comparison,
  type Difference,
  type Drive,
  type Response,
} from './difference.ts';
import { boundsOf, earliestLags, meanIn, membersFor, replicaIn } from './replica.ts';

/** A remainder's kernel is trained on so many samples, and its mean is carried by so many. */
const REMAINDER = { trained: 300, points: 80 };
/** A shorter stretch, such as one of earlier data, cannot be taken to start from rest. */
const SHORTEST_STRETCH = 40;

export interface Adapted extends Omit<Difference, 'course'> {
  /** Without a remainder, and with one. Each is learned from all samples, and by fold without that one. */
  forms: { whole: StateSpace; heldBack: StateSpace[] }[];
}

/** The inputs that act, at the lags at which they first do. */
const actingIn = ({ predictor, output }: Comparison, drives: Drive[]) =>
  earliestLags(predictor.model, output).flatMap((lag, i) =>
    lag < Infinity ? { channel: drives[i].channel, lag: lag + drives[i].delay } : [],
  );

/** What a response leaves, against the inputs and the other unit's last output. */
function leftBy(
  comparison: Comparison,
  { drives, course }: Difference,
  response: Response,
  places: Place[],
): Data {
  const [acting, given] = [actingIn(comparison, drives), responseAt(response, course, places)];
  return {
    points: places.map(({ rows, k }) => [
      ...acting.map(({ channel, lag }) => rows[Math.max(0, k - lag)][channel]),
      course.get(rows)![Math.max(0, k - 1)],
    ]),
    targets: places.map(({ rows, k }, n) => rows[k][comparison.task.channel] - given[n]),
  };
}

/** Its length scales are at most about the data's own extent, so it fades away from them. */
function remainderKernel(data: Data, error: number): Kernel {
  const around = (centre: number, below: number, above: number): Prior => ({
    centre,
    spread: 1,
    low: centre / below,
    high: centre * above,
  });
  const priors = {
    lengthScales: data.points[0].map((_, f) =>
      around(3 * deviation(data.points.map((point) => point[f])) || 1, 3, 10),
    ),
    signal: around(error, 10, 3),
    noise: around(error, 10, 2),
  };
  return train(expectedKernel('matern52', priors), priors, data, 0);
}

const remainderOf = (kernel: Kernel, data: Data): StoredProcess =>
  condense(
    { output: 0, terms: [], kernel, priorMean: 0, guards: [] },
    data,
    choosePoints(kernel, data.points, REMAINDER.points),
  );

/** As a model file has it. Its error and noise are those on the samples, until it is calibrated. */
function assembled(
  comparison: Comparison,
  { drives, error }: Difference,
  { pole, rest, offset, gain, lead, drift }: Response,
  remainder?: StoredProcess,
): StateSpace {
  const {
    predictor: { model },
    output,
    task,
  } = comparison;
  const terms: StateSpace['terms'] = [];
  const built = range(membersFor(model, output)).map((m) => {
    const circuit = new Circuit(terms);
    const other = replicaIn(circuit, model, [output, m], (i, lag) => {
      const { channel, pivot, stretch, shift, delay } = drives[i];
      return mixed([circuit.term({ channel, lag: lag + delay })], [stretch], (1 - stretch) * pivot + shift);
    });
    const parts = [mixed([other(0)], [gain], rest + offset - gain * rest)];
    if (pole) {
      const state = circuit.state(boundsOf(model, output), model.outputs[output].rest);
      const slow = mixed([state.held, other(0)], [pole, 1 - pole]);
      state.feed(slow);
      parts.push(mixed([other(0), slow], [lead, -lead]));
    }
    if (drift) parts.push(mixed([circuit.term(TIME)], [drift]));
    if (remainder)
      parts.push(
        meanIn(circuit, remainder, [
          ...actingIn(comparison, drives).map((term) => circuit.term(term)),
          other(1),
        ]),
      );
    return {
      circuit,
      value: mixed(
        parts,
        parts.map(() => 1),
      ),
    };
  });
  return {
    outputs: [task.channel - task.inputCount],
    terms,
    centres: terms.map(() => 0),
    members: built.map(({ circuit, value }) => circuit.member(value)),
    error: [error / Math.SQRT2],
    noise: [error / Math.SQRT2],
  };
}

function adaptedBy(comparison: Comparison, folds: Place[][]): Adapted | undefined {
  const all = folds.flat();
  const difference = differenceOf(comparison, all);
  const { drives, response, course, error } = difference;
  if (!(error > 0 && error < Infinity)) return undefined;
  const kernel = remainderKernel(
    leftBy(comparison, difference, response, spreadOver(all, REMAINDER.trained)),
    error,
  );
  // The folds share what the drives and the lag are, as those of a process share its kernel.
  const [whole, ...heldBack] = [all, ...folds.map((_, i) => without(folds, i).flat())].map((places) => {
    const own = fitted(comparison, places, course, response).response;
    return [undefined, remainderOf(kernel, leftBy(comparison, difference, own, places))].map((remainder) =>
      assembled(comparison, difference, own, remainder),
    );
  });
  const forms = whole.map((own, n) => ({ whole: own, heldBack: heldBack.map((both) => both[n]) }));
  return { drives, response, error, forms };
}

/** `output` is the place in `hint`. Nothing if the samples are too few, or its numbers fail on them. */
export function adapted(
  hint: Model,
  output: number,
  task: Trial,
  wishes: Pick<Comparison, 'drifts' | 'keepLags'>,
): Adapted | undefined {
  const folds = task.folds.map((fold) =>
    placesOf(fold.filter(({ rows }) => rows.length >= SHORTEST_STRETCH)),
  );
  if (folds.some((_, i) => without(folds, i).flat().length < SHORTEST_STRETCH / 2)) return undefined;
  const predictor = new Predictor(hint);
  try {
    return adaptedBy({ predictor, output, task, ...wishes }, folds);
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  } finally {
    predictor.free();
  }
}
