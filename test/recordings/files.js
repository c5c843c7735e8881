import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRecording } from '../../src-main/recordings/read.ts';
import { scratchFolder } from '../support/folders.js';

export function fileOf(content, name = 'log.csv') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

export const read = (content, options) => readRecording(fileOf(content), options);

/** Each column's values under `name` or `name|unit`. */
export const contentOf = ({ columns }) =>
  Object.fromEntries(
    columns.map(({ name, unit, kind, values }) => [
      unit ? `${name}|${unit}` : name,
      kind === 'text' ? 'text' : [...values],
    ]),
  );

export const said = ({ warnings }) => warnings.join('\n');
