import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { times } from '../support/numbers.js';
import { contentOf, fileOf, read, readWhole, said, seriesIn } from './files.js';
import { bytesOf, join, segment, stampOf } from './writers.js';

const path = (name, group = 'Rig') => `/'${group}'/'${name}'`;
const doubles = (...values) => bytesOf('f64', values);
const scale = (id, type, parameters) => ({
  [`NI_Scale[${id}]_Scale_Type`]: type,
  ...Object.fromEntries(
    Object.entries(parameters).map(([key, value]) => [`NI_Scale[${id}]_${type}_${key}`, value]),
  ),
});

test('values are read across segments and chunks, interleaved or not, in either byte order', () => {
  const file = fileOf('');
  const part = fc.record({
    count: fc.integer({ min: 1, max: 5 }),
    chunks: fc.integer({ min: 1, max: 3 }),
    interleaved: fc.boolean(),
    little: fc.boolean(),
    repeats: fc.nat(2),
  });
  fc.assert(
    fc.property(fc.array(part, { minLength: 1, maxLength: 4 }), (parts) => {
      let rows = 0;
      const segments = parts.flatMap(({ count, chunks, repeats, ...how }) => {
        const [u, y] = [
          (ks) =>
            bytesOf(
              'i16',
              ks.map((k) => 3 - k),
              how.little,
            ),
          (ks) =>
            bytesOf(
              'f64',
              ks.map((k) => k / 3),
              how.little,
            ),
        ];
        const chunk = () => {
          const ks = times(count, () => rows++);
          return how.interleaved ? join(ks.flatMap((k) => [u([k]), y([k])])) : join(u(ks), y(ks));
        };
        const described = [
          { path: path('u'), type: 'i16', count },
          { path: path("y''"), type: 'f64', count },
        ];
        const descriptions = [
          described,
          undefined,
          described.map(({ path }) => ({ path, same: true })),
        ].slice(0, repeats + 1);
        return descriptions.map((objects) => segment({ ...how, objects, data: join(times(chunks, chunk)) }));
      });
      writeFileSync(file, join(segments));
      expect(contentOf(readWhole(file))).toEqual({
        u: times(rows, (k) => 3 - k),
        "y'": times(rows, (k) => k / 3),
      });
    }),
    { numRuns: 100 },
  );
});

test('a segment says only what has changed, and may end with a short chunk', () => {
  const bytes = join(
    segment({
      objects: ['a', 'b'].map((name) => ({ path: path(name), type: 'f64', count: 2 })),
      data: doubles(1, 2, 11, 12, 3, 13),
    }),
    segment({
      fresh: false,
      objects: [
        { path: path('a'), properties: { unit_string: '°C' } },
        { path: path('note'), type: 'text', count: 1, bytes: 6 },
      ],
      data: join(doubles(14, 15), bytesOf('u32', [2]), 'ok'),
    }),
    segment({ objects: [{ path: path('a'), same: true }], data: doubles(4, 5) }),
  );
  expect(contentOf(read(bytes))).toEqual({ 'a|°C': [1, 2, 3, 4, 5], b: [11, 12, 13, 14, 15], note: 'text' });
});

test('waveforms of different rates and starts meet at their true times', () => {
  const wave = (name, step, count, start) => ({
    path: path(name),
    type: 'f64',
    count,
    properties: { wf_increment: step, wf_start_time: new Date(1.7e12 + start) },
  });
  // Each holds its own time.
  const data = doubles(...times(400, (k) => k / 100), ...times(50, (k) => 1.5 + k / 10));
  const recording = read(segment({ objects: [wave('u', 0.01, 400, 0), wave('y', 0.1, 50, 1500)], data }));
  expect(recording.columns).toMatchObject([
    { rows: 400, samplePeriodMs: 10 },
    { rows: 50, samplePeriodMs: 100 },
  ]);
  expect(seriesIn(recording, ['u', 'y']).stretches).toEqual([
    {
      firstRow: 150,
      fileRows: Float64Array.from({ length: 25 }, (_, k) => 150 + 10 * k),
      rows: times(25, (k) => [expect.closeTo(1.5 + k / 10, 6), expect.closeTo(1.5 + k / 10, 6)]),
    },
  ]);
});

test('a channel of timestamps is the clock of its group', () => {
  const objects = [
    { path: path('When'), type: 'stamp', count: 3 },
    { path: path('p'), type: 'f64', count: 3 },
  ];
  const recording = read(
    segment({
      objects,
      data: join(
        times(3, (k) => stampOf(new Date(1.7e12 + 250 * k))),
        doubles(1, 9.9e37, 3),
      ),
    }),
  );
  expect(recording.samplePeriodMs).toBe(250);
  expect(recording.columns[0]).toMatchObject({ kind: 'time', last: '2023-11-14T22:13:20.500Z' });
  expect(contentOf(recording).p).toEqual([1, NaN, 3]);
  expect(said(recording)).toMatch(/"p" has a mark .* in 1 row/);
});

const PT100 = {
  Current_Excitation: 0.001,
  R0_Nominal_Resistance: 100,
  A: 3.9083e-3,
  B: -5.775e-7,
  C: -4.183e-12,
  Lead_Wire_Resistance: 0,
  Resistance_Configuration: 4,
};
const GAUGE = {
  Configuration: 10271,
  Poisson_Ratio: 0.3,
  Gage_Resistance: 350,
  Lead_Wire_Resistance: 0,
  Initial_Bridge_Voltage: 0,
  Gage_Factor: 2,
  Voltage_Excitation: 5,
};
const NTC = {
  Excitation_Type: 10134,
  Excitation_Value: 1e-4,
  Resistance_Configuration: 4,
  Lead_Wire_Resistance: 0,
  A: 1.129241e-3,
  B: 2.341077e-4,
  C: 8.775468e-8,
  Temperature_Offset: 273.15,
};

