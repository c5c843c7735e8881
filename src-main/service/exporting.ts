import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { holdsCampaign, journalFile, settingsFile } from '../campaign/folder.ts';
import { samplesCsv } from '../export/csv.ts';
import { writeWhole } from '../files/disk.ts';
import { openSource, type Source } from './sources.ts';

const writers = {
  json: (source: Source) => `${JSON.stringify(source.model())}\n`,
  csv({ stored, path }: Source) {
    if (!stored)
      throw new InputError(`${path}: a model file holds no samples; export csv from the campaign's folder`);
    return samplesCsv(stored.campaign, stored.records);
  },
};

export type ExportFormat = keyof typeof writers;
export const exportFormats = Object.keys(writers) as ExportFormat[];

/** Refuses an `out` that would replace what the result is made from, or any campaign's own files. */
export function requireHarmless(out: string, sources: string[]): void {
  if (!existsSync(out)) return;
  const target = realpathSync(out);
  const own =
    [settingsFile(''), journalFile('')].includes(basename(target)) && holdsCampaign(dirname(target));
  if (own || sources.some((source) => existsSync(source) && realpathSync(source) === target))
    throw new InputError(
      `--out ${out} would overwrite ${own ? "a campaign's own file" : 'its own source'}; choose another name`,
    );
}

export function exportFile(source: string, format: ExportFormat, out: string): void {
  requireHarmless(out, [source]);
  writeWhole(out, writers[format](openSource(source)));
}
