// How long a model is left to come to rest. A free run, a description, a map and every export wait equally long.
import { processOf, samplesToRest } from '../../shared/formats/model.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { deviation, lowest, range } from '../numerics/vectors.ts';
import type { Predictor, Runnable } from './predictor.ts';
import { seenOf } from './regions.ts';

/** Rest is sought in rounds of this many samples, until a round moves no output by this share of its deviation. */
const ROUND = 50;
export const STILL = 1e-4;
const LONGEST = 4000;
/** The places in the data at which the wait is tried, beside the ends of each input. */
const PLACES = 16;

/** By output: the deviation of what it was learned from. Of a computed one, at most the extent is on record. */
export const sizesOf = ({ model }: Predictor<Runnable>): number[] =>
  model.outputs.map(({ rest }, j) => {
    const [process, seen] = [processOf(model, j), model.fit?.outputs[j].seen];
    return (process ? deviation(process.targets) : seen ? (seen.max - seen.min) / 4 : Math.abs(rest)) || 1;
  });

/** For each of `inputs`: the row at which it is still, or has got to after `most` samples, and how many it took. */
export function untilStill(
  predictor: Predictor<Runnable>,
  inputs: number[][],
  most: number,
  still = STILL,
): { row: Row; samples?: number }[] {
  const runs = predictor.rests(inputs, 1).map((row) => [row]);
  const [sizes, { length }] = [sizesOf(predictor), predictor.model.inputs];
  const taken: number[] = [];
  let moving = range(runs.length);
  for (let done = 1; done < most && moving.length > 0; done += ROUND) {
    const [own, held] = [moving.map((r) => runs[r]), moving.map((r) => inputs[r])];
    for (let k = done; k < Math.min(most, done + ROUND); k++) predictor.settle(own, held);
    const isStill = (rows: Row[]) =>
      rows
        .slice(-ROUND)
        .every((row) =>
          sizes.every((size, j) => !(Math.abs(row[length + j] - rows.at(-1)![length + j]) > still * size)),
        );
    for (const r of moving) if (isStill(runs[r])) taken[r] = done;
    moving = moving.filter((r) => taken[r] === undefined);
    for (const rows of own) rows.splice(0, rows.length - predictor.memory - 1);
  }
  return runs.map((rows, r) => ({ row: rows.at(-1)!, samples: taken[r] }));
}

/** For each of `inputs`: the row at which it rests, or has got to if it does not. */
export const restsAt = (predictor: Predictor<Runnable>, inputs: number[][]): { row: Row; still: boolean }[] =>
  untilStill(predictor, inputs, predictor.hasFeedback ? 2 * (predictor.resting + ROUND) : 1).map(
    ({ row, samples }) => ({
      row,
      still: (samples !== undefined || !predictor.hasFeedback) && row.every(Number.isFinite),
    }),
  );

/** Inputs from all over the data. One that a process does not read stands in the middle of its own. */
export function placesIn(model: Runnable): number[][] {
  const middle = model.inputs.map((_, i) => {
    const { min = 0, max = 0 } = seenOf(model, i) ?? {};
    return (min + max) / 2;
  });
  return model.processes.flatMap(({ terms, points }) => {
    const levels = middle.map((_, i) =>
      terms.findIndex((term) => term.channel === i && term.minus === undefined),
    );
    const ends = levels.flatMap((f) => [1, -1].map((side) => lowest(points, (point) => side * point[f])));
    const spread = range(PLACES).map((n) => points[Math.floor((n * points.length) / PLACES)]);
    return [...ends, ...spread].map((point) => levels.map((f, i) => point[f] ?? middle[i]));
  });
}

/** Twice what the slowest of those takes, if the usual wait is too short. One that never rests does not count. */
export function restingSamples(predictor: Predictor<Runnable>): number {
  const usual = samplesToRest(predictor.model);
  const tried = untilStill(predictor, placesIn(predictor.model), LONGEST);
  const slowest = Math.max(0, ...tried.map(({ samples = 0 }) => samples));
  return slowest <= usual ? usual : 2 * (slowest - 1);
}
