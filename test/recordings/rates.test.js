import fc from 'fast-check';
import { expect, test } from 'vitest';
import { completed } from '../../shared/basics/steps.ts';
import { reduced } from '../../src-main/recordings/resampling.ts';
import { plotChannel } from '../../src-main/service/recordings.ts';
import { times } from '../support/numbers.js';
import { read, said, seriesIn } from './files.js';

/** A row every 10 ms. Each channel gives a row's cell, or nothing. */
const logged = (rows, channels, options) =>
  read(
    [
      ['t [s]', ...Object.keys(channels)],
      ...times(rows, (k) => [k / 100, ...Object.values(channels).map((cell) => cell(k) ?? '')]),
    ]
      .map((row) => row.join())
      .join('\n'),
    options,
  );
const every =
  (step, first = 0, value = (k) => k) =>
  (k) =>
    k % step === first ? value(k) : undefined;
const rounded = ({ stretches }) =>
  stretches.map(({ rows }) => rows.map((row) => row.map((value) => Number(value.toFixed(6)) + 0)));

test('channels that never share a row are brought to the times of the slowest', () => {
  const series = seriesIn(logged(100, { u: every(2), y: every(10, 5) }), ['u', 'y']);
  expect(rounded(series)).toEqual([times(10, (k) => [10 * k + 5, 10 * k + 5])]);
  expect(series.samplePeriodMs).toBe(100);
  expect(said(series)).toMatch(
    /every 100 ms: "u", every 20 ms, is reduced through an anti-alias filter; "y", every 100 ms, is interpolated/,
  );
});

test('a very slow input does not set the pace, but a slow output does', () => {
  const recording = logged(201, { room: every(50), y: every(2) });
  expect(rounded(seriesIn(recording, ['room', 'y'], { outputs: 1 }))).toEqual([
    times(101, (k) => [2 * k, 2 * k]),
  ]);
  expect(seriesIn(recording, ['y', 'room'], { outputs: 1 }).samplePeriodMs).toBe(500);
});

test.each([
  ['falls silent', (k) => (k > 40 && k < 80 ? undefined : every(4)(k)), [40, 80], /line 82: a gap/],
  [
    'has a mark',
    every(4, 0, (k) => (k === 44 ? 9.9e37 : k)),
    [40, 48],
    /"y": missing values split the record in 1 place/,
  ],
  ['has a fault', every(4, 0, (k) => (k === 44 ? 'OPEN' : k)), [40, 48], /"OPEN"/],
])('where a slow channel %s, the gap stays', (_, y, ends, warning) => {
  const series = seriesIn(logged(121, { u: (k) => k, y }), ['u', 'y']);
  const [before, after, ...more] = rounded(series);
  expect([before.at(-1), after[0], more]).toEqual([[ends[0], ends[0]], [ends[1], ends[1]], []]);
  expect(series.stretches[1].firstRow).toBe(ends[1]);
  expect(said(series)).toMatch(warning);
});

test('a lost sample of a channel that fills every row is a gap', () => {
  expect(seriesIn(logged(60, { u: (k) => (k === 30 ? undefined : k) }), ['u']).stretches).toHaveLength(2);
});

test("another channel's rows are no gaps in the fastest one", () => {
  const rows = times(100, (k) => `${k / 10},${k},${k % 20 === 7 ? `\n${k / 10 + 0.03},,1` : ''}`);
  expect(rounded(seriesIn(read(`t [s],u,slow\n${rows.join('\n')}`), ['u']))).toEqual([
    times(100, (k) => [k]),
  ]);
});

test('an input that is logged when it changes is held', () => {
  const changes = [0, 1, 2, 30, 32, 35, 90, 91, 150];
  const series = seriesIn(
    logged(200, { gear: (k) => (changes.includes(k) ? k : undefined), y: (k) => k }),
    ['gear', 'y'],
    { outputs: 1 },
  );
  expect(rounded(series)).toEqual([times(200, (k) => [changes.findLast((change) => change <= k), k])]);
});

test('rows count those of the file, and runs whose time starts again stay apart', () => {
  expect(
    rounded(
      seriesIn(logged(100, { u: every(2), y: every(2, 1) }), ['u', 'y'], { rows: { from: 20, to: 27 } }),
    )[0].flat(),
  ).toSatisfy((values) => values.length >= 4 && values.every((value) => value >= 20 && value < 27));
  const run = (level) => times(40, (k) => (k % 2 ? `${k},,${level}` : `${k},${level},`));
  const series = seriesIn(read(['t [s],u,y', ...run(1), ...run(2)].join('\n')), ['u', 'y']);
  expect(rounded(series).map((rows) => [...new Set(rows.flat())])).toEqual([[1], [2]]);
});

test('channels with no time in common are refused with their extents', () => {
  expect(() => seriesIn(read('t [s],u,t [s],y\n0,1,5,1\n1,2,6,2\n2,3,7,3'), ['u', 'y'])).toThrow(
    /"u" runs from 0 to 2 s, "y" runs from 5 to 7 s/,
  );
});

test('the filter keeps what the new rate can hold, without delay, and removes what would alias', () => {
  const wave = (cycles, ratio, phase) => {
    const stamps = Float64Array.from(times(Math.ceil(100 * ratio), (k) => k / ratio));
    const values = stamps.map((time) => Math.sin(2 * Math.PI * cycles * time + phase));
    return reduced(
      { times: stamps, values },
      { from: 0, to: stamps.length },
      { start: 0, period: 1, count: 99 },
      1 / ratio,
    );
  };
  const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 40 }), share, share, (ratio, where, phase) => {
      const [slow, fast] = [0.29 * where, 0.51 + where * (ratio / 2 - 0.51)];
      wave(slow, ratio, 6 * phase)
        .slice(8, -8)
        .forEach((value, k) =>
          expect(Math.abs(value - Math.sin(2 * Math.PI * slow * (k + 8) + 6 * phase))).toBeLessThan(0.005),
        );
      expect(
        Math.max(
          ...wave(fast, ratio, 6 * phase)
            .slice(8, -8)
            .map(Math.abs),
        ),
      ).toBeLessThan(0.005);
    }),
  );
});

test('a hum is filtered out when the rate is reduced, unless the samples are for a campaign', () => {
  const recording = logged(1000, { p: (k) => 5 + Math.cos((Math.PI * k) / 5) });
  const middle = (options) =>
    seriesIn(recording, ['p'], { samplePeriodMs: 100, ...options }).stretches[0].rows[50][0];
  expect(middle()).toBeCloseTo(5, 2);
  expect(middle({ filter: false })).toBeCloseTo(6, 6);
});

test("a plot keeps a spike and a gap, and makes no gaps of another channel's rows", () => {
  const { file } = logged(6000, {
    p: (k) => (k >= 1000 && k < 1100 ? undefined : Number(k === 4321)),
    slow: every(50),
  });
  const [p, slow] = ['p', 'slow'].map((name) => completed(plotChannel(file, {}, name)).points);
  expect(p.length).toBeLessThan(1300);
  expect(p).toContainEqual({ x: 43.21, y: 1 });
  expect(new Set(p.filter(({ y }) => y === null).map(({ x }) => x))).toEqual(new Set([9.9]));
  expect(slow).toEqual(times(120, (k) => ({ x: k / 2, y: 50 * k })));
});
