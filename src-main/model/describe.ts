// A model's answers to small steps about a point of rest: its linearisation there, in time and in frequency.
import { InputError } from '../../shared/basics/errors.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { excess } from '../../shared/rig/limits.ts';
import type { Answer, Description } from '../../shared/api/description.ts';
import { quantity } from '../../shared/wording/format.ts';
import { readingText } from '../../shared/wording/readings.ts';
import { processOf, samplesToRest, type Model, stateSpaceOf } from '../../shared/formats/model.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { deviation, peakOf, range, sum } from '../numerics/vectors.ts';
import type { Predictor } from './predictor.ts';
import { memoryOf } from './regressors.ts';
import { sizesOf } from './resting.ts';
import { strangenessOf } from './steady.ts';
import { changesOf, deadTimeOf, settlingOf } from './step.ts';

/** The step, up and down, as a share of the input's range. */
const STEP = 0.02;
/** An input has no effect if its whole range would move the output by less than this share of its deviation. */
export const NEGLIGIBLE = 0.01;
/** Where the envelope leaves no room for the step, it is halved up to this often. */
const HALVINGS = 6;
const LONGEST = 6400;
const FREQUENCIES = 120;

/**
 * The two values of input `i` that are compared: a little above and below, or the next level and the present one. Both
 * keep the envelope. Nothing if it leaves no room.
 */
export function endsOf({ inputs }: Model, domain: Domain, at: number[], i: number): number[] | undefined {
  const [here, { min = here - 1, max = here + 1 }, { levels }] = [at[i], inputs[i], domain.inputs[i]];
  const allowed = (value?: number) => value !== undefined && domain.inEnvelope(at.with(i, value));
  if (levels) {
    const next = [levels[levels.indexOf(here) + 1], levels[levels.indexOf(here) - 1]].find(allowed);
    return next === undefined ? undefined : [next, here];
  }
  return range(HALVINGS + 1)
    .map((n) => (STEP * (max - min || 1)) / 2 ** n)
    .map((size) => [here >= max ? here : here + size, here <= min && min < max ? here : here - size])
    .map((ends) => ends.map((end) => (allowed(end) ? end : here)))
    .find(([up, down]) => up !== down);
}

/** Rates are for a second, or for a sample where the model has no period. */
const samplesASecond = ({ samplePeriodMs = 1000 }: Model): number => 1000 / samplePeriodMs;

/**
 * Adds a row to each run, and gives its outputs. Of one that integrates it gives the rate, and moves its past back by
 * that change: it then keeps its speed and yet stays at the level that is described.
 */
function advanceInPlace(predictor: Predictor, runs: Row[][], held: number[][]): number[][] {
  const { model, memory } = predictor;
  predictor.advance(runs, held);
  return runs.map((rows) =>
    model.outputs.map((_, j) => {
      const place = model.inputs.length + j;
      if (!processOf(model, j)?.integrates) return rows.at(-1)![place];
      const change = rows.at(-1)![place] - rows.at(-2)![place];
      for (let k = Math.max(0, rows.length - 1 - memory); k < rows.length; k++)
        rows[k] = rows[k].with(place, rows[k][place] - change);
      return change * samplesASecond(model);
    }),
  );
}

/** The rows from which steps are taken: the rest, with each integrator at the steady rate that it has there. */
export function steadyAt(predictor: Predictor, rest: Row): { past: Row[]; rates: Description['rates'] } {
  const { model } = predictor;
  const integrating = model.outputs.map((_, j) => processOf(model, j)?.integrates);
  const past = [rest];
  const values = range(integrating.some(Boolean) ? samplesToRest(model) : 0).map(
    () => advanceInPlace(predictor, [past], [rest.slice(0, model.inputs.length)])[0],
  );
  return { past, rates: integrating.map((integrates, j) => (integrates ? values.at(-1)![j] : null)) };
}

/** By output: the response to a step of one unit in input `i`. Both `ends` are run, and their difference is taken. */
function stepsOf(predictor: Predictor, past: Row[], i: number, ends: number[]): number[][] {
  const { memory, hasFeedback, model } = predictor;
  const at = past[0].slice(0, model.inputs.length);
  const [runs, held] = [ends.map(() => [...past]), ends.map((end) => at.with(i, end))];
  const steps = model.outputs.map((): number[] => []);
  for (let length = 2 * (memory + 2) + (hasFeedback ? samplesToRest(model) : 0); ; length *= 2) {
    while (steps[0].length < length) {
      const [up, down] = advanceInPlace(predictor, runs, held);
      steps.forEach((step, j) => step.push((up[j] - down[j]) / (ends[0] - ends[1])));
    }
    // Followed until its tail is far within the band, so that its end is its rest.
    const over = steps.every((step) => peakOf(step) === 0 || settlingOf(step, peakOf(step) / 10) < length);
    if (over || length >= LONGEST) return steps;
  }
}

/** By output: the deviation of what its answers are about. */
const answerSizesOf = (predictor: Predictor): number[] =>
  sizesOf(predictor).map((size, j) => {
    const process = processOf(predictor.model, j);
    if (!process?.integrates) return size;
    const { terms, points, targets } = process;
    const own = predictor.model.inputs.length + j;
    const last = terms.findIndex(({ channel, minus }) => channel === own && minus === undefined);
    return samplesASecond(predictor.model) * deviation(targets.map((target, n) => target - points[n][last]));
  });

