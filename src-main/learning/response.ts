// Dead times and the settling time, read from the step responses of a linear model.
import type { Linear } from '../../shared/model.ts';
import { range } from '../numerics/vectors.ts';
import { fitFreeRunArx, runLinear } from './arx.ts';
import { answersTo } from './lags.ts';
import type { Span } from './spans.ts';
import { termsOf, type Dynamics } from './structures.ts';
import type { Task } from './task.ts';

/** A response is followed for this many samples; one that is still moving then has this settling time. */
export const LONGEST_RESPONSE = 1000;
const SETTLED = 0.05;
/** An input has begun to act once the output moves at this share of its fastest rate. */
const BEGUN = 0.2;

export interface Response {
  /** In samples, by input. Null where no effect is seen. */
  deadTimes: (number | null)[];
  settling: number;
  linear: Linear;
  /** The share of the output's variance that the linear model's free run explains. */
  explained: number;
}

function stepResponse({ inputCount, names, channel }: Task, linear: Linear, input: number): number[] {
  const still = { terms: [], slopes: [], offset: 0 };
  const models = range(names.length - inputCount).map((j) =>
    inputCount + j === channel ? { ...linear, offset: 0 } : still,
  );
  const step = range(inputCount).map((i) => Number(i === input));
  const inputs = range(LONGEST_RESPONSE).map(() => step);
  return runLinear(models, inputs, [names.map(() => 0)]).map((row) => row[channel]);
}

export function responseOf(task: Task, spans: readonly Span[], dynamics: Dynamics): Response {
  const lags = dynamics.lags.map((own, c) => (c < task.inputCount || c === task.channel ? own : []));
  const { linear, explained } = fitFreeRunArx(task, termsOf({ lags, drifts: dynamics.drifts }), spans);
  const responses = answersTo(task, spans, lags).map((answers, i) =>
    answers ? stepResponse(task, linear, i).map((value) => value * task.deviations[i]) : [],
  );
  const peakOf = (values: number[]) => Math.max(...values.map(Math.abs));
  const deadTimes = responses.map((response, i) => {
    if (response.length === 0) return null;
    // A slow output gathers speed for long after its last lag, and that is no dead time.
    const rates = response
      .slice(0, Math.max(...lags[i]) + 1)
      .map((value, k) => value - (response[k - 1] ?? 0));
    return Math.max(
      0,
      rates.findIndex((rate) => Math.abs(rate) >= BEGUN * peakOf(rates)),
    );
  });
  // A weak input's tail matters no more than it would be seen beside the strong ones.
  const band = (response: number[]) =>
    SETTLED * Math.max(peakOf(response), peakOf(responses.map(peakOf).filter(Number.isFinite)) / 4);
  const settlings = responses
    .filter((response) => response.length > 0)
    .map((response) => {
      const [rest, within] = [response.at(-1)!, band(response)];
      const moving = !(Math.abs(rest - response[LONGEST_RESPONSE / 2]) < within);
      return moving
        ? LONGEST_RESPONSE
        : response.findLastIndex((value) => Math.abs(value - rest) > within) + 1;
    });
  return { deadTimes, settling: Math.max(0, ...settlings), linear, explained };
}
