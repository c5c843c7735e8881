// Models whose processes are straight lines, so that what they must say is known.
import { modelSchema } from '../../shared/formats/model.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { dot } from '../../src-main/numerics/vectors.ts';
import { times } from './numbers.js';

/** Each of `parts` is [channel, lag, slope]. The data fill `spans`, a [min, max] for each, with its corners. */
export function straight(output, parts, spans, more) {
  const random = new Random(11);
  const points = times(60, (n) =>
    spans.map(([min, max]) => (n < 40 ? random.pick([min, max]) : random.between(min, max))),
  );
  const trend = parts.map(([, , slope]) => slope);
  return {
    output,
    terms: parts.map(([channel, lag]) => ({ channel, lag })),
    kernel: { family: 'matern52', lengthScales: parts.map(() => 1), signal: 1e-9, noise: 0.1 },
    priorMean: 0,
    trend,
    guards: [],
    points,
    targets: points.map((point) => dot(trend, point)),
    ...more,
  };
}

export const modelWith = (parts) =>
  modelSchema.parse({ kind: 'tiptoe-model', format: 3, name: 'Rig', samplePeriodMs: 100, ...parts });

/** At rest, heat = speed + 2 load + coolant, and may reach 60. The data end at a speed of 8. power = speed · load. */
export const motor = (changes) =>
  modelWith({
    inputs: [
      { name: 'speed', unit: '1/s', min: 0, max: 10, safe: 1 },
      { name: 'load', unit: 'Nm', min: 0, max: 20, safe: 1 },
      { name: 'coolant', unit: '°C', min: 20, max: 40, safe: 30, disturbance: true },
    ],
    outputs: [
      { name: 'heat', unit: '°C', max: 60, rest: 40 },
      { name: 'power', unit: 'W', formula: 'speed * load', rest: 0 },
    ],
    processes: [
      straight(
        0,
        [
          [0, 0, 0.5],
          [1, 1, 1],
          [2, 0, 0.5],
          [3, 1, 0.5],
        ],
        [
          [0, 8],
          [0, 20],
          [20, 40],
          [20, 88],
        ],
        { guards: [{ side: 'max', bound: 60, priorMean: 0 }] },
      ),
    ],
    ...changes,
  });
