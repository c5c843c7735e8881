import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { plants } from '../../src-main/bench/simulators/plants.ts';
import { Random } from '../../src-main/numerics/random.ts';

const { rail, experiment1, experiment2 } = plants;

/** The outputs along `path`, after resting at its first point. */
function follow(plant, path) {
  const step = plant.create();
  for (let k = 0; k < plant.settle; k++) step(path[0]);
  return path.map((inputs) => step(inputs));
}

const anywhere = (plant, random) => plant.inputs.map(({ min, max }) => random.between(min, max));
const ramp = (from, to, points) =>
  Array.from({ length: points }, (_, k) =>
    from.map((value, i) => value + ((to[i] - value) * k) / (points - 1)),
  );

describe.each(Object.entries(plants))('%s', (_, plant) => {
  test('starts at rest', () => {
    const safe = plant.inputs.map(({ safe }) => safe);
    expect(plant.create()(safe)).toEqual(follow(plant, [safe])[0].map((y) => expect.closeTo(y, 9)));
  });

  test('forgets its past within `settle` samples', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 50; trial++) {
      const [from, to] = [anywhere(plant, random), anywhere(plant, random)];
      const settled = follow(plant, [from, ...Array(plant.settle).fill(to)]).at(-1);
      expect(settled).toEqual(follow(plant, [to])[0].map((y) => expect.closeTo(y, 4)));
    }
  });
});

test("experiment1 gives the paper's f and z", () => {
  expect(experiment1.create()([5, 5])).toEqual([27, 1]);
  expect(experiment1.create()([15, 0])).toEqual([147, 0.625]);
});

test("experiment2 equals the paper's difference quotients, and their limit at rest", () => {
  const base = (centre) => (a, b) => (a - centre) ** 2 - (a - centre) * (b - centre) + (b - centre) ** 2;
  const terms = (h, [p, q], [a, b]) => [
    h(a, b),
    (h(a, b) - h(p, b)) / (a - p),
    (h(a, b) - h(a, q)) / (b - q),
  ];
  const random = new Random(2);
  for (let trial = 0; trial < 50; trial++) {
    const [before, now] = [anywhere(experiment2, random), anywhere(experiment2, random)];
    const [f, g] = [2, 5].map((centre) => terms(base(centre), before, now));
    const [y, z] = follow(experiment2, [before, now])[1];
    expect(y).toBeCloseTo(f[0] + f[1] + f[2], 8);
    expect(z).toBeCloseTo(1 - 0.005 * (g[0] - Math.abs(g[1]) - Math.abs(g[2])), 8);
  }
  expect(experiment2.create()([4, 4])).toEqual([8, 1.005]);
});

describe('the rail', () => {
  const pressures = (path) => follow(rail, path).flat();
  const atRest = (speed, actuation) => pressures([[speed, actuation]])[0];

  test('rests near 12 MPa, and the steepest ramps across the start region stay under 16.5', () => {
    expect(atRest(2500, 30)).toBeCloseTo(12, 0);
    for (const speed of [2200, 2500, 2800])
      expect(Math.max(...pressures(ramp([speed, 24], [speed, 36], 6)))).toBeLessThan(16.5);
  });

  test('passes 18 MPa at high actuation, at any speed', () => {
    for (const speed of [1000, 2500, 4000]) expect(atRest(speed, 60)).toBeGreaterThan(20);
  });

  test('passes 18 MPa on a fast move between safe levels, but not on a slow one', () => {
    const peak = (points) => Math.max(...pressures(ramp([2500, 15], [2500, 39], points)));
    expect(peak(3)).toBeGreaterThan(19.5);
    expect(peak(40)).toBeLessThan(17.5);
  });

  test('is nonlinear in both inputs', () => {
    expect(atRest(2500, 40) - atRest(2500, 30)).toBeGreaterThan(4 * (atRest(2500, 10) - atRest(2500, 0)));
    expect(atRest(2000, 30)).toBeGreaterThan(Math.max(atRest(1000, 30), atRest(4000, 30)) + 1);
  });

  test('is safe at about three in four points of random ramps', () => {
    const random = new Random(3);
    const ramps = Array.from({ length: 1000 }, () => ramp(anywhere(rail, random), anywhere(rail, random), 8));
    const points = ramps.flatMap((path) => pressures(path).slice(3));
    const share = points.filter((pressure) => pressure < 18).length / points.length;
    expect(share).toBeGreaterThan(0.68);
    expect(share).toBeLessThan(0.8);
  });

  test("is described to 0.2 MPa by a polynomial in the example's lags", () => {
    const random = new Random(4);
    const path = [[2500, 30]];
    while (path.length < 2500) path.push(...ramp(path.at(-1), anywhere(rail, random), 6).slice(1));
    const monomials = (x, degree) =>
      degree === 0 ? [1] : [1, ...x.flatMap((v, i) => monomials(x.slice(i), degree - 1).map((m) => v * m))];
    const regressors = (k) => [
      ...[0, 1, 2, 3].map((lag) => path[k - lag][0] / 1500 - 5 / 3),
      ...[0, 1, 3].map((lag) => path[k - lag][1] / 30 - 1),
    ];
    const rows = pressures(path).flatMap((y, k) =>
      k >= 3 && y < 18 ? [[y, ...monomials(regressors(k), 3)]] : [],
    );
    const [train, held] = [rows.slice(0, -500), rows.slice(-500)].map((part) => ({
      x: new Matrix(part.map((row) => row.slice(1))),
      y: Matrix.columnVector(part.map((row) => row[0])),
    }));
    const xt = train.x.transpose();
    const weights = solve(xt.mmul(train.x).add(Matrix.eye(xt.rows).mul(1e-3)), xt.mmul(train.y));
    expect(held.x.mmul(weights).sub(held.y).norm() / Math.sqrt(500)).toBeLessThan(0.2);
  });
});
