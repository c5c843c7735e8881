import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { times } from '../support/numbers.js';
import { contentOf, fixture, read, readWhole, said, seriesIn } from './files.js';

const EXPECTED = JSON.parse(readFileSync(fixture('layouts/expected.json'), 'utf8'));

test.each(Object.entries(EXPECTED))(
  '%s',
  (name, { rows, samplePeriodMs, columns, largest = Infinity, warns = '', fits }) => {
    const recording = readWhole(fixture(`layouts/${name}`));
    expect(recording).toMatchObject({ rows, ...(samplePeriodMs && { samplePeriodMs }) });
    for (const column of columns) expect(recording.columns).toContainEqual(expect.objectContaining(column));
    const values = recording.columns.flatMap((column) =>
      column.kind === 'number' ? [...column.values] : [],
    );
    expect(values.filter((value) => Math.abs(value) > largest)).toEqual([]);
    expect(said(recording)).toContain(warns);
    const { stretches } = seriesIn(recording, fits ?? columns.map((column) => column.name));
    if (largest === Infinity) expect(stretches.map((each) => each.rows.length)).toEqual([fits ? 199 : rows]);
  },
);

const ROWS = 30;
const lines = (make, count = ROWS) => times(count, make).join('\n');
const two = (k) => `${k}`.padStart(2, '0');
/** Neither rises, so neither passes for a time. */
const [u, y] = [(k) => (k % 7) + 0.5, (k) => 20 - (k % 5)];
const [U, Y] = [times(ROWS, u), times(ROWS, y)];
const SETTINGS = [
  '"Record Length",30,"Points"',
  '"Sample Interval",2e-3,s',
  '"Trigger Point",5,"Samples"',
  '"",,',
  'Source,CH#,',
  'Vertical Units,Volts,',
  'Horizontal Units,s,',
];
const aside = (k, n) => (SETTINGS[k] ?? ',,').replace('#', n);

