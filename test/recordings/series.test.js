import { expect, test } from 'vitest';
import { samplesCsv } from '../../src-main/export/csv.ts';
import { read, said, seriesIn } from './files.js';

const count = (length, make = (k) => k) => Array.from({ length }, (_, k) => make(k));
/** Column u counts the rows. */
const timed = (times, options) =>
  read(`time [s];u\n${times.map((time, k) => `${time};${k}`).join('\n')}`, options);
const samples = ({ stretches }) => stretches.map(({ rows }) => rows.map(([u]) => Number(u.toFixed(6))));

test.each([
  ['exact', (k) => k / 10, 100],
  ['rounded', (k) => (k / 64).toFixed(2), 15.625],
  ['jittered', (k) => (k / 10 + 0.008 * Math.sin(k * k)).toFixed(4), 100],
  ['counted from 1970', (k) => (1.7e9 + k / 100).toFixed(2), 10],
])('times that are %s leave the rows as they are', (_, time, period) => {
  const series = seriesIn(timed(count(400, time)), ['u']);
  expect(samples(series)).toEqual([count(400)]);
  expect(series.samplePeriodMs).toBeCloseTo(period, 1);
  expect(series.warnings).toEqual([]);
});

test.each([
  [['2024-03-31T01:59:59+01:00', '2024-03-31T03:00:00+02:00', '2024-03-31T01:00:01Z'], 1000, /^$/],
  [['31.12.2023 23:59:59,5', '01.01.2024 00:00:00,0', '01.01.2024 00:00:00,5'], 500, /^$/],
  [['23:59:59.9', '00:00:00.0', '00:00:00.1'], 100, /^$/],
  [['1/12/2024 11:59:59 PM', '1/13/2024 12:00:00 AM', '1/13/2024 12:00:01 AM'], 1000, /^$/],
  [
    ['01/02/2024 23:59', '01/03/2024 00:00', '01/03/2024 00:01'],
    60000,
    /line 2: .*month first.*--date-order/,
  ],
  [[45000, 45000.0000115741, 45000.0000231481], 1000, /in days/],
])('timestamps such as %s', (stamps, period, warning) => {
  const series = seriesIn(read(`time;u\n${stamps.map((stamp, k) => `${stamp};${k}`).join('\n')}`), ['u']);
  expect(samples(series)).toEqual([[0, 1, 2]]);
  expect(series.samplePeriodMs).toBeCloseTo(period, 2);
  expect(said(series)).toMatch(warning);
});

test('a clock takes its day from the column beside it', () => {
  const { times } = read('Date,Clock,u\n02.01.1970,00:00:01,0\n04.01.1970,00:00:02,1');
  expect([...times]).toEqual([86401, 259202]);
});

test('milliseconds are converted, and a pulse width is no time', () => {
  expect(seriesIn(read('time_ms,u\n0,1\n20,2\n40,3'), ['u']).samplePeriodMs).toBe(20);
  expect(read('pulse [ms],T\n1,20\n2,21\n2,22\n3,23').times).toBeUndefined();
});

test('uneven time is resampled', () => {
  const series = seriesIn(timed([0, 1, 2, 4, 5, 6]), ['u']);
  expect(samples(series)).toEqual([[0, 1, 2, 2.5, 3, 4, 5]]);
  expect(said(series)).toMatch(/resampled to 1000 ms/);
});

test('a given period is resampled to, or is that of a file without times', () => {
  expect(samples(seriesIn(timed([0, 1, 2]), ['u'], { samplePeriodMs: 500 }))).toEqual([[0, 0.5, 1, 1.5, 2]]);
  const bare = read('u\n0\n1\n2', { samplePeriodMs: 10 });
  expect(seriesIn(bare, ['u'])).toMatchObject({ samplePeriodMs: 10, warnings: [] });
  expect(samples(seriesIn(bare, ['u'], { samplePeriodMs: 20 }))).toEqual([[0, 2]]);
  expect(() => seriesIn(bare, ['u'], { samplePeriodMs: 1e-9 })).toThrow(/million samples/);
});

test('rows that share the tick of a coarse clock are all kept', () => {
  const series = seriesIn(timed(count(95, (k) => Math.floor((k + 7) / 10))), ['u']);
  expect(samples(series)).toEqual([count(95)]);
  expect(series.samplePeriodMs).toBe(100);
});

test('gaps and time running backwards split the record', () => {
  const series = seriesIn(timed([0, 1, 2, 50, 51, 52, 10, 11]), ['u']);
  expect(samples(series)).toEqual([
    [0, 1, 2],
    [3, 4, 5],
    [6, 7],
  ]);
  expect(said(series)).toMatch(/line 5: a gap[^]*line 8: time runs backwards/);
});

test('a missing value splits the record only if its column is chosen', () => {
  const recording = read('u,p [bar]\n0,1\n1,\n2,3\n3,4');
  expect(samples(seriesIn(recording, ['u'], { rows: { from: 1, to: 3 } }))).toEqual([[1, 2]]);
  expect(seriesIn(recording, ['p [bar]'])).toMatchObject({
    units: ['bar'],
    stretches: [
      { firstRow: 0, rows: [[1]] },
      { firstRow: 2, rows: [[3], [4]] },
    ],
  });
  expect(() => seriesIn(recording, ['q'])).toThrow(/no column is named "q"; there are "u", "p"/);
  expect(() => seriesIn(recording, ['u'], { rows: { to: 5 } })).toThrow(/there are 4 rows/);
});

test("a campaign's samples read back, split where it was resumed", () => {
  const names = ['-u [V]', 'time', 'run'];
  const [inputs, outputs] = [names.slice(0, 2), names.slice(2)].map((list) => list.map((name) => ({ name })));
  const sample = (k) => ({ type: 'sample', t: k / 20, inputs: [-k - 1, 7], outputs: [k], demand: [0, 0] });
  const start = [{ type: 'start' }, { type: 'section', kind: 'initial' }];
  const text = samplesCsv({ inputs, outputs }, [...start, sample(0), sample(1), ...start, sample(2)]);
  expect(seriesIn(read(text), names)).toMatchObject({
    samplePeriodMs: 50,
    stretches: [
      {
        rows: [
          [-1, 7, 0],
          [-2, 7, 1],
        ],
      },
      { rows: [[-3, 7, 2]] },
    ],
  });
});
