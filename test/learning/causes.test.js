import { expect, test } from 'vitest';
import { collinearIn, findingsOn } from '../../src-main/learning/causes/findings.ts';
import { wasFittedTo } from '../../src-main/learning/judging/familiar.ts';
import { tasksFor } from '../../src-main/learning/samples/task.ts';
import { farDelayIn } from '../../src-main/learning/structure/delays.ts';
import { Random } from '../../src-main/numerics/random.ts';
import {
  controlled,
  INPUTS,
  late,
  LAWS,
  noisy,
  RIGS,
  rounded,
  ROWS,
  SENSORS,
  steps,
  stretchOf,
} from '../support/logs.js';
import { times } from '../support/numbers.js';

const findingsIn = (names, inputCount, stretches) => {
  const inputs = names.slice(0, inputCount);
  return [
    ...collinearIn(inputs, stretches),
    ...inputs.flatMap((_, i) => findingsOn(names, inputCount, stretches, i)),
  ];
};

const causesOf = (u, y) => findingsIn(['u', 'y'], 1, stretchOf(u, y)).map(({ cause }) => cause);

test.each(Object.keys(INPUTS))('a clean log of %s has no cause', (kind) => {
  const place = Object.keys(INPUTS).indexOf(kind);
  const [random, sensors] = [new Random(place), Object.values(SENSORS)];
  Object.entries(RIGS).forEach(([name, rig], r) => {
    if ((r + place) % 3 > 0) return;
    const u = INPUTS[kind](random);
    expect(causesOf(...sensors[(r + 2 * place) % sensors.length](random, u, rig(u))), name).toEqual([]);
  });
});

test.each(Object.keys(LAWS))('%s control is a closed loop, whether or not its set point moves', (law) => {
  const random = new Random(1);
  for (const setPoints of [times(ROWS, () => 10), steps(random, [40, 90], () => random.between(6, 14))])
    expect(causesOf(...controlled(random, LAWS[law](), setPoints))).toEqual(['closed-loop']);
});

test.each([
  ['one step', (k) => (k > 100 ? 5 : 1)],
  ['one ramp', (k) => k / 90],
  ['one sine', (k) => 5 + 5 * Math.sin(0.13 * k)],
])('%s is poor excitation', (_, input) => {
  const [random, u] = [new Random(2), times(ROWS, input)];
  expect(causesOf(noisy(random, u, 0.02), noisy(random, RIGS.lag(u), 0.05))).toEqual(['poor-excitation']);
});

test.each(['steps', 'ramps', 'wandering'])('%s that are logged late let the output lead', (kind) => {
  const random = new Random(3);
  const u = INPUTS[kind](random);
  expect(causesOf(late(u, 6), noisy(random, RIGS.lag(u), 0.05))).toEqual(['output-leads']);
});

test('inputs that move as one are named, and the free one is not', () => {
  const random = new Random(4);
  const [a, b, c] = times(3, () => steps(random));
  const d = noisy(
    random,
    a.map((value, k) => value - 2 * c[k]),
    0.2,
  );
  const findings = findingsIn(
    ['a', 'b', 'c', 'd', 'y'],
    4,
    stretchOf(a, b, c, d, noisy(random, RIGS.lag(b), 0.05)),
  );
  expect(findings).toEqual([
    { cause: 'collinear', warning: expect.stringMatching(/^a, c and d move as one/) },
  ]);
});

test('the search for dead times goes further only where the record has a long one', () => {
  const random = new Random(5);
  const u = steps(random);
  const farDelay = (delay) => {
    const [{ rows }] = stretchOf(u, noisy(random, RIGS.lag(late(u, delay)), 0.05));
    const spans = [{ rows, from: 0, to: ROWS, origin: 0 }];
    return farDelayIn(tasksFor(['u', 'y'], 1, spans, {})[0], spans);
  };
  expect(farDelay(10)).toBeUndefined();
  expect(farDelay(230)).toBeGreaterThan(230);
  expect(farDelay(230)).toBeLessThan(250);
});

test('a coarse sensor that repeats a move is not taken for the rows of the fit', () => {
  const log = (seed) => {
    const u = INPUTS['slow prbs'](new Random(seed))
      .flatMap((value) => Array(4).fill(value))
      .slice(0, ROWS);
    return [u, rounded(RIGS.lag(u), 1)];
  };
  const outputs = [{ rows: times(ROWS, (k) => k), measured: log(1)[1] }];
  const model = { inputs: [{}], outputs: [{}], fit: { validation: { outputs } } };
  expect(wasFittedTo(model, stretchOf(...log(1)), [], 1)).toBe(true);
  expect(wasFittedTo(model, stretchOf(...log(2)), [], 1)).toBe(false);
});
