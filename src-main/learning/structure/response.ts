// Dead times and the settling time, read from the step responses of a linear model.
import type { Linear } from '../../../shared/formats/model.ts';
import type { Row } from '../../../shared/rig/channels.ts';
import { changesOf, deadTimeOf, settlingOf } from '../../model/step.ts';
import { lowest, mean, peakOf, range } from '../../numerics/vectors.ts';
import { freeRunArx, runLinear, type Tuning } from './arx.ts';
import { answersTo, lagsAlone } from './lags.ts';
import { sizeOf, valuesOf, type Span } from '../samples/spans.ts';
import type { Task } from '../samples/task.ts';
import { feedsBack, termsOf, type Dependence } from './dependence.ts';

/** A response is followed for this many samples; one that is still moving then has this settling time. */
export const LONGEST_RESPONSE = 1000;
/** Long free runs may find a plant this many times slower than short ones do. */
const SLOWER = 3;

/** A linear model describes an output if its free run explains this share of the variance. */
export const TRUSTED = 0.6;

export interface Response extends Tuning {
  /** In samples, by input. Null where no effect is seen. */
  deadTimes: (number | null)[];
  settling: number;
  /** By input: where the response to a step of one unit ends. */
  gains: number[];
}

/** Of the output, or of its change in a sample if it integrates. */
function stepResponse(
  { inputCount, names, channel, integrates }: Task,
  linear: Linear,
  input: number,
): number[] {
  const still = { terms: [], slopes: [], offset: 0 };
  const models = range(names.length - inputCount).map((j) =>
    inputCount + j === channel ? { ...linear, offset: 0 } : still,
  );
  const step = range(inputCount).map((i) => Number(i === input));
  const inputs = range(LONGEST_RESPONSE).map(() => step);
  const levels = runLinear(models, inputs, [names.map(() => 0)]).map((row) => row[channel]);
  return integrates ? changesOf(levels) : levels;
}

function linearResponse(task: Task, spans: readonly Span[], dynamics: Dependence): Response {
  const { lags } = dynamics;
  const answers = answersTo(task, spans, lags);
  const readings = freeRunArx(task, termsOf(dynamics), spans).map((tuning) => {
    const responses = answers.map((answered, i) =>
      answered ? stepResponse(task, tuning.linear, i).map((value) => value * task.deviations[i]) : [],
    );
    const strongest = peakOf(responses.map(peakOf));
    // A weak input's tail matters no more than it would be seen beside the strong ones.
    const settling = Math.max(
      ...responses.map((response) => settlingOf(response, Math.max(peakOf(response), strongest / 4))),
    );
    return {
      ...tuning,
      settling,
      gains: responses.map((response, i) => response.at(-1)! / task.deviations[i] || 0),
      deadTimes: responses.map((response, i) =>
        response.length > 0 ? deadTimeOf(response, Math.max(...lags[i]), settling) : null,
      ),
    };
  });
  // A linear model that is tuned on long runs of a drifting or bent plant may use a slow pole to follow that.
  const quickest = Math.min(...readings.map(({ settling }) => settling));
  return readings.findLast(({ settling }) => settling <= SLOWER * quickest)!;
}

/** With one input replaced by the square of its distance from its mean. */
function squared({ deviations }: Task, spans: readonly Span[], input: number): Span[] {
  const centre = mean(valuesOf(spans, input));
  const square = (row: Row) => row.with(input, (row[input] - centre) ** 2 / deviations[input]);
  const rows = new Map([...new Set(spans.map((span) => span.rows))].map((own) => [own, own.map(square)]));
  return spans.map((span) => ({ ...span, rows: rows.get(span.rows)! }));
}

/**
 * A current heats in either direction, and a linear model of that never settles. The times of such an output are read from
 * the input's square, if that leaves less than half as much unexplained.
 */
export function responseOf(given: Task, spans: readonly Span[], found: Dependence): Response {
  const task = { ...given, integrates: found.integrates };
  const dynamics = { ...found, lags: lagsAlone(task, spans, found.lags) };
  const plain = linearResponse(task, spans, dynamics);
  const ends = plain.settling > 0 && plain.settling < sizeOf(spans) / 2;
  if ((ends && plain.explained > TRUSTED) || task.integrates || !feedsBack(dynamics, task)) return plain;
  const others = range(task.inputCount)
    .filter((i) => task.deviations[i] > 0)
    .map((i) => linearResponse(task, squared(task, spans, i), dynamics))
    .filter(({ explained }) => explained > Math.max(TRUSTED, (1 + plain.explained) / 2));
  const { deadTimes, settling } = lowest(others, ({ explained }) => -explained) ?? plain;
  return { ...plain, deadTimes, settling };
}
