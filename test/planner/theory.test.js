// The paper's lemmas and its Theorem 1, on campaigns with known hyperparameters.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { informationCurves } from '../../shared/figures/curves.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { hillSettings, runInProcess } from '../support/campaigns.js';
import { expectClose, times } from '../support/numbers.js';

const [LENGTH, SIGNAL, NOISE, M] = [0.15, 1, 0.1, 3];
const known = {
  lengthScale: { fixed: LENGTH },
  signal: { fixed: SIGNAL },
  noise: { fixed: NOISE },
  priorMean: 0,
};
const inputs = ['u', 'v'].map((name) => ({
  name,
  min: 0,
  max: 1,
  safe: 0.5,
  lags: [0],
  start: { min: 0.49, max: 0.51 },
}));
const settings = (changes) =>
  hillSettings({ method: 'paper', inputs, sectionSamples: M, initialSections: 2, ...changes });

/** A draw from the squared-exponential prior, by random Fourier features. */
function drawnPlant(random) {
  const waves = times(300, () => [
    random.normal() / LENGTH,
    random.normal() / LENGTH,
    random.between(0, 2 * Math.PI),
  ]);
  return ([u, v]) =>
    SIGNAL *
    Math.sqrt(2 / 300) *
    waves.reduce((sum, [a, b, phase]) => sum + Math.cos(a * u + b * v + phase), 0);
}

/** ½ log det(I + K / σ²). */
function mutualInformation(points) {
  const k = (a, b) =>
    SIGNAL ** 2 * Math.exp(-(Math.hypot(a[0] - b[0], a[1] - b[1]) ** 2) / (2 * LENGTH ** 2));
  const matrix = new Matrix(
    points.map((a, i) => points.map((b, j) => Number(i === j) + k(a, b) / NOISE ** 2)),
  );
  return new CholeskyDecomposition(matrix).lowerTriangularMatrix
    .diag()
    .reduce((sum, entry) => sum + Math.log(entry), 0);
}

const plant = drawnPlant(new Random(1));
const { plans, samples } = await runInProcess(
  settings({ sections: 40, outputs: [{ name: 'y', model: known }] }),
  (u) => [plant(u)],
);
const points = samples.map((sample) => sample.inputs);
const gainedAfter = (n) =>
  mutualInformation(points.slice(0, M * (2 + n))) - mutualInformation(points.slice(0, 2 * M));
const curves = informationCurves(
  plans.map((plan, i) => ({ kind: 'explore', explored: i + 1, plan })),
  0,
);

test("Lemma 1: the sections' information adds up to the mutual information of all their samples", () => {
  for (const n of [1, 7, 40]) expectClose(curves.gained[n - 1].y, gainedAfter(n), 1e-4);
});

test('Lemma 2: the mean determinant is bounded by the information, and decays', () => {
  const constant = (2 * SIGNAL ** (2 * M)) / Math.log(1 + (SIGNAL / NOISE) ** (2 * M));
  const mean = (n) => 10 ** curves.meanDeterminant[n - 1].y;
  for (const n of [1, 5, 20, 40]) expect(mean(n)).toBeLessThanOrEqual((constant * gainedAfter(n)) / n);
  expectClose(mean(40), plans.reduce((sum, plan) => sum + Math.exp(plan.logDeterminant[0]), 0) / 40, 1e-12);
  expect(mean(40)).toBeLessThan(mean(5) / 3);
});

test('Theorem 1: on plants drawn from the prior, at most a share δ of campaigns is ever unsafe', async () => {
  const [budget, campaigns] = [0.3, 60];
  const random = new Random(2);
  let [unsafe, expected] = [0, 0];
  for (let seed = 0; seed < campaigns; seed++) {
    let margin;
    do margin = drawnPlant(random);
    while (margin([0.5, 0.5]) < 0.8);
    const outputs = [{ name: 'z', min: 0, lambda: 0, model: known, safety: known }];
    const run = await runInProcess(settings({ seed, sections: 6, riskBudget: budget, outputs }), (u) => [
      margin(u) + NOISE * random.normal(),
    ]);
    const planned = run.sections
      .filter(({ kind }) => kind === 'explore')
      .flatMap((section) => section.inputs);
    unsafe += Number(planned.some((u) => margin(u) < 0));
    expected += run.figures.expectedViolations;
  }
  expect(unsafe).toBeLessThanOrEqual(budget * campaigns);
  // Not by standing still: the risk is really taken, and is what it was said to be.
  expect(expected).toBeGreaterThan((budget * campaigns) / 5);
  expect(Math.abs(unsafe - expected)).toBeLessThan(3 * Math.sqrt(expected));
});
