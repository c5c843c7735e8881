import { expect, test } from 'vitest';
import { choiceIn, knownCurve } from '../../src-renderer/review/overlay.ts';

const [speed, load] = [
  { name: 'speed', unit: '1/min', min: 0, max: 4000 },
  { name: 'load', unit: '%', min: 0, max: 100 },
];
const [heat, noise] = [{ name: 'heat', unit: '°C' }, { name: 'noise' }];
const first = { inputs: [speed, load], outputs: [heat, noise] };
const choice = { output: 0, input: 0, at: [3000, 40] };

test('channels are matched by name', () => {
  const other = { inputs: [load, speed], outputs: [noise, heat] };
  expect(choiceIn(other, first, choice)).toEqual({ output: 1, input: 1, at: [40, 3000] });
});

test.each([
  [{ outputs: [noise] }, 'it has no output heat'],
  [{ inputs: [speed] }, 'it has other inputs: speed'],
  [{ outputs: [{ ...heat, unit: 'K' }] }, 'it has heat in K, not in °C'],
  [{ inputs: [{ ...speed, max: 2000 }, load] }, 'its speed goes only from 0 to 2000 1/min'],
])('what cannot be compared says why: %#', (changes, why) => {
  expect(choiceIn({ ...first, ...changes }, first, choice)).toBe(why);
});

test('an unexplored rest is a gap', () => {
  const curve = knownCurve({ xs: [1, 2, 3], values: [[4, 5, 6]], strangeness: [[0.2, 1, 0.9]] });
  expect(curve.map(({ y }) => y)).toEqual([4, null, 6]);
});
