import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import type { ExportFormat, ExportOptions } from '../../shared/exports.ts';
import { isOwnFile, journalFile } from '../campaign/folder.ts';
import { samplesCsv } from '../export/csv.ts';
import { writeWhole } from '../files/disk.ts';
import { openSource, type Source } from './sources.ts';

const writers: Record<ExportFormat, (source: Source) => string | Uint8Array> = {
  json: (source: Source) => `${JSON.stringify(source.model())}\n`,
  csv({ stored, path }: Source) {
    if (!stored)
      throw new InputError(`${path}: a model file holds no samples; export csv from the campaign's folder`);
    return samplesCsv(stored.campaign, stored.records);
  },
};

/** Refuses an `out` that would replace what the result is made from, or any campaign's own files. */
export function requireHarmless(out: string, sources: string[]): void {
  if (!existsSync(out)) return;
  const target = realpathSync(out);
  const own = isOwnFile(basename(target)) && existsSync(journalFile(dirname(target)));
  if (own || sources.some((source) => existsSync(source) && realpathSync(source) === target))
    throw new InputError(
      `${out} would overwrite ${own ? "a campaign's own file" : 'its own source'}; choose another name`,
    );
}

/** Writes `out`, and gives notes for the user. */
export async function exportFile(
  source: string,
  format: ExportFormat,
  out: string,
  options: ExportOptions = {},
): Promise<string[]> {
  if (options.points !== undefined) throw new InputError('only the c format can be thinned');
  requireHarmless(out, [source]);
  await writeWhole(out, writers[format](openSource(source)));
  return [];
}
