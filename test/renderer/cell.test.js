import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { conditionText, inputPlanText, monitorPlanText } from '../../shared/wording/arming.ts';
import { forbiddenIn, usualAxes } from '../../src-renderer/charts/forbidden.ts';
import { brokenAtLevels } from '../../src-renderer/charts/input-axes.ts';
import { forConnecting, forEstimating, forManualMode } from '../../src-renderer/setup/draft/parts.ts';
import { stationsOf } from '../../src-renderer/setup/draft/devices.ts';
import { draftOf, settingsOf } from '../../src-renderer/setup/draft/draft.ts';
import { levels } from '../../src-renderer/setup/form/notations.ts';
import { conditionOf, readCurve } from '../../src-renderer/setup/envelope/pasted-curve.ts';
import { aroundMistake } from '../../src-renderer/setup/form/excerpt.ts';
import { errorsOf } from '../support/draft.js';
import { dynoCell, FULL_LOAD } from '../support/dyno-cell.js';

const cell = (changes) => campaignSchema.parse({ ...dynoCell(), ...changes });
const registers = (...names) =>
  Object.fromEntries(names.map((name, n) => [name, { address: 10 + n, type: 'uint16' }]));
const group = {
  driver: 'group',
  devices: [
    { driver: 'line', address: 'COM1' },
    { driver: 'modbus', address: 'COM2', inputs: {}, outputs: registers('coolant', 'oil') },
  ],
};

test.each([
  {},
  { bench: group },
  { bench: { driver: 'simulator', plant: 'stand-in', noise: { coolant: 0.1, oil: 1 } } },
  { monitors: [{ name: 'oil', trip: { min: 3 }, plausible: { max: 200 } }] },
  { outputs: [{ name: 'winding', min: 10, trip: 5 }] },
])('a cell comes back from the form as it went in: %j', (changes) => {
  const draft = draftOf(cell(changes));
  expect(errorsOf(draft)).toEqual({});
  expect(settingsOf(draft)).toEqual(cell(changes));
});

test('manual mode keeps the whole cell, and the estimate is not upset by it', () => {
  const settings = settingsOf(draftOf(cell()));
  const { envelope, disturbances, outputs, monitors } = cell();
  expect(forManualMode(settings).campaign).toMatchObject({ envelope, disturbances, outputs, monitors });
  expect(forManualMode(settings).campaign.inputs[2]).toMatchObject({ levels: [1, 2, 3], minHoldMs: 200 });
  expect(forEstimating(settings).sections).toBe(4);
});

test('a half-typed condition bars manual mode, and neither the connection test nor Make safe', () => {
  const settings = { ...settingsOf(draftOf(cell())), envelope: ['torque <='] };
  expect(forManualMode(settings).campaign).toBeUndefined();
  expect(forConnecting(settings).campaign.monitors).toHaveLength(3);
});

test('devices have the measured channels as outputs, and no computed one', () => {
  const draft = draftOf(cell({ bench: group }));
  const outputs = () =>
    stationsOf(draft).map(({ channels }) =>
      channels.filter(({ side }) => side === 'outputs').map(({ key }) => key),
    );
  expect(outputs()).toEqual([
    ['winding', 'vibration'],
    ['coolant', 'oil'],
  ]);
  draft.monitors[0].wiring.modbus.address = 'x';
  expect(Object.keys(errorsOf(draft))).toEqual(['monitors.0.wiring.modbus.address']);
  draft.monitors[0].formula = 'winding / 2';
  expect(outputs()[1]).toEqual(['coolant']);
  expect(errorsOf(draft)).toEqual({});
});

test('formulas are checked while other fields are empty, and each problem has its field', () => {
  const draft = draftOf(cell());
  draft.inputs[0].safe = undefined;
  draft.inputs[2].levels = [1];
  draft.envelope[1] = 'speed * torgue <= 120';
  draft.outputs[1].formula = '';
  draft.disturbances[0].max = 30;
  draft.monitors[0].trip.max = '13o';
  draft.monitors[1].formula = 'power + 1';
  const errors = errorsOf(draft);
  expect(errors).toEqual({
    'inputs.0.safe': 'Required',
    'inputs.2.levels': 'Needs at least 2 entries',
    'envelope.1': expect.stringMatching(/^At character 9: "torgue" is not/),
    'outputs.1.formula': 'Required',
    'disturbances.0.max': 'Must be above where the expected range begins (40)',
    'monitors.0.trip.max': 'Not a number',
    'monitors.1.formula': 'Goes round in a circle: power needs power',
  });
  expect(aroundMistake(draft.envelope[1], errors['envelope.1'].toLowerCase())).toEqual([
    'speed * ',
    'torgue',
    ' <= 120',
  ]);
});

