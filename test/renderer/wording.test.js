import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { remedies } from '../../shared/wording/alarms.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { placeInWords } from '../../shared/wording/labels.ts';

test('every fault has a remedy, and every remedy is in the manual', () => {
  const source = readdirSync('src-main/campaign')
    .flatMap((name) => (name.endsWith('.ts') ? readFileSync(`src-main/campaign/${name}`, 'utf8') : []))
    .join();
  const codes = [...source.matchAll(/new Fault\(\s*'([a-z-]+)'/g)].map(([, code]) => code);
  expect(codes.length).toBeGreaterThan(15);
  expect(codes.filter((code) => !(code in remedies))).toEqual([]);
  const manual = readFileSync('docs/alarms.md', 'utf8');
  expect(Object.keys(remedies).filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});

test.each([
  ['inputs[0].name must not be empty', 'Input 1, Name must not be empty'],
  ['bench.devices[1].address: no such port', 'Device 2, Address: no such port'],
  ['campaign.inputs[2].start.maxStep must be above 0', 'Input 3, Start step must be above 0'],
  ['rows.from must be a number', 'From row must be a number'],
  ['Raise "samplePeriodMs", or its maxDeviation.', 'Raise “Sample period”, or its “Deviation”.'],
  ['--sample-period-ms sets the period', '“Period [ms]” sets the period'],
  ['a.json, line 3: inputs[0].name is missing', 'a.json, line 3: inputs[0].name is missing'],
  ['inputs.csv: cannot be read', 'inputs.csv: cannot be read'],
])('on screen, %s', (text, shown) => expect(onScreen(text)).toBe(shown));

test("a device's map is put in words by its channel", () =>
  expect(placeInWords(['bench', 'outputs', 'p_Rail', 'scale'])).toBe('Output p_Rail, Scale'));
