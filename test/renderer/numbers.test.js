import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gaugesOf } from '../../shared/figures/margins.ts';
import { benchLeft, benchNowInWords } from '../../shared/wording/endings.ts';
import { readingText } from '../../shared/wording/readings.ts';
import { safeStates } from '../../shared/wording/safe-state.ts';
import { limitsText } from '../../shared/wording/words.ts';
import { plot } from '../../src-main/export/report/plot.ts';
import { readOff } from '../../src-renderer/charts/read-off.ts';

const typed = fc
  .tuple(
    fc.integer({ min: -999_999_999, max: 999_999_999 }).filter(Boolean),
    fc.integer({ min: -18, max: 3 }),
  )
  .map(([digits, power]) => Number(`${digits}e${power}`));
const holds = (property) => fc.assert(property, { seed: 11, numRuns: 500 });

test('a limit is shown as it was typed', () =>
  holds(fc.property(typed, (max) => Number(limitsText({ max }).replace('at most ', '')) === max)));

test('a reading is shown on its own side of its limit, and its margin is not nothing', () =>
  holds(
    fc.property(typed, fc.integer({ min: 1, max: 12 }), fc.constantFrom(-3, 3), (max, closeness, side) => {
      const value = max + side * Math.abs(max) * 10 ** -closeness;
      const figures = { lowest: [Math.min(0, value)], highest: [value] };
      const [gauge] = gaugesOf({ outputs: [{ max }] }, figures, { outputs: [value] });
      for (const text of [readingText(value, { max }), gauge.text(value)])
        expect(Math.sign(Number(text) - max), text).toBe(Math.sign(side));
      expect(parseFloat(gauge.marginText)).toBeGreaterThan(0);
    }),
  ));

test.each([
  [0, 12_000_000],
  [10_000_000, 10_000_000.2],
  [1e-9, 1.00001e-9],
])('the report’s ticks from %d to %d differ, and have room', (low, high) => {
  const points = [low, high].map((value) => ({ x: value, y: value }));
  const { text } = plot({ x: 'x', y: 'y', width: 330, layers: [{ colour: 'red', points }] });
  const ticks = (anchor) =>
    [...text.matchAll(new RegExp(`x="([\\d.]+)" y="[\\d.]+" text-anchor="${anchor}">(\\d[^<]*)`, 'g'))].map(
      ([, x, label]) => ({ x: Number(x), label, width: 6.2 * label.length }),
    );
  const [up, across] = [ticks('end'), ticks('middle')];
  for (const axis of [up, across]) {
    expect(axis.length).toBeGreaterThan(1);
    expect(new Set(axis.map(({ label }) => label)).size).toBe(axis.length);
  }
  expect(up.filter(({ x, width }) => x - width < 14)).toEqual([]);
  expect(
    across.filter(({ x, width }, i) => x + width / 2 > (across[i + 1]?.x ?? 330 + width / 2) - width / 2),
  ).toEqual([]);
});

test('under the pointer, a chart tells of a line without a label, a band, a marker, or else the place', () => {
  const scale = { min: 0, max: 10, getPixelForValue: (value) => 100 * value };
  const line = (...ys) => ys.map((y, x) => ({ x, y }));
  const series = [
    { points: line(1, 2, 3) },
    { label: 'Band', band: true, points: line(5, 6, 7) },
    { points: line(3, 4, 5) },
    { label: 'Best', marker: 'triangle', width: 0, points: [{ x: 8, y: 8 }] },
  ];
  const chart = { series, x: { title: 't' }, y: { title: 'p' }, rules: [], zones: [] };
  const at = (x, y, only = series) =>
    readOff({ ...chart, series: only }, { x: scale, y: scale }, { x, y })
      .facts.flat()
      .join(' ');
  expect([at(1.2, 9), at(8.02, 8.02), at(5, 5.5, [])]).toEqual([
    't 1 p 2 Band 4 to 6',
    't 8 p 8 Best ',
    't 5 p 5.5',
  ]);
});

test('a simulator does not pass for a bench that has confirmed anything', () => {
  const campaign = { bench: { driver: 'simulator' } };
  const { text } = benchLeft({ campaign, status: 'crashed', figures: { startedAt: 'then' } });
  for (const words of [text, benchNowInWords(campaign, 'confirmed')])
    expect(words).toMatch(/simulat.*No real bench was moved/);
});

test('only a bench that has confirmed its safe state is called safe', () => {
  const campaign = { bench: { driver: 'line' } };
  const left = (safeState) =>
    benchLeft({ campaign, status: 'stopped', figures: { startedAt: 'then', safeState } });
  expect(safeStates.filter((state) => /is safe/.test(benchNowInWords(campaign, state)))).toEqual([
    'confirmed',
  ]);
  expect([...safeStates, undefined].filter((state) => /left safe/.test(left(state).text))).toEqual([
    'confirmed',
  ]);
  expect([...safeStates, undefined].filter((state) => left(state).doubt)).toEqual([
    'sent',
    'unconfirmed',
    undefined,
  ]);
});
