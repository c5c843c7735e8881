// Models that are written out by hand, so that what they must say is known.
import { expect, test } from 'vitest';
import { modelSchema } from '../../shared/formats/model.ts';
import { portable } from '../../src-main/export/portable.ts';
import { describe } from '../../src-main/model/describe.ts';
import { steadyMap } from '../../src-main/model/steady.ts';
import { expectClose, times } from '../support/numbers.js';
import { using } from '../support/predictors.js';

/** Its process says y = `guarding`·u and keeps y under 8. Its state space is a lag that rests at y = `gain`·u. */
function lag({ pole = 0.8, gain = 1, guarding = 1, most = 100 }) {
  const points = times(41, (n) => [n / 4]);
  const kernel = { family: 'matern52', lengthScales: [5], signal: 5, noise: 0.01 };
  const member = {
    linear: [
      [pole, gain * (1 - pole), 0],
      [1, 0, 0],
    ],
    inner: [],
    outer: [[], []],
    bounds: [{ min: -most, max: most }],
  };
  const terms = [{ channel: 0, lag: 0 }];
  const guards = [{ side: 'max', bound: 8, priorMean: 8 }];
  return modelSchema.parse({
    kind: 'tiptoe-model',
    format: 4,
    name: 'Lag',
    inputs: [{ name: 'u', min: 0, max: 10 }],
    outputs: [{ name: 'y', max: 8, rest: 5 }],
    processes: [
      { output: 0, terms, kernel, priorMean: 5, guards, points, targets: points.map(([u]) => guarding * u) },
    ],
    stateSpaces: [{ outputs: [0], terms, centres: [0], members: [member], error: [0.03], noise: [0.04] }],
  });
}

const atRest = (model, u) => using(model, (predictor) => predictor.simulate([[u]]));

test('the state space predicts, with its own band, and the process does not', () => {
  const { mean, sd } = using(lag({ gain: 0.5 }), (predictor) => predictor.simulate([[2], [4], [4], [4]]));
  expect(mean.flat()).toEqual([1, 1, 1.2, 1.36].map((value) => expect.closeTo(value, 9)));
  expect(sd[3][0]).toBeCloseTo(0.05, 9);
});

test('it is safe only where both the prediction and the guard keep the limit', () => {
  const pSafeOf = (changes) => atRest(lag(changes), 6).pSafe[0];
  expect(pSafeOf({})).toBeGreaterThan(0.99);
  expect(pSafeOf({ gain: 1.5 })).toBeLessThan(0.01);
  expect(pSafeOf({ guarding: 1.5 })).toBeLessThan(0.01);
});

test('a state stays within its bounds, and a run beyond the data is unknown', () => {
  const { mean, known, pSafe } = atRest(lag({ most: 7 }), 50);
  expect([mean[0][0], known[0], pSafe[0]]).toEqual([7, false, 0]);
});

test('a warm-up takes the state from the readings, and not from the inputs', () => {
  const past = times(8, (k) => [2, 2 + 5 * 0.95 ** k]);
  const { mean } = using(lag({ pole: 0.95 }), (predictor) => predictor.simulate([[2]], past));
  expect(mean[0][0]).toBeCloseTo(2 + 5 * 0.95 ** 8, 2);
});

test('a free run, a description, the steady map and the exports agree on where a slow model rests', () => {
  const model = lag({ pole: 0.995 });
  const rests = using(model, (predictor) => [
    predictor.simulate([[5]]).mean[0][0],
    describe(predictor, [5]).rest[0],
    steadyMap(predictor, 0, 0, 0, [5]).values[0][12],
    5 * (1 - 0.995 ** portable(model).program.rest[1].repeats),
  ]);
  expectClose(rests, [5, 5, 5, 5], 0.0099);
});

test('a state that sits on its bound makes a run unknown, though its inputs and outputs are within the data', () => {
  expect([4, 6].map((u) => atRest(lag({ most: 5 }), u).known[0])).toEqual([true, false]);
});

test('a prediction is held against a limit that only an indicator guards', () => {
  const pSafeOf = (gain) => {
    const model = lag({ gain });
    const [process] = model.processes;
    const indicator = {
      ...process,
      indicator: { side: 'max', limit: 8, decline: 0 },
      guards: [{ side: 'min', bound: 0, priorMean: 0 }],
      targets: process.targets.map((y) => 8 - y),
    };
    return atRest(modelSchema.parse({ ...model, processes: [{ ...process, guards: [] }, indicator] }), 6)
      .pSafe[0];
  };
  expect([pSafeOf(1), pSafeOf(1.5)]).toEqual([expect.closeTo(1), expect.closeTo(0)]);
});