test.each([
  ['1; 2; 3', [1, 2, 3]],
  ['1, 2, 3', [1, 2, 3]],
  ['0,1', [0, 1]],
  ['0,5; 1,5;', [0.5, 1.5]],
  [' ', undefined],
  ['1; two', '1; two'],
])('the levels %j are read as %j', (typed, value) => expect(levels.read(typed)).toEqual(value));

test.each([
  '1000\t110\n2000\t270.5\n4000\t300\n',
  'Volllast\t\r\nDrehzahl\tMoment\r\n1/min\tNm\r\n1.000\t110\r\n2.000\t270,5\r\n4.000\t300\r\n\t\r\n',
  'speed;1000;2000;4000\ntorque;110;270,5;300',
  '\t"4,000"\t"1,000"\t"2,000"\n\t300\t110\t270.5',
  'speed,torque\n1000,110\n2000, 270.5\n4000,300',
  '1 000;110\n2 000;270,5\n4 000;300',
  '1000 110\n2000 270,5\n4000 300',
])('a curve is read from %j', (text) =>
  expect(readCurve(text)).toMatchObject({ xs: [1000, 2000, 4000], ys: [110, 270.5, 300] }),
);

test.each([
  ['1.000\t110\n2.000\t270', /two ways/],
  ['1000\t110\n2000\t\n3000\t5', /empty/],
  ['1000\t110\n2000\t27o', /“27o” is not a number/],
  ['1\t1,5\n2\t2.5', /“1,5” is not a number with a decimal point/],
  ['1\t2\t3\n4\t5\t6\n7\t8\t9', /two columns or two rows/],
  ['1000\t110\n1000\t120', /two values at 1000/],
  ['speed\ttorque', /no numbers/],
  [';', /no numbers/],
])('%j is refused, and not guessed at', (text, why) => expect(() => readCurve(text)).toThrow(why));

test('a chosen decimal sign settles a doubt, and headers tell two rows of two from two columns', () => {
  expect(readCurve('1.000\t110\n2.000\t270', ',').xs).toEqual([1000, 2000]);
  const curve = readCurve('n\t1\t2\nM\t5\t7');
  expect(curve).toEqual({ xs: [1, 2], ys: [5, 7], headers: ['n', 'M'] });
  expect(conditionOf(curve, 'n', '12', '>=')).toBe('"12" >= curve(n, [1, 2], [5, 7])');
});

test('the grey of a map ends on the envelope, and follows the other inputs', () => {
  const rig = cell({ envelope: ['gear <= 3', 'torque * gear <= speed / 10'] });
  expect(usualAxes(rig)).toEqual([0, 1]);
  const [ring] = forbiddenIn(rig, 0, 1, [0, 0, 2]).rings;
  const edge = ring.filter(({ x, y }) => x > 1000 && y < 300);
  expect(edge.length).toBeGreaterThan(50);
  for (const { x, y } of edge) expect(y).toBeCloseTo(x / 20, 0);
  expect(forbiddenIn(rig, 0, 2, [0, 10, 1])).toBeUndefined();
});

test('no line is drawn from one level to another', () => {
  const points = [1, 1, 2].map((y, x) => ({ x, y }));
  expect(brokenAtLevels(points, {}, { levels: [1, 2] }).map(({ y }) => y)).toEqual([1, 1, null, 2]);
  expect(brokenAtLevels(points, {}, {})).toEqual(points);
});

test('a cell is put in words before arming', () => {
  expect(conditionText(FULL_LOAD)).toBe(
    'torque is at most the curve over speed (110 at 1000, 270.5 at 2000, 300 at 4000, 220 at 6000)',
  );
  expect(inputPlanText(cell().inputs[2])).toBe(
    'Take only the levels 1, 2, 3, each held for at least 200 ms; rest at 1',
  );
  expect(monitorPlanText(cell().monitors[0])).toBe('Log; trips above 130 °C');
});
