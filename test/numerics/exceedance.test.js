import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exceedance } from '../../src-main/numerics/exceedance.ts';
import { normalCdf, normalQuantile } from '../../src-main/numerics/normal.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { times } from '../support/numbers.js';

// From scipy.special.ndtr.
test.each([
  [-20.3, 6.429244467698153e-92],
  [-8.03, 4.87363329813632e-16],
  [-4.41, 5.168530957224129e-6],
  [-1.97, 0.024419185280222543],
  [-0.53, 0.29805596539487644],
  [0, 0.5],
  [1.28, 0.8997274320455579],
  [3.1, 0.9990323967867817],
])('the normal distribution at %d is right to twelve digits', (x, expected) => {
  expect(Math.abs(normalCdf(x) / expected - 1)).toBeLessThan(1e-12);
});

test('the quantile inverts the distribution far into the tail', () => {
  fc.assert(
    fc.property(
      fc.double({ min: -8, max: 3, noNaN: true }),
      (x) => Math.abs(normalQuantile(normalCdf(x)) - x) < 1e-6,
    ),
  );
});

const equicorrelated = (n, rho, bound) => ({
  covariance: times(n, (i) => times(n, (j) => (i === j ? 1 : rho))),
  lower: times(n, () => -Infinity),
  upper: times(n, () => bound),
});

function expectJustAbove(risk, exact) {
  expect(risk / exact).toBeGreaterThan(0.995);
  expect(risk / exact).toBeLessThan(1.1);
}

test.each([2, 3, 5, 8])('%d variables correlated by a half are all negative with chance 1/(n+1)', (n) => {
  expectJustAbove(exceedance(equicorrelated(n, 0.5, 0)), n / (n + 1));
});

test.each([0, 0.5, 0.9, 0.999].flatMap((rho) => [1.5, 3, 4.4, 5.5].map((bound) => [rho, bound])))(
  'the risk at correlation %d and %d deviations matches the one-dimensional integral',
  (rho, bound) => {
    let exact = 0;
    for (let z = -10; z < 10; z += 0.002) {
      const one = normalCdf((Math.sqrt(rho) * z - bound) / Math.sqrt(1 - rho));
      exact -= (Math.expm1(8 * Math.log1p(-one)) * Math.exp(-0.5 * z * z) * 0.002) / Math.sqrt(2 * Math.PI);
    }
    expectJustAbove(exceedance(equicorrelated(8, rho, bound)), exact);
  },
);

test('identical samples count once', () => {
  expectJustAbove(exceedance(equicorrelated(6, 1, 4.2)), normalCdf(-4.2));
});

test('two-sided boxes with any covariance agree with plain Monte Carlo', () => {
  const draws = 40_000;
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 9 }), fc.nat(), (n, seed) => {
      const random = new Random(seed);
      const mix = times(n, () => times(4, () => random.normal() / 2));
      const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
      const covariance = mix.map((a, i) => mix.map((b, j) => dot(a, b) + (i === j ? 0.01 : 0)));
      const [lower, upper] = [-1, 1].map((sign) => times(n, () => sign * random.between(1, 4)));
      let left = 0;
      for (let draw = 0; draw < draws; draw++) {
        const z = times(4, () => random.normal());
        const values = mix.map((row) => dot(row, z) + 0.1 * random.normal());
        left += values.some((value, i) => value < lower[i] || value > upper[i]);
      }
      const [estimate, error] = [left / draws, (4 * Math.sqrt(left + 1)) / draws];
      const risk = exceedance({ covariance, lower, upper });
      expect(risk).toBeGreaterThan(estimate - error);
      expect(risk).toBeLessThan(1.08 * estimate + error);
    }),
    { numRuns: 20 },
  );
});

test.each([
  [
    'a variance that is not a number',
    [
      [NaN, 0],
      [0, 1],
    ],
    [4, 4],
  ],
  [
    'a negative variance',
    [
      [-1, 0],
      [0, 1],
    ],
    [4, 4],
  ],
  [
    'a covariance that is impossible',
    [
      [1, 3],
      [3, 1],
    ],
    [4, 4],
  ],
  [
    'a mean that is not a number',
    [
      [1, 0],
      [0, 1],
    ],
    [NaN, 4],
  ],
])('%s counts as unsafe', (_, covariance, upper) => {
  expect(exceedance({ covariance, lower: [-Infinity, -Infinity], upper })).toBe(1);
});
