import { expect, test } from 'vitest';
import { beliefFrom } from '../../src-main/model/belief.ts';
import { choosePoints, condense } from '../../src-main/model/sparse.ts';
import { Random } from '../../src-main/numerics/random.ts';

const random = new Random(5);
const draw = (count) => Array.from({ length: count }, () => [random.between(-2, 2), random.between(-2, 2)]);
const points = draw(500);
const data = { points, targets: points.map(([a, b]) => 7 + Math.sin(a * b) + a + 0.05 * random.normal()) };
const probes = draw(50);

const processWith = (family) => ({
  output: 0,
  terms: [0, 1].map((channel) => ({ channel, lag: 0 })),
  kernel: { family, lengthScales: [1.3, 1.3], signal: 1, noise: 0.05 },
  priorMean: 7,
  trend: [0.8, 0],
  guards: [],
});

function predictions(stored) {
  const { gp } = beliefFrom(stored);
  const [means, variances] = [gp.means(probes), gp.variances(probes)];
  gp.free();
  return probes.map((_, i) => ({ mean: means(i, stored.priorMean), variance: variances[i] }));
}

test.each([
  ['squaredExponential', 60, 0.01],
  ['matern52', 120, 0.04],
  ['matern52', 500, 0.001],
])('%s on %i points is within %f of the exact mean, and never surer', (family, count, tolerance) => {
  const process = processWith(family);
  const chosen = choosePoints(process.kernel, points, count);
  expect(new Set(chosen).size).toBe(chosen.length);
  expect(chosen.length).toBeLessThanOrEqual(count);
  const exact = predictions({ ...process, ...data });
  predictions(condense(process, data, chosen)).forEach(({ mean, variance }, i) => {
    expect(Math.abs(mean - exact[i].mean)).toBeLessThan(tolerance);
    expect(variance).toBeGreaterThan(exact[i].variance - 1e-9);
  });
});

test('a repeated point is chosen once', () => {
  const repeated = Array.from({ length: 90 }, (_, i) => points[i % 3]);
  const chosen = choosePoints(processWith('matern52').kernel, repeated, 20);
  expect(chosen.map((i) => i % 3).sort()).toEqual([0, 1, 2]);
});
