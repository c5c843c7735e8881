import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { campaignSchema, spaceOf } from '../../shared/settings/campaign.ts';
import { readProfile } from '../../src-main/service/profiles.ts';
import { previewProfile } from '../../src-main/service/verifying.ts';
import { hillSettings } from '../support/campaigns.js';
import { scratchFolder } from '../support/folders.js';

const input = (name, more) => ({ name, min: 0, max: 10, safe: 1, start: { min: 1, max: 1 }, ...more });
const cell = (inputs, envelope) =>
  campaignSchema.parse(
    hillSettings({ samplePeriodMs: 100, inputs, envelope, disturbances: [{ name: 'feed', min: 0, max: 1 }] }),
  );
const geared = (more) => cell([input('a'), input('b', { levels: [1, 2, 3], ...more })], ['a * b <= 12']);

function read(campaign, ...lines) {
  const path = join(scratchFolder(), 'own.csv');
  writeFileSync(path, lines.join('\n'));
  const { rows, notes } = readProfile(campaign, { path });
  expect(spaceOf(campaign).faultIn({ at: rows[0] }, rows)).toBeUndefined();
  return { rows, notes: notes.join(' '), column: (i) => rows.map((row) => row[i]) };
}

test('a row outside the envelope or between levels is refused, with its file and line', () => {
  expect(() => read(geared(), 'a,b', '4,3', '5,3')).toThrow(
    'own.csv, line 3: a = 5, b = 3, outside the envelope: a * b <= 12',
  );
  expect(() => read(geared(), 'a,b', '1,1', '1,1', '1,2.5')).toThrow(
    'own.csv, line 4: b = 2.5, which is none of its levels',
  );
});

test('a level that the file has rounded is sent exactly', () =>
  expect(read(geared(), 'a,b', '1,1', '1,2.0000001').column(1)).toEqual([1, 2]));

test('between rows with times, an input with levels or a least hold keeps its value', () => {
  for (const campaign of [geared(), cell([input('a'), input('b', { minHoldMs: 300 })])]) {
    const { column } = read(campaign, 'time [s],a,b', '0,0,1', '0.4,4,3');
    expect(column(0)).toEqual([0, 1, 2, 3, 4].map((value) => expect.closeTo(value)));
    expect(column(1)).toEqual([1, 1, 1, 1, 3]);
  }
});

test('a change that comes before the hold is over waits, and a note says so', () => {
  const { column, notes } = read(geared({ minHoldMs: 300 }), 'a,b', '1,1', '1,2', '1,3', '2,3');
  expect(column(1)).toEqual([1, 2, 2, 2, 3, 3]);
  expect(notes).toContain("1 change before an input's least hold is over");
});

test('a step across levels goes by those between', () => {
  const { column, notes } = read(geared({ maxStep: 1, minHoldMs: 200 }), 'a,b', '1,1', '1,3');
  expect(column(1)).toEqual([1, 2, 2, 3]);
  expect(notes).toContain("1 step beyond an input's largest");
});

test("a straight line that leaves the envelope is refused, and a ramp of Tiptoe's own goes round", () => {
  const campaign = cell([input('a', { maxStep: 1 }), input('b', { maxStep: 1 })], ['a * b <= 12']);
  expect(() => read(campaign, 'time [s],a,b', '0,1,1', '2,1,10', '4,10,1')).toThrow(
    /own.csv, line 3: the straight line to the next row passes .* outside the envelope/,
  );
  expect(read(campaign, 'a,b', '1,10', '10,1').rows.at(-1)).toEqual([10, 1]);
});

test('a preview holds each disturbance at its last value', async () => {
  const path = join(scratchFolder(), 'own.csv');
  writeFileSync(path, 'shaft load,gear\n3,1\n3,1\n');
  const { inputs, outputs } = await previewProfile('test/fixtures/format-3/campaign', { profile: { path } });
  // The second output is the first less the disturbance, which was last 47.14.
  expect([inputs.length, outputs[0][0].y - outputs[1][0].y]).toEqual([2, expect.closeTo(47.14, 0)]);
});

test("a profile may spell an input's unit otherwise, but is never converted", () => {
  const campaign = cell([input('a', { unit: '1/min' }), input('b')]);
  expect(read(campaign, 'a [rpm],b', '1,1', '2,1').column(0)).toEqual([1, 2]);
  expect(() => read(campaign, 'a [1/s],b', '1,1', '2,1')).toThrow(
    /is in 1\/s, but a is in 1\/min.*not converted/,
  );
});