test.each([
  [
    'a rate in the header',
    `Sample rate: 2 kHz\nu,y\n${lines((k) => `${u(k)},${y(k)}`)}`,
    0.5,
    { u: U, y: Y },
  ],
  [
    'an interval as a clock time',
    `Logging interval;00:00:10\n\nu;y\n${lines((k) => `${u(k)};${y(k)}`)}`,
    10000,
    { u: U, y: Y },
  ],
  [
    'a start and an increment among the names',
    `u(V),y(V),t0 = -0.006s, tInc = 2e-05s,\n${lines((k) => `${u(k)},${y(k)},,`)}`,
    0.02,
    { 'u|V': U, 'y|V': Y },
  ],
  [
    'milliseconds in a column of their own',
    `Number,Date&Time,ms,u,Alarm,AlarmOut\nNO.,Time,ms,V,A1234567890,A1234\n${lines((k) => `${k + 1},2024/03/14 09:10:${two(Math.floor(k / 5))},${(k % 5) * 200},+ ${u(k)},LLLL,LL`)}`,
    200,
    { 'u|V': U },
  ],
  [
    'a time of an unusual name behind a counter',
    `No,Dauer [ms],u\n${lines((k) => `${k + 1},${25 * k},${u(k)}`)}`,
    25,
    { u: U },
  ],
  [
    'a time whose unit only the period tells',
    `Scan period,5,ms\nX,u,y\n${lines((k) => `${5000 * k},${u(k)},${y(k)}`)}`,
    5,
    { u: U },
  ],
  [
    'two channels with settings beside each',
    lines((k) => `${aside(k, 1)},${k / 500},${u(k)},,${aside(k, 2)},${k / 500},${y(k)}`),
    2,
    { 'CH1|Volts': U, 'CH2|Volts': Y },
  ],
  [
    'labelled rows over an empty column',
    `"Model","DL"\n"TraceName","u","y"\n"BlockSize",30,30\n"VUnit","V","A"\n"HResolution",1e-3,1e-3\n"HUnit","s","s"\n\n${lines((k) => `,${u(k)},${y(k)}`)}`,
    1,
    { 'u|V': U, 'y|A': Y },
  ],
  [
    'tags that are partly empty',
    `Ch\t0001\t0002\t0003\nTag\t\twall\t\nUnit\tbar\t°C\tV\nKind\tInst\tInst\tInst\nData\n${lines((k) => `2024/03/14 09:10:${two(k)}\t${u(k)}\t${y(k)}\t0`)}`,
    1000,
    { '0001|bar': U, 'wall|°C': Y },
  ],
  [
    'labelled rows over a date and a time',
    `Name;u;y\nUnit;bar;K\nRange;10;100\n${lines((k) => `14.03.2024;09:10:${two(k)};${u(k)};${y(k)}`)}`,
    1000,
    { 'u|bar': U, 'y|K': Y },
  ],
  [
    'units in a labelled row and names in a plain one',
    `Model,DPO\nVertical Units,V,A\nVertical Scale,1,2\nLabel,,\nTIME,u,y\n${lines((k) => `${k / 100},${u(k)},${y(k)}`)}`,
    10,
    { 'u|V': U, 'y|A': Y },
  ],
  [
    'one channel of a controller, timed in ticks',
    `Name\tTrial\nFile\tC:\\a.csv\n\nName\tu\nSampleTime[ms]\t10\nPort\t851\nUnit\tV\nUnit Offset\t0\n\n${lines((k) => `${1e12 + 1e5 * k}\t${u(k)}`)}\n\nEOF`,
    10,
    { 'u|V': U },
  ],
  [
    'blocks with units',
    `[Channel 1]\nName = u\nUnit = V\n[Channel 2]\nName = y\nUnit = K\n[Data]\n${lines((k) => `09:10:${two(k)};${u(k)};${y(k)}`)}`,
    1000,
    { 'u|V': U, 'y|K': Y },
  ],
  [
    'blocks of 400 channels',
    `${lines((n) => `Channel : c${n}\nID : ${n}\nType : Raw\nDisplayMaxMin : 200,0`, 400)}\nLog : 20240314 09:10:00\n${lines((k) => `09:10:${two(k)}.000,${times(400, (n) => n + y(k))}`)}`,
    1000,
    { c0: Y, c399: Y.map((value) => value + 399) },
  ],
  [
    'a table of channels',
    `Channel,Name,Range,Unit\nCH1,u,10 V,bar\nCH2,y,1 V,K\n\nTime,CH1,CH2\n${lines((k) => `${k},${u(k)},${y(k)}`)}`,
    1000,
    { 'CH1|bar': U, 'CH2|K': Y },
  ],
  [
    'a table of channels longer than the data',
    `Channel,Name,Function,Gain,Offset\n${lines((n) => `${101 + n},,Temp,1,0`, 60)}\nScan,Time,101,102\n${lines((k) => `${k + 1},1/15/2019 10:22:${two(k)}:007 AM,${u(k)},${y(k)}`)}`,
    1000,
    { 101: U, 102: Y },
  ],
  [
    'names in an earlier section',
    `[Names]\ntime,u,y\n\n[Comment]\nwarm\nsecond try\n[Data]\n${lines((k) => `${k},${u(k)},${y(k)}`)}`,
    1000,
    { u: U, y: Y },
  ],
  [
    'names on two lines',
    `,Group A:,'003,,,Group B:,'011\n,,Engine Speed,Boost,Boost,,Load\n,TIME,(G28),spec.,actual,TIME,\nMarker,STAMP, /min, mbar, mbar,STAMP, %\n${lines((k) => `${k === 9 ? 1 : ''},${k / 2},${u(k)},${y(k)},0,${k / 2 + 0.2},${u(k)}`)}`,
    500,
    { 'Engine Speed (G28)|/min': U, 'Boost spec.|mbar': Y, 'Load|%': U },
  ],
  [
    'a column of times for each channel, in another language',
    `Marke;u;Marke;y\n${lines((k) => `${k / 4};${u(k)};${k / 4 + 0.125};${y(k)}`)}`,
    250,
    { u: U, y: Y },
  ],
  [
    'a unit of time that says more',
    `TimeStamp,u\nsec.ms,V\n${lines((k) => `${k / 4},${u(k)}`)}`,
    250,
    { 'u|V': U },
  ],
  [
    'an event between two rows',
    `time,u,y\n${lines((k) => `${k === 9 ? 'Message,valve,opened,by hand\n' : ''}${k},${u(k)},${y(k)}`)}`,
    1000,
    { u: U, y: Y },
  ],
  ['a header on every page', lines((k) => `${k % 10 ? '' : 'time [s],u\n'}${k},${u(k)}`), 1000, { u: U }],
  [
    'prefixes that change',
    `t,u\n${lines((k) => `${k}ms,${u(k) < 1 ? '500 mV' : `${u(k)}V`}`)}`,
    1,
    { 'u|V': U },
  ],
  [
    'units and decimal commas in cells',
    `Zeit;u;y\n${lines((k) => `${k} s;${`${u(k)}`.replace('.', ',')} mg/Hub;${y(k)}°C`)}`,
    1000,
    { 'u|mg/Hub': U, 'y|°C': Y },
  ],
  ['units apart from their numbers', `time u\n${lines((k) => `${k} s   ${u(k)} bar`)}`, 1000, { 'u|bar': U }],
  [
    'signs apart from their numbers',
    `time u y\n${lines((k) => `${k}  +  ${u(k)}  - ${y(k)}`)}`,
    1000,
    { u: U, y: Y.map((value) => -value) },
  ],
])('a file with %s', (_, text, samplePeriodMs, content) => {
  const recording = read(text);
  expect(contentOf(recording)).toMatchObject(content);
  expect(recording).toMatchObject({ rows: ROWS, samplePeriodMs });
  expect(contentOf(read(text, recording.options))).toMatchObject(content);
});

