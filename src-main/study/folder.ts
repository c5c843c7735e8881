// A study on disk: its plan, and a file for each finished trial. Whatever has no file yet is still to do.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { studySchema, trialSchema, type Study, type Trial } from '../../shared/settings/study.ts';
import { writeWhole } from '../files/disk.ts';
import { readJson } from '../files/json.ts';
import { range } from '../numerics/vectors.ts';

export const planFile = (folder: string): string => join(folder, 'study.json');
export const trialFile = (folder: string, variant: number, seed: number): string =>
  join(folder, 'trials', `${variant}-${seed}.json`);
export const snapshotFolder = (folder: string, variant: number): string =>
  join(folder, 'trials', `${variant}-1`);

/** Seed by seed, so that an unfinished study already compares all variants. */
export const placesOf = ({ seeds, variants }: Study) =>
  range(seeds).flatMap((s) => variants.map((_, variant) => ({ variant, seed: s + 1 })));

export function readStudy(folder: string): { study: Study; trials: Trial[] } {
  const study = readJson(planFile(folder), studySchema);
  const files = placesOf(study).map(({ variant, seed }) => trialFile(folder, variant, seed));
  return {
    study,
    trials: files.filter((file) => existsSync(file)).map((file) => readJson(file, trialSchema)),
  };
}

/** Does nothing if the folder holds this very study already. */
export async function createStudy(folder: string, plan: Study): Promise<void> {
  const text = (study: unknown) => JSON.stringify(studySchema.parse(study), null, 2);
  if (!existsSync(planFile(folder))) await writeWhole(planFile(folder), text(plan));
  else if (text(readStudy(folder).study) !== text(plan))
    throw new InputError(
      `${folder} holds another study. Choose a new folder, or give only --out to continue that one.`,
    );
}
