// How one output of this unit differs from another unit's model, in as few numbers as the samples insist on. Few numbers
// are well determined by a short campaign, and so still hold far from its samples.
import { samplesToRest } from '../../../shared/formats/model.ts';
import { outputPlace, type Row } from '../../../shared/rig/channels.ts';
import type { Predictor } from '../../model/predictor.ts';
import { widthOf } from '../../model/regions.ts';
import { gramOf, solveRidge } from '../../numerics/least-squares.ts';
import { clamp, dot, lagged, lowest, range, rms } from '../../numerics/vectors.ts';
import { ageOf, type Place } from '../samples/spans.ts';
import type { Task } from '../samples/task.ts';
import { earliestLags } from './replica.ts';

/** How far units are expected to differ: in shares of a channel's extent, or of 1. */
const EXPECTED = { offset: 1, gain: 0.3, lead: 2, drift: 0.3, shift: 0.05, stretch: 0.1 };
/** Errors last, so this many samples are worth one. */
const CAUTION = 5;
/** One more number must leave at most this share of the error. */
const WORTHWHILE = 0.9;
const ROUNDS = 5;
/** In samples. */
const TIME_CONSTANTS = [0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
const DELAYS = [-3, -2, -1, 1, 2, 3];
/** The step, in expected differences, by which a slope is found. */
const NUDGE = 0.2;

/** An input acts as the other unit's would at `pivot` + `stretch`·(input − `pivot`) + `shift`, and `delay` samples later. */
export interface Drive {
  /** Its place in this unit's rows. */
  channel: number;
  pivot: number;
  stretch: number;
  shift: number;
  delay: number;
}

/**
 * With y the other unit's output under those drives, and s what a lag with this `pole` makes of y, this unit's is
 * `rest` + `offset` + `gain`·(y − `rest`) + `lead`·(y − s) + `drift`·time. That covers a slower answer and a quicker one.
 */
export interface Response {
  pole?: number;
  rest: number;
  offset: number;
  gain: number;
  lead: number;
  drift: number;
}

/** By stretch of rows: the other unit's output at each. */
export type Course = Map<Row[], number[]>;

export interface Difference {
  drives: Drive[];
  response: Response;
  course: Course;
  /** What is left unexplained. */
  error: number;
}

export interface Comparison {
  predictor: Predictor;
  /** In the other unit's model. */
  output: number;
  task: Task;
  drifts: boolean;
  /** Whether the dead times must stay as they are. */
  keepLags: boolean;
}

/** A course for each set of drives. Every stretch starts from rest. */
function coursesUnder({ predictor, output }: Comparison, places: Place[], sets: Drive[][]): Course[] {
  const courses = sets.map((): Course => new Map());
  for (const rows of new Set(places.map((place) => place.rows))) {
    const inputsAt = (k: number) =>
      sets.map((drives) =>
        drives.map(
          ({ channel, pivot, stretch, shift, delay }) =>
            pivot + stretch * (rows[clamp(k - delay, 0, rows.length - 1)][channel] - pivot) + shift,
        ),
      );
    const runs = predictor.rests(inputsAt(0), samplesToRest(predictor.model)).map((row) => [row]);
    for (let k = 1; k < rows.length; k++) predictor.advance(runs, inputsAt(k));
    runs.forEach((run, n) =>
      courses[n].set(
        rows,
        run.map((row) => row[outputPlace(predictor.model, output)]),
      ),
    );
  }
  return courses;
}

const mapped = (course: Course, change: (values: number[], rows: Row[]) => number[]): Course =>
  new Map([...course].map(([rows, values]) => [rows, change(values, rows)]));

/** This unit's output at the places. */
export function responseAt(
  { pole, rest, offset, gain, lead, drift }: Response,
  course: Course,
  places: Place[],
): number[] {
  const slow = mapped(course, (values) => lagged(values, pole));
  return places.map((place) => {
    const [y, s] = [course, slow].map((own) => own.get(place.rows)![place.k]);
    return rest + offset + gain * (y - rest) + lead * (y - s) + drift * ageOf(place);
  });
}

/** The most probable weights, if each is expected to be about 1 in size and the noise is what they leave. */
function regressed(columns: number[][], targets: number[]): { weights: number[]; error: number } {
  const rows = targets.map((_, n) => columns.map((column) => column[n]));
  const gram = gramOf(columns.length, [], (add) => rows.forEach((row, n) => add([...row, targets[n]])));
  const solved = (ridge: number) => {
    const weights = solveRidge(gram, ridge);
    return { weights, error: rms(targets.map((target, n) => target - dot(weights, rows[n]))) };
  };
  return solved(CAUTION * solved(1e-9 * dot(targets, targets) || 1).error ** 2 || 1e-30);
}

/** The best response for a course and a pole. With `slopes`, also the best weight for those. */
export function fitted(
  { predictor: { model }, output, task, drifts }: Comparison,
  places: Place[],
  course: Course,
  { pole, rest }: Pick<Response, 'pole' | 'rest'>,
  slopes?: number[],
): { response: Response; error: number; step: number } {
  const width = widthOf(model, outputPlace(model, output));
  const sizes = {
    offset: EXPECTED.offset * width,
    gain: EXPECTED.gain,
    lead: pole ? EXPECTED.lead : 0,
    drift: drifts ? (EXPECTED.drift * width) / task.duration : 0,
  };
  const same = { pole, rest, offset: 0, gain: 1, lead: 0, drift: 0 };
  const plain = responseAt(same, course, places);
  const keys = (['offset', 'gain', 'lead', 'drift'] as const).filter((key) => sizes[key] > 0);
  const columns = keys.map((key) =>
    responseAt({ ...same, [key]: same[key] + sizes[key] }, course, places).map(
      (value, n) => value - plain[n],
    ),
  );
  const { weights, error } = regressed(
    slopes ? [...columns, slopes] : columns,
    places.map(({ rows, k }, n) => rows[k][task.channel] - plain[n]),
  );
  const response = { ...same };
  keys.forEach((key, n) => (response[key] += weights[n] * sizes[key]));
  return { response, error, step: weights[keys.length] ?? 0 };
}

/** With a lag, if that is worth it. */
function differenceFor(
  comparison: Comparison,
  places: Place[],
  drives: Drive[],
  course: Course,
  rest: number,
): Difference {
  const [plain, ...lags] = [undefined, ...TIME_CONSTANTS.map((samples) => samples / (1 + samples))].map(
    (pole) => fitted(comparison, places, course, { pole, rest }),
  );
  const best = lowest(lags, ({ error }) => error);
  return { drives, course, ...(best.error < WORTHWHILE * plain.error ? best : plain) };
}

/** The drives that differ from the present ones in one number, each at its best. */
function neighboursOf(comparison: Comparison, places: Place[], now: Difference): Drive[][] {
  const { model } = comparison.predictor;
  const earliest = earliestLags(model, comparison.output);
  const acting = range(now.drives.length).filter((i) => earliest[i] < Infinity);
  const moved = (i: number, key: 'shift' | 'stretch' | 'delay', by: number) =>
    now.drives.with(i, { ...now.drives[i], [key]: now.drives[i][key] + by });
  const moves = acting.flatMap((i) => [
    (steps: number) => moved(i, 'shift', steps * EXPECTED.shift * widthOf(model, i)),
    (steps: number) => moved(i, 'stretch', steps * EXPECTED.stretch),
  ]);
  const present = responseAt(now.response, now.course, places);
  const bent = coursesUnder(
    comparison,
    places,
    moves.map((move) => move(NUDGE)),
  ).map((course, n) => {
    const slopes = responseAt(now.response, course, places).map((value, k) => (value - present[k]) / NUDGE);
    return moves[n](fitted(comparison, places, now.course, now.response, slopes).step || 0);
  });
  const delayed = acting.flatMap((i) =>
    DELAYS.filter((by) => earliest[i] + now.drives[i].delay + by >= 0).map((by) => moved(i, 'delay', by)),
  );
  return comparison.keepLags ? bent : [...bent, ...delayed];
}

/** `rest` is where the other unit stood at this one's first inputs. */
export function differenceOf(comparison: Comparison, places: Place[]): Difference {
  const [{ predictor, task }, [{ rows }]] = [comparison, places];
  const same = predictor.model.inputs.map(({ name }): Drive => {
    const channel = task.names.indexOf(name);
    return { channel, pivot: rows[0][channel], stretch: 1, shift: 0, delay: 0 };
  });
  const [course] = coursesUnder(comparison, places, [same]);
  const [rest] = course.get(rows)!;
  let now = differenceFor(comparison, places, same, course, rest);
  for (let round = 0; round < ROUNDS; round++) {
    const sets = neighboursOf(comparison, places, now);
    const rivals = coursesUnder(comparison, places, sets).map((own, n) =>
      differenceFor(comparison, places, sets[n], own, rest),
    );
    const best = lowest([now, ...rivals], ({ error }) => error);
    if (!(best.error < WORTHWHILE * now.error)) break;
    now = best;
  }
  return now;
}