/** The Fourier transform of the impulse response, from far below its band up to half the sample rate. */
function frequenciesOf(step: number[], deadTime: number, settling: number): Answer['frequencies'] {
  const impulse = changesOf(step);
  const lowest = 0.05 / Math.max(10, settling);
  let before: number | undefined;
  return range(FREQUENCIES).map((n) => {
    const at = lowest * (0.5 / lowest) ** (n / (FREQUENCIES - 1));
    // Without its dead time the phase turns slowly enough to be followed from one frequency to the next.
    const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
      sum(impulse.map((value, k) => value * wave(-2 * Math.PI * at * (k - deadTime)))),
    );
    const turns = Math.atan2(imaginary, real) / (2 * Math.PI);
    before = turns - Math.round(turns - (before ?? -0.25));
    return { at, gain: Math.hypot(real, imaginary), phase: 360 * (before - at * deadTime) };
  });
}

function answerOf(step: number[], lastLag: number, least: number): Answer {
  const [gain, peak] = [step.at(-1)!, peakOf(step)];
  if (!(peak > least))
    return { gain, deadTime: null, settling: null, step: step.slice(0, 10), frequencies: [] };
  // An output that only twitches and comes back has no final value to measure the band by.
  const settling = settlingOf(step, Math.max(Math.abs(gain), peak / 4));
  const deadTime = deadTimeOf(step, lastLag, settling);
  return {
    gain,
    deadTime,
    settling: settling < step.length ? settling : null,
    step: range(Math.min(Math.max(step.length, 10), Math.max(10, 2 * settling))).map((k) => step[k] ?? gain),
    frequencies: frequenciesOf(step, deadTime, settling),
  };
}

const unexploredAt = (predictor: Predictor, rest: Row): boolean[] =>
  predictor.model.outputs.map((_, j) => strangenessOf(predictor, [rest], j)[0] >= 1);

export function warningsAt(
  predictor: Predictor,
  rest: Row,
  unexplored = unexploredAt(predictor, rest),
): string[] {
  const { inputs, outputs } = predictor.model;
  const loose = inputs.flatMap(({ name, unit, play }) =>
    play
      ? `${name} has a backlash of ±${quantity(play, unit, 2)}. Its figures hold once that is taken up.`
      : [],
  );
  const doubts = outputs.flatMap((output, j) => {
    const { name } = output;
    const value = rest[inputs.length + j];
    return [
      ...(excess(output, value) > 0
        ? [`${name} rests beyond its limit here, at ${readingText(value, output)}.`]
        : []),
      ...(unexplored[j] ? [`This point is unexplored: what the model says of ${name} here is a guess.`] : []),
    ];
  });
  const beyond = inputs.flatMap((input, i) =>
    input.disturbance && excess(input, rest[i]) > 0
      ? `The disturbance ${input.name} is beyond its range here, at ${readingText(rest[i], input)}.`
      : [],
  );
  return [...beyond, ...doubts, ...loose];
}

export function describe(predictor: Predictor, point: number[]): Description {
  const { inputs, outputs } = predictor.model;
  const domain = new Domain(predictor.model);
  const why = domain.whyNot(point);
  if (why) throw new InputError(`The model cannot be described at ${why}.`);
  const at = domain.snapped(point);
  const ends = inputs.map((_, i) => endsOf(predictor.model, domain, at, i));
  const [rest] = predictor.rests([at]);
  const { past, rates } = steadyAt(predictor, rest);
  const sizes = answerSizesOf(predictor);
  const steps = ends.map((own, i) => own && stepsOf(predictor, past, i, own));
  const answers = outputs.map((_, j) => {
    const { integrates } = processOf(predictor.model, j) ?? {};
    const { terms = [] } = predictor.dynamics.find((own) => own.outputs.includes(j)) ?? {};
    // Hidden states can pass an input on from one to the next.
    const passed = stateSpaceOf(predictor.model, j)?.members[0].bounds.length ?? 0;
    const kind = integrates && { ofRate: integrates };
    const coupled =
      terms.length === 0 ||
      terms.some(({ channel }) => channel >= inputs.length && channel !== inputs.length + j);
    return inputs.map(({ min = 0, max = 1, levels }, i): Answer => {
      if (!steps[i]) return { ...kind, gain: NaN, deadTime: null, settling: null, step: [], frequencies: [] };
      // What acts through another output may take the lags of both.
      const lastLag = coupled ? 2 * predictor.memory : memoryOf(terms.filter(({ channel }) => channel === i));
      const answer = answerOf(steps[i][j], lastLag + passed, (NEGLIGIBLE * sizes[j]) / (max - min));
      return { ...kind, ...answer, ...(levels && { toLevel: ends[i]![0] }) };
    });
  });
  const values = outputs.map((_, j) => rest[inputs.length + j]);
  const unexplored = unexploredAt(predictor, rest);
  return { at, rest: values, rates, unexplored, answers, warnings: warningsAt(predictor, rest, unexplored) };
}