// The sensors' values are from the tables of NIST ITS-90 and IEC 60751.
test.each([
  [
    'a chain',
    {
      ...scale(0, 'Linear', { Slope: 2, Y_Intercept: 1 }),
      ...scale(1, 'Polynomial', {
        Coefficients_Size: 3,
        'Coefficients[0]': 1,
        'Coefficients[1]': 0,
        'Coefficients[2]': 3,
        Input_Source: 0,
      }),
    },
    2,
    76,
  ],
  [
    'one that has been applied',
    { NI_Scaling_Status: 'scaled', ...scale(0, 'Linear', { Slope: 2, Y_Intercept: 1 }) },
    2,
    2,
  ],
  [
    'a table',
    scale(0, 'Table', {
      Pre_Scaled_Values_Size: 2,
      'Pre_Scaled_Values[0]': 4,
      'Pre_Scaled_Values[1]': 0,
      Scaled_Values_Size: 2,
      'Scaled_Values[0]': 0,
      'Scaled_Values[1]': 40,
    }),
    1,
    30,
  ],
  ['a type K thermocouple', scale(0, 'Thermocouple', { Thermocouple_Type: 10073 }), 12209, 300],
  ['a cold Pt100', scale(0, 'RTD', PT100), 0.06026, -100],
  ['a thermistor', scale(0, 'Thermistor', NTC), 1, 25],
  [
    'a quarter bridge',
    { ...scale(0, 'Strain', GAUGE), ...scale(1, 'Linear', { Slope: 1e6, Y_Intercept: 0, Input_Source: 0 }) },
    5 * (1 / 2.02 - 0.5),
    10000,
  ],
])('a scale: %s', (_, properties, raw, value) => {
  const bytes = segment({
    objects: [{ path: path('x'), type: 'f64', count: 1, properties }],
    data: doubles(raw),
  });
  expect(contentOf(read(bytes)).x[0]).toBeCloseTo(value, 1);
});

test.each([
  ['is unknown', scale(0, 'Wavelet', {})],
  ['lacks Slope', scale(0, 'Linear', { Y_Intercept: 0 })],
  ['form a loop', scale(0, 'Linear', { Slope: 1, Y_Intercept: 0, Input_Source: 0 })],
])('raw values never pass for scaled ones: %s', (cause, properties) => {
  const objects = [
    { path: path('x'), type: 'f64', count: 1, properties },
    { path: path('y'), type: 'f64', count: 1 },
  ];
  const recording = read(segment({ objects, data: doubles(1, 2) }));
  expect(said(recording)).toContain(cause);
  expect(() => seriesIn(recording, ['x'])).toThrow(cause);
});

test('DAQmx raw data is taken from its buffers and scaled', () => {
  const [widths, count] = [[4, 1], 2];
  const sum = {
    ...scale(2, 'Add', { Left_Operand_Input_Source: 0, Right_Operand_Input_Source: 1 }),
    NI_Number_Of_Scales: 3,
  };
  const objects = [
    {
      path: path('ai0'),
      count,
      widths,
      scalers: [[3, 0, 2, 0]],
      properties: {
        NI_Number_Of_Scales: 2,
        ...scale(1, 'Linear', { Slope: 0.5, Y_Intercept: 1, Input_Source: 0 }),
      },
    },
    {
      path: path('both'),
      count,
      widths,
      scalers: [
        [3, 0, 0, 0],
        [3, 0, 2, 1],
      ],
      properties: sum,
    },
    { path: path('line2'), count, widths, digital: true, scalers: [[0, 1, 2, 0]] },
  ];
  const chunk = join(bytesOf('i16', [100, -4, 200, 6]), [[4, 251]]);
  expect(contentOf(read(segment({ objects, data: join(chunk, chunk) })))).toEqual({
    ai0: [-1, 4, -1, 4],
    both: [96, 206, 96, 206],
    line2: [1, 0, 1, 0],
  });
});

const objects = ['a', 'b'].map((name) => ({ path: path(name), type: 'f64', count: 2 }));
const FIRST = segment({ objects, data: doubles(1, 2, 11, 12) });

test.each([
  ['in a lead-in', segment({ data: doubles(3, 4, 13, 14) }).subarray(0, 20), [1, 2], [11, 12]],
  ['in a description', FIRST.subarray(0, 50), [1, 2], [11, 12]],
  [
    'in a chunk',
    segment({ data: doubles(3, 4, 13, 14), open: true }).subarray(0, -3),
    [1, 2, 3, 4],
    [11, 12, 13, NaN],
  ],
  [
    'in a row',
    segment({ data: doubles(3, 13, 4, 14), interleaved: true }).subarray(0, -3),
    [1, 2, 3],
    [11, 12, 13],
  ],
])('a file that ends %s gives what it has', (_, rest, a, b) => {
  const recording = read(join(FIRST, rest));
  expect(contentOf(recording)).toEqual({ a, b });
  expect(said(recording)).toMatch(/cut short/);
});

test.each([
  [12, 2 ** 30, /byte 0: .* over later segments/],
  [12, FIRST.length - 28 + 32, /no segment begins here/],
  [20, 2 ** 30, /cannot have a description/],
  [28, 2 ** 30, /a count of 1073741824 runs past/],
  [32, 2 ** 30, /a length of 1073741824 bytes runs past/],
  [FIRST.indexOf("'a'") + 15, 5, /32 bytes of data, but its channels take 56/],
])('a length that lies at byte %i is refused', (at, value, cause) => {
  const bytes = join(FIRST, FIRST);
  bytes.writeUInt32LE(value, at);
  expect(() => read(bytes)).toThrow(cause);
});
