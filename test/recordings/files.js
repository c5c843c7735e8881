import { execFileSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { completed } from '../../shared/basics/steps.ts';
import { channelsOf } from '../../src-main/recordings/columns.ts';
import { openRecording } from '../../src-main/recordings/open.ts';
import { readChannels, selectionOf } from '../../src-main/recordings/selection.ts';
import { seriesOf } from '../../src-main/recordings/series.ts';
import { surveyOf } from '../../src-main/recordings/survey.ts';
import { testWith } from '../support/tools.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { segment } from './writers.js';

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/recordings/${name}`, import.meta.url));

export function fileOf(content, name = 'log.csv') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

/** Zeros that take most of a minute to read, and no space on a disk that knows sparse files. */
export function endlessTdms() {
  const objects = times(2000, (c) => ({ path: `/'g'/'c${c}'`, type: 'u8', count: 1 }));
  const file = fileOf(segment({ objects, data: Buffer.alloc(1), open: true }), 'endless.tdms');
  truncateSync(file, 2 ** 32);
  return file;
}

/** What `inspect` finds, and every channel's values. `times` are the first channel's. */
export function readWhole(file, options) {
  const recording = completed(openRecording(file, options));
  const survey = completed(surveyOf(recording));
  const channels = channelsOf(recording);
  const { tracks } = completed(
    selectionOf(
      recording,
      channels.filter(({ kind }) => kind !== 'text'),
    ),
  );
  const columns = channels.map((channel, i) => ({
    ...survey.columns[i],
    values: tracks.find(({ name }) => name === channel.name)?.values,
  }));
  return { ...survey, file, told: options, columns, times: tracks[0]?.clock.times };
}

export const read = (content, options) => readWhole(fileOf(content), options);

/** The named channels of what has been `read`, evenly spaced. */
export const seriesIn = ({ file, told }, names, options) =>
  seriesOf(completed(readChannels(file, names, told)), options);

/** Each column's values under `name` or `name|unit`. */
export const contentOf = ({ columns }) =>
  Object.fromEntries(
    columns.map(({ name, unit, kind, values }) => [
      unit ? `${name}|${unit}` : name,
      kind === 'text' ? 'text' : [...values],
    ]),
  );

export const said = ({ warnings }) => warnings.join('\n');

const PYTHON = '/usr/bin/python3';
export const withPython = (module) =>
  testWith([PYTHON, '-c', `import ${module}`], `apt install python3-${module}`);

/** A file that a Python `script` writes. */
export function written(name, script) {
  const file = fileOf('', name);
  execFileSync(PYTHON, ['-c', `import sys\nfile = sys.argv[1]\n${script}`, file]);
  return file;
}
