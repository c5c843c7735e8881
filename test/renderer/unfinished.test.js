import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { plausibleWarnings } from '../../shared/settings/channel-checks.ts';
import { check, valueAt } from '../../shared/settings/problems.ts';
import { mistakesIn, unfinishedSchema } from '../../shared/settings/unfinished.ts';
import {
  blankChannel,
  blankDraft,
  draftOf,
  settingsOf,
  switchDriver,
} from '../../src-renderer/setup/draft/draft.ts';
import { forConnecting, forRunning } from '../../src-renderer/setup/draft/parts.ts';
import { setAt } from '../../src-renderer/setup/draft/paths.ts';
import { doubtsOf, errorsOf } from '../support/draft.js';

const example = (name, changes) =>
  campaignSchema.parse({ ...JSON.parse(readFileSync(`examples/${name}.json`, 'utf8')), ...changes });
const reopened = (draft) => draftOf(unfinishedSchema.parse(unfinishedSchema.parse(settingsOf(draft))));

test('with the start region empty, every other mistake has its mark, and has it again from a file', () => {
  const draft = draftOf(example('modbus'));
  for (const input of draft.inputs) input.start = {};
  Object.assign(draft.inputs[0], { min: 5000, maxStep: 'x' });
  Object.assign(draft.inputs[1], { name: 'speed', safe: 99 });
  draft.inputs[1].wiring.modbus.address = draft.inputs[0].wiring.modbus.address;
  draft.outputs[0].trip = { min: 'low', max: 1 };
  draft.labels = [{ name: '', text: 'kept' }];
  const errors = errorsOf(draft);
  expect(errors).toEqual({
    ...Object.fromEntries(
      [0, 1].flatMap((i) => ['min', 'max'].map((end) => [`inputs.${i}.start.${end}`, 'Required'])),
    ),
    'inputs.0.max': 'Must be above the minimum (5000)',
    'inputs.0.maxStep': 'Not a number',
    'inputs.1.name': 'Another channel has this name',
    'inputs.1.safe': 'Outside the range, 0 to 60',
    'inputs.1.wiring.modbus.address': 'Overlaps speed, which Tiptoe writes',
    'outputs.0.trip.min': 'Not a number',
    'outputs.0.trip.max': 'Must be above the upper limit (18)',
    meta: expect.any(String),
  });
  expect(errorsOf(reopened(draft))).toEqual(errors);
  expect(reopened(draft).labels).toEqual(draft.labels);
});

test.each(['simulator', 'line', 'modbus', 'scpi', 'xcp', 'can', 'opcua'])(
  'a blank %s set-up can be saved',
  (driver) => {
    const draft = blankDraft();
    switchDriver(draft, driver);
    draft.monitors.push(blankChannel('monitors'));
    expect(settingsOf(reopened(draft))).toEqual(settingsOf(draft));
    expect(new Set(Object.values(errorsOf(draft)))).toEqual(new Set(['Required']));
  },
);

const typedPlaces = (node, path = []) =>
  typeof node === 'object'
    ? Object.entries(node).flatMap(([key, value]) =>
        Array.isArray(value) && typeof value[0] !== 'object' ? [] : typedPlaces(value, [...path, key]),
      )
    : typeof node === 'number' || ['name', 'signal', 'address', 'formula'].includes(path.at(-1))
      ? [path]
      : [];
const CHOSEN = ['format', 'device', 'stopBits', 'bitRate'];

test.each(['dyno', 'modbus', 'scpi', 'cell/cell', 'cell/can'])(
  'whatever is typed into %s is marked in words, as a run would judge it, and comes back from a file',
  (name) => {
    const campaign = example(name);
    const places = typedPlaces(draftOf(campaign)).filter((path) => !CHOSEN.includes(path.at(-1)));
    const slip = fc.tuple(fc.constantFrom(...places), fc.constantFrom(undefined, 'speed', -1, 0, 1.5, 1e6));
    const holds = (slips) => {
      const draft = draftOf(campaign);
      for (const [path, value] of slips)
        setAt(draft, path, typeof valueAt(draftOf(campaign), path) === 'string' ? value?.toString() : value);
      const settings = settingsOf(draft);
      const mistakes = mistakesIn(settings).filter(({ weight }) => !weight);
      expect(mistakes.length === 0).toBe(campaignSchema.safeParse(settings).success);
      for (const { message } of mistakes)
        expect(message).not.toMatch(/[a-z]\.[a-z]|\b(min|max|[a-z]+[A-Z]\w+)\b/);
      expect(errorsOf(reopened(draft))).toEqual(errorsOf(draft));
    };
    fc.assert(fc.property(fc.array(slip, { minLength: 1, maxLength: 6 }), holds), {
      seed: 5,
      numRuns: 60,
    });
  },
);

test.each([
  [{ format: 2 }, 'format'],
  [{ inputs: [] }, 'inputs'],
  [{ outputs: [null] }, 'outputs'],
  [{ name: 5 }, 'name'],
  [{ bench: { driver: 'profibus' } }, 'bench'],
  [{ bench: undefined }, 'bench'],
  [{ envelope: 'a <= 1' }, 'envelope'],
  [{ secitons: 3 }, 'secitons'],
])('%j is no unfinished set-up', (changes, key) =>
  expect(check(unfinishedSchema, { ...example('rail'), ...changes }).problems[0].path[0]).toBe(key),
);

test('a plausible range that cuts off a limit bars Start, but neither a stored campaign nor Make safe', () => {
  const { outputs, disturbances, monitors } = example('dyno');
  Object.assign(outputs[0], { min: 10, plausible: { min: 20, max: 130 } });
  disturbances[0].plausible = { max: 60 };
  monitors[2].plausible.max = 100;
  const stored = example('dyno', { outputs, disturbances, monitors });
  expect(errorsOf(draftOf(stored))).toEqual({
    'outputs.0.plausible.min': 'Must be below the lower limit (10)',
    'outputs.0.plausible.max': 'Must be above the upper limit (140)',
    'disturbances.0.plausible.max': 'Must be above the expected range (65)',
  });
  expect(doubtsOf(draftOf(stored))).toEqual({
    'monitors.2.plausible.max': 'Does not reach above the trip level (110)',
  });
  expect([forRunning(stored).campaign, forConnecting(stored).campaign?.name]).toEqual([
    undefined,
    stored.name,
  ]);
  expect(plausibleWarnings(stored)).toHaveLength(4);
  expect(plausibleWarnings(stored)[1]).toMatch(
    /^The plausible range of winding ends at 130. It must be above the upper/,
  );
  expect(plausibleWarnings(example('dyno'))).toEqual([]);
});
