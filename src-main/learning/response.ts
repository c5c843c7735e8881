// Dead times and the settling time, read from the step responses of a linear model.
import type { Linear } from '../../shared/model.ts';
import { range } from '../numerics/vectors.ts';
import { freeRunArx, runLinear, type Tuning } from './arx.ts';
import { answersTo } from './lags.ts';
import type { Span } from './spans.ts';
import { termsOf, type Dynamics } from './structures.ts';
import type { Task } from './task.ts';

/** A response is followed for this many samples; one that is still moving then has this settling time. */
export const LONGEST_RESPONSE = 1000;
const SETTLED = 0.05;
/** An input has begun to act once the output moves at this share of its fastest rate. */
const BEGUN = 0.2;
/** Two lags in series start so gently that a sample or two of this share of their settling time would pass for dead. */
const GENTLE = { samples: 2, share: 1 / 15 };
/** Long free runs may find a plant this many times slower than short ones do. */
const SLOWER = 3;

export interface Response extends Tuning {
  /** In samples, by input. Null where no effect is seen. */
  deadTimes: (number | null)[];
  settling: number;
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

const peakOf = (values: number[]): number => Math.max(0, ...values.map(Math.abs));

function settlingOf(response: number[], strongest: number): number {
  if (response.length === 0) return 0;
  // A weak input's tail matters no more than it would be seen beside the strong ones.
  const [rest, band] = [response.at(-1)!, SETTLED * Math.max(peakOf(response), strongest / 4)];
  const moving = !(Math.abs(rest - response[LONGEST_RESPONSE / 2]) < band);
  return moving ? LONGEST_RESPONSE : response.findLastIndex((value) => Math.abs(value - rest) > band) + 1;
}

function deadTimeOf(response: number[], lags: number[], settling: number): number | null {
  if (response.length === 0) return null;
  // A slow output gathers speed for long after its last lag, and that is no dead time.
  const rates = response.slice(0, Math.max(...lags) + 1).map((value, k) => value - (response[k - 1] ?? 0));
  const dead = Math.max(
    0,
    rates.findIndex((rate) => Math.abs(rate) >= BEGUN * peakOf(rates)),
  );
  return dead <= GENTLE.samples && dead < GENTLE.share * settling ? 0 : dead;
}

export function responseOf(task: Task, spans: readonly Span[], dynamics: Dynamics): Response {
  const lags = dynamics.lags.map((own, c) => (c < task.inputCount || c === task.channel ? own : []));
  const answers = answersTo(task, spans, lags);
  const readings = freeRunArx(task, termsOf({ lags, drifts: dynamics.drifts }), spans).map((tuning) => {
    const responses = answers.map((answered, i) =>
      answered ? stepResponse(task, tuning.linear, i).map((value) => value * task.deviations[i]) : [],
    );
    const strongest = peakOf(responses.map(peakOf));
    const settling = Math.max(...responses.map((response) => settlingOf(response, strongest)));
    return {
      ...tuning,
      settling,
      deadTimes: responses.map((response, i) => deadTimeOf(response, lags[i], settling)),
    };
  });
  // A linear model that is tuned on long runs of a drifting or bent plant may use a slow pole to follow that.
  const quickest = Math.min(...readings.map(({ settling }) => settling));
  return readings.findLast(({ settling }) => settling <= SLOWER * quickest)!;
}
