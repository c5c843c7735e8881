import { expect, test } from 'vitest';
import { Predictor } from '../../src-main/model/predictor.ts';
import { times } from '../support/numbers.js';

/** Follows its own past closely, so that errors pile up. */
const SLUGGISH = {
  inputs: [{ name: 'u' }],
  outputs: [{ name: 'y', rest: 0 }],
  processes: [
    {
      output: 0,
      terms: [
        { channel: 0, lag: 0 },
        { channel: 1, lag: 1 },
      ],
      kernel: { family: 'matern52', lengthScales: [5, 5], signal: 3, noise: 0.01 },
      priorMean: 0,
      guards: [],
      points: [
        [1, -2],
        [1, 2],
      ],
      targets: [-1.5, 1.5],
    },
  ],
};

test('the band of a long free run stays as wide as its errors have made it', () => {
  const predictor = new Predictor(SLUGGISH);
  const sd = predictor.simulate(times(9000, () => [1])).sd.flat();
  predictor.free();
  expect(sd).toHaveLength(9000);
  expect(sd[500]).toBeGreaterThan(1.2 * sd[0]);
  expect(Math.max(...sd.slice(500).map((value) => Math.abs(value - sd[500])))).toBeLessThan(1e-9);
});
