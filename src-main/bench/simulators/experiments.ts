// The synthetic plants of Zimmer, Meister and Nguyen-Tuong, "Safe Active Learning for Time-Series Modeling
// with Gaussian Processes". Output y is to be learnt; the plant is safe while z is above zero.
import type { Plant } from './plant.ts';

const REST = 4;
const F_CENTRE = 2;
const G_CENTRE = 5;

// The paper gives no input range for Experiment 1, so it has Experiment 2's.
const inputs = ['u1', 'u2'].map((name) => ({ name, min: -5, max: 45, safe: REST }));

// The paper gives Experiment 1's z a deviation of 1, with which one reading in six would be a violation
// in the safest place there is. `bench.noise` brings that back for those who want it.
const outputs = [
  { name: 'y', noise: 1 },
  { name: 'z', noise: 0.01 },
];

const safetyOf = (g: number) => 1 - 0.005 * g;
const about = (centre: number, u: number[]) => u.map((value) => value - centre);
const bowl = ([a, b]: number[], crossTerm: 1 | -1) => a * a + crossTerm * a * b + b * b;

/** The difference quotients of a² − ab + b² along each axis, divided out so that they hold at rest too. */
const slopes = ([a, b]: number[], [aBefore, bBefore]: number[]) => [a + aBefore - b, b + bBefore - a];

export const experiment1: Plant = {
  inputs,
  outputs,
  settle: 1,
  create: () => (u) => [bowl(about(F_CENTRE, u), 1), safetyOf(bowl(about(G_CENTRE, u), 1))],
};

export const experiment2: Plant = {
  inputs,
  outputs,
  settle: 2,
  create() {
    let before = [REST, REST];
    return (u) => {
      const [f1, f2] = slopes(about(F_CENTRE, u), about(F_CENTRE, before));
      const [g1, g2] = slopes(about(G_CENTRE, u), about(G_CENTRE, before));
      before = [...u];
      return [
        bowl(about(F_CENTRE, u), -1) + f1 + f2,
        safetyOf(bowl(about(G_CENTRE, u), -1) - Math.abs(g1) - Math.abs(g2)),
      ];
    };
  },
};
