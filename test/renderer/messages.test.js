// Goes through every message in the source, as a screen or the report would show it.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { actions } from '../../shared/wording/actions.ts';
import { optionLabels, settingLabels } from '../../shared/wording/labels.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';

/** What never reaches a screen: the terminal's own words, generated code, and the tables themselves. */
const NOT_SHOWN = /^src-main\/(hosts\/cli|export)\/|wording\/actions/;

const filesIn = (...folders) =>
  folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /\.(ts|vue)$/.test(path));

/** Its strings of two words or more, with 1 for each value that is put in. */
function messagesIn(file) {
  const texts = [];
  (function visit(node) {
    if (ts.isStringLiteralLike(node)) texts.push(node.text);
    if (ts.isTemplateExpression(node))
      texts.push(
        [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('1'),
      );
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest));
  return texts.filter((text) => /\S [a-z"-]/.test(text));
}

const messages = filesIn('shared', 'src-main')
  .filter((file) => !NOT_SHOWN.test(file))
  .flatMap(messagesIn);

const keysIn = (schema) =>
  typeof schema === 'object' && schema !== null
    ? [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(keysIn)]
    : [];

test('no message shows a key, a flag or a command on a screen', () => {
  const keys = [...new Set(keysIn(z.toJSONSchema(campaignSchema, { io: 'input' })))].filter((key) =>
    /^\w+$/.test(key),
  );
  const [any, compound] = [keys, keys.filter((key) => /[A-Z]/.test(key))].map((list) => list.join('|'));
  const raw = new RegExp(
    `(^|\\s)--[a-z]|\\btiptoe [a-z]|\\b(${compound})\\b|\\b(${any})(\\[1\\]|\\.(${any})\\b)|"(${any})"|campaign's campaign`,
  );
  expect(messages.filter((text) => raw.test(text)).length).toBeGreaterThan(50);
  expect(messages.map(onScreen).filter((text) => raw.test(text))).toEqual([]);
});

test('each label that stands for a key, a flag or a command is on a screen', () => {
  const screens = filesIn('src-renderer')
    .map((file) => readFileSync(file, 'utf8').toLowerCase())
    .join();
  const named = Object.values(actions).flatMap(({ screen }) => screen.match(/(?<=“)[^”…]+/g) ?? []);
  const labels = [...Object.values(settingLabels).filter((label) => !label.endsWith(' file')), ...named];
  const ofOptions = Object.values(optionLabels);
  expect(
    labels.filter((label) => !ofOptions.includes(label) && !screens.includes(label.toLowerCase())),
  ).toEqual([]);
});

test.each([
  [
    'outputs[0].plausible.max must be above plausible.min (3)',
    'Output 1, Plausible to must be above “Plausible from” (3)',
  ],
  ['outputs[1].max is 5, but was 4', 'Output 2, Upper limit is 5, but was 4'],
  ['If it is sound, resume with --rig-changed.', 'If it is sound, press “Resume as a changed rig”.'],
  ['Widen "start", or raise settleMs.', 'Widen “Start region”, or raise “Settling after arming”.'],
])('on screen, %s', (text, shown) => expect(onScreen(text)).toBe(shown));

test.each([
  'a.csv has no channel "start"; there are "engineData", "max"',
  'Saved /data/maxStep/inputs.json',
  'inputs.mf4: cannot be read',
])('the user’s own names stay: %s', (text) => expect(onScreen(text)).toBe(text));