test('each channel keeps its own column of times, and its own length', () => {
  const text = `Name;u;Name;y\nSampleTime[ms];10;SampleTime[ms];30\nUnit;V;Unit;(None)\n\n${lines((k) => `${10 * k};${k};${k < 10 ? `${30 * k};${3 * k}` : ' ; '}`)}`;
  const recording = read(text);
  expect(recording.columns).toMatchObject([
    {},
    { name: 'u', rows: 30, samplePeriodMs: 10 },
    {},
    { name: 'y', unit: '', rows: 10, samplePeriodMs: 30, last: 27 },
  ]);
  expect(seriesIn(recording, ['u', 'y']).stretches[0].rows).toEqual(
    times(10, (k) => [expect.closeTo(3 * k, 6), expect.closeTo(3 * k, 6)]),
  );
});

test('rows that are nearly empty are rows, from the first on', () => {
  const cells = (k) => times(6, (n) => (k % 6 === n ? k : ''));
  const recording = read(
    `Log\n\n[Channels]\n0,1,2,3,4,5,6\nOffset,a,b,c,d,e,f\ns,rpm,,,°,lb/min,\n\n[Data]\n${lines((k) => `${Math.floor(k / 2) / 10},${cells(k)}`, 120)}`,
  );
  expect(recording.rows).toBe(120);
  expect(recording.columns).toMatchObject([
    { kind: 'time' },
    { name: 'a', unit: 'rpm', first: 0 },
    {},
    {},
    { unit: '°' },
    {},
    { name: 'f', first: 5, last: 119 },
  ]);
});

test.each([
  ['', '9.91E37', NaN],
  ['', '-3.402823E+38', NaN],
  ['', '4294967295', NaN],
  ['', '2147483647', NaN],
  ['Missing value: -99\n', '-99', NaN],
  ['Burnout;32767\n', '32767', NaN],
  ['Marks;Over;99999;PowerOff;77777777\n', '77777777', NaN],
  ['', '32767', 32767],
  ['Errors;0\nError;12\n', '12', 12],
  ['Overspeed;12000\n', '12000', 12000],
])('under the header %j, %s is %d', (header, cell, value) => {
  const recording = read(`${header}\nu;y\n1;0\n${cell};0\n3;0\n${cell};0`);
  expect(contentOf(recording)).toEqual({ u: [1, value, 3, value], y: [0, 0, 0, 0] });
  expect(/"u" has a mark .* in 2 rows/.test(said(recording))).toBe(Number.isNaN(value));
});

test('a counter may pass the end of a range', () => {
  expect(contentOf(read('n\n2147480000\n2147483647\n2147490000')).n[1]).toBe(2147483647);
});

test('a name matches in any letter case, unless that leaves a doubt', () => {
  const recording = read('t,Speed,pRail,PRAIL\n0,1,2,3\n1,1,2,3');
  expect(seriesIn(recording, ['SPEED', 'pRail', 'PRAIL']).stretches[0].rows[0]).toEqual([1, 2, 3]);
  expect(() => seriesIn(recording, ['prail'])).toThrow(/"prail" could be "pRail", "PRAIL"/);
  expect(() => seriesIn(recording, ['speed', 'Speed'])).toThrow(/would both be column "Speed"/);
  expect(() => seriesIn(recording, ['T'])).toThrow(/no column is named "T"/);
});

test('a first row with nothing but states is a row', () => {
  const recording = read(
    `0,1,2,3\nOffset,u,a,b\ns,rpm,,\n[Data]\n0,,On,Open\n${lines((k) => `${k + 1},${u(k)},,`, 3)}`,
  );
  expect(contentOf(recording)).toEqual({
    'Offset|s': [0, 1, 2, 3],
    'u|rpm': [NaN, 0.5, 1.5, 2.5],
    a: 'text',
    b: 'text',
  });
});
