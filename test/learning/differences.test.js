import { describe, expect, test } from 'vitest';
import { differencesInWords } from '../../shared/wording/differences.ts';
import { differencesOf } from '../../src-main/learning/judging/differences.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { times } from '../support/numbers.js';

const [REST, NOISE] = [50, 0.1];
const SEEDS = times(12, (n) => 11 + n);

/** A rig with a dead time and a time constant, both in samples. */
function answer(inputs, { offset = 0, gain = 1, delay = 3, lag = 4 } = {}) {
  let state = 0;
  return inputs.map((_, k) => {
    state += ((inputs[k - delay] ?? 0) - state) / (1 + lag);
    return REST + offset + gain * 10 * Math.tanh(state);
  });
}

/** `plant` gives the other unit's figures, and `spoil` adds to its readings. */
function compared(seed, plant, spoil = () => () => 0) {
  const random = new Random(seed);
  const inputs = times(25, () =>
    times(random.pick([8, 15, 25]), () => 0).fill(random.between(-0.3, 0.6)),
  ).flat();
  const [planted, added] = [plant(random), spoil(random, inputs)];
  const measured = answer(inputs, planted).map((y, k) => y + added(k) + NOISE * random.normal());
  const pieces = [{ measured, predicted: answer(inputs) }];
  const { left, at, ...named } = differencesOf({
    pieces,
    settling: 20,
    bearable: 1.2 * NOISE,
    pivot: () => REST,
  });
  return { planted, named, left, at };
}

const either = (random, low, high) => random.pick([-1, 1]) * random.between(low, high);
const near = (value, within) => expect.toSatisfy((found) => Math.abs(found - value) <= within);

describe.each(SEEDS)('seed %i', (seed) => {
  test.each([
    ['an offset', (random) => ({ offset: either(random, 0.4, 3) })],
    ['a gain', (random) => ({ gain: 1 + either(random, 0.15, 0.5) })],
    ['a dead time', (random) => ({ delay: random.pick([0, 1, 5, 6, 9]) })],
    ['a time constant', (random) => ({ lag: random.pick([1, 9, 12, 20]) })],
    [
      'an offset, a gain and a dead time',
      (random) => ({ offset: either(random, 1, 3), gain: 1.45, delay: 7 }),
    ],
  ])('%s is found, and nothing else', (_, plant) => {
    const { planted, named, left } = compared(seed, plant);
    const { offset, gain, delay, lag } = planted;
    expect(named).toEqual({
      offset: offset && near(offset, 0.06),
      gain: gain && near(gain, 0.02),
      delay: delay === undefined ? undefined : delay - 3,
      lag: lag && near(lag - 4, 0.25 * Math.abs(lag - 4)),
    });
    expect(left).toBeLessThan(1.5 * NOISE);
  });

  test('a like unit gets none, also with a model that is a little off', () => {
    expect(compared(seed, () => ({})).named).toEqual({});
    expect(compared(seed, () => ({ gain: 1.01, offset: 0.03 })).named).toEqual({});
  });

  test.each([
    [
      'a hum',
      (random) =>
        (
          (phase) => (k) =>
            Math.sin(k / 3 + phase)
        )(random.between(0, 6)),
    ],
    [
      'one odd stretch',
      (random) => ((from) => (k) => (k >= from && k < from + 30 ? 4 : 0))(random.between(40, 200)),
    ],
  ])('%s is not explained away', (_, spoil) => {
    const { named, left } = compared(seed, () => ({}), spoil);
    expect([named, left > 5 * NOISE]).toEqual([{}, true]);
  });
});

test('a short or diverged run says nothing', () => {
  const of = (measured, predicted) =>
    differencesOf({ pieces: [{ measured, predicted }], settling: 0, bearable: 0.1, pivot: () => 0 });
  expect(of([1, 2, 3], [4, 5, 6])).toBeUndefined();
  expect(
    of(
      times(50, Math.sin),
      times(50, () => Infinity),
    ),
  ).toBeUndefined();
});

test('the words have units, and say when nothing explains an error that matters', () => {
  expect(
    differencesInWords({ at: 620, offset: -3, gain: 1.45, lag: 5, periodMs: 100, left: 2.1 }, '°C', true),
  ).toBe(
    'an offset, reading 3 °C lower at 620 °C; gain 1.45, moving 45% further from 620 °C; a slower answer, by about 0.5 s. Allowing for that leaves an error of 2.1 °C',
  );
  expect(differencesInWords({ left: 2 }, '°C', true)).toMatch(/^no offset, gain/);
  expect(differencesInWords({ left: 2 }, '°C', false)).toBeUndefined();
});
