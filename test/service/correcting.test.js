// A campaign's name, settings and notes are changed between runs, and what was shown earlier stays as it was.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withChanges } from '../../shared/api/corrections.ts';
import { correctCampaign } from '../../src-main/journal/correcting.ts';
import { readCampaign, storedSettings } from '../../src-main/journal/folder.ts';
import { lock } from '../../src-main/journal/lock.ts';
import { notesOf, saveNotes } from '../../src-main/journal/notes.ts';
import { cardOf, timelineOf } from '../../src-main/service/analysis/cards.ts';
import { openSource } from '../../src-main/service/sources.ts';
import { scratchFolder } from '../support/folders.js';
import { editSettings } from '../support/stored.js';

function copyOf(fixture) {
  const folder = join(scratchFolder(), 'run');
  cpSync(`test/fixtures/${fixture}/campaign`, folder, { recursive: true });
  return folder;
}
const textOf = (folder, file) => readFileSync(join(folder, file), 'utf8');

test('a new name reaches the model, and the journal only gains the record of it', async () => {
  const folder = copyOf('format-4');
  const before = textOf(folder, 'journal.jsonl');
  const change = { key: 'name', from: 'Small oven', to: 'Oven 2' };
  await correctCampaign(folder, [change]);
  expect(openSource(folder).model().name).toBe('Oven 2');
  expect(textOf(folder, 'journal.jsonl').startsWith(before)).toBe(true);
  expect([...readCampaign(folder).records].at(-1)).toMatchObject({
    message: expect.stringContaining('Name was “Small oven”, and is “Oven 2”'),
    correction: { changes: [change] },
  });
});

test('what is refused changes no file', async () => {
  const folder = copyOf('format-4');
  const files = () => ['campaign.json', 'journal.jsonl'].map((file) => textOf(folder, file));
  const before = files();
  const refusal = (change) => expect(correctCampaign(folder, [change])).rejects;
  await refusal({ key: 'samplePeriodMs', to: 10 }).toThrow('cannot be changed');
  await refusal({ key: 'outputs.0.max', from: 120, to: '1O0' }).toThrow('must be a number');
  await refusal({ key: 'outputs.0.max', from: 110, to: 100 }).toThrow('set Upper limit (heat) to 120 °C');
  const unlock = lock(folder);
  await refusal({ key: 'outputs.0.max', from: 120, to: 100 }).toThrow('is being run');
  unlock();
  expect(files()).toEqual(before);
});

test('a single trip level keeps its form and its side', () => {
  const campaign = { inputs: [], outputs: [{ name: 'p', min: 0, max: 10, trip: 12 }] };
  const tripAfter = (key, to) => withChanges(campaign, [{ key: `outputs.0.${key}`, to }]).outputs[0].trip;
  expect(tripAfter('max', 9)).toBe(12);
  expect(tripAfter('max', 15)).toEqual({ max: 12 });
  expect(tripAfter('trip.min', -1)).toEqual({ min: -1, max: 12 });
  expect(tripAfter('trip.max', undefined)).toBeUndefined();
});

test.each(['format-1', 'format-3', 'format-4'])(
  'the model of %s states the limit that it guards, and says that the campaign has another',
  async (fixture) => {
    const folder = copyOf(fixture);
    const [{ max }] = storedSettings(folder).outputs;
    const before = openSource(folder).model();
    expect([before.outputs[0].max, before.cautions]).toEqual([max, undefined]);
    await correctCampaign(folder, [{ key: 'outputs.0.max', from: max, to: max - 1 }]);
    const { outputs, processes, cautions } = openSource(folder).model();
    expect([outputs[0].max, processes[0].guards]).toEqual([max, before.processes[0].guards]);
    expect(cautions).toEqual([expect.stringMatching(`old ones \\(at most ${max} .*at most ${max - 1} `)]);
  },
);

test('a later limit makes no violation of an earlier reading', async () => {
  const folder = copyOf('format-4');
  const violations = () => {
    const { figures, sections, events } = timelineOf({ id: folder });
    return [
      figures.seenViolations + figures.otherViolations,
      sections.filter(({ unsafe }) => unsafe).length,
      events.filter(({ code }) => code === 'violation').length,
    ];
  };
  const before = violations();
  const { highest, lowest } = cardOf(folder).figures;
  await correctCampaign(folder, [{ key: 'outputs.0.max', from: 120, to: (highest[0] + lowest[0]) / 2 }]);
  expect(violations()).toEqual(before);
});

test('a verdict keeps its own targets, and a pass under others gets a caution', () => {
  const folder = copyOf('format-2/verified');
  const { verdict } = cardOf(folder).figures;
  expect([verdict.passed, openSource(folder).model().cautions]).toEqual([true, undefined]);
  editSettings(folder, ({ outputs }) => (outputs[0].targetRmse = 1e-6));
  expect(cardOf(folder).figures.verdict).toEqual(verdict);
  expect(openSource(folder).model().cautions).toEqual([expect.stringContaining('ran with other targets')]);
});

test('notes keep what another window wrote, and not what was deleted or typed on', async () => {
  const folder = scratchFolder();
  await saveNotes(folder, 'old\nvalve', '');
  await saveNotes(folder, 'old\nvalve\npump', 'old\nvalve');
  await saveNotes(folder, 'valve leaks', 'old\nvalve');
  expect(notesOf(folder)).toBe('valve leaks\npump');
  await saveNotes(folder, 'valve leaks\npump is new', 'valve leaks');
  expect(notesOf(folder)).toBe('valve leaks\npump is new');
});
