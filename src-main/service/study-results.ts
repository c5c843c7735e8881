// What is read and drawn from a study's folder.
import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { InputOf } from '../../shared/api/commands.ts';
import type { StudyCard } from '../../shared/api/views.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { figure, fileStem } from '../../shared/wording/format.ts';
import type { Study, StudyView, Trial } from '../../shared/settings/study.ts';
import { safePoint } from '../../shared/settings/campaign.ts';
import { holderOf } from '../journal/lock.ts';
import { trialsCsv } from '../export/csv.ts';
import { figureSvg, snapshotsSvg } from '../export/report/study-plots.ts';
import { writeWhole } from '../files/disk.ts';
import { planFile, readStudy, snapshotFolder } from '../study/folder.ts';
import { requireHarmless } from './exporting.ts';
import { timelineIndexOf } from './analysis/timeline-index.ts';
import { safetyMapOf } from './analysis/safety-map.ts';

function studyViewOf(id: string): StudyView {
  try {
    const { study, trials } = readStudy(id);
    return { id, name: study.name, study, trials, running: holderOf(id) !== undefined };
  } catch (error) {
    return { id, name: basename(id), trials: [], running: false, problem: messageOf(error) };
  }
}

/** Newest first. A plan is written once, when its study is made. */
export const studyCardsOf = (ids: string[]): StudyCard[] =>
  ids
    .map((id) => ({
      ...studyViewOf(id),
      made: statSync(planFile(id), { throwIfNoEntry: false })?.mtime.toISOString(),
    }))
    .sort((a, b) => (b.made ?? '').localeCompare(a.made ?? ''));

/** A row for each trial so far. */
export async function saveStudyTable({ id, path }: InputOf<'saveStudyTable'>): Promise<void> {
  requireHarmless(path, [planFile(id)]);
  const { study, trials } = readStudy(id);
  await writeWhole(path, trialsCsv(study, trials));
}

function snapshotsOf(id: string, { checkpoints }: Trial): string {
  const { campaign, sections } = timelineIndexOf(id);
  const axes = {
    id,
    x: 0,
    y: Math.min(1, campaign.inputs.length - 1),
    at: safePoint(campaign),
    rates: campaign.inputs.map(() => 0),
  };
  const shots = checkpoints.map(({ explored, rmse }) => ({
    caption: `after ${explored} sections, RMSE ${figure(rmse ?? NaN, 3)}`,
    map: safetyMapOf({ ...axes, section: sections.find((section) => section.explored > explored)?.index }),
  }));
  return snapshotsSvg(campaign, shots);
}

/** Writes a table and the pictures into the folder, for the trials so far. */
export async function writeStudyResults(folder: string): Promise<{ study: Study; trials: Trial[] }> {
  const { study, trials } = readStudy(folder);
  await writeWhole(join(folder, 'results.csv'), trialsCsv(study, trials));
  for (const one of study.figures)
    await writeWhole(join(folder, `${fileStem(one.title)}.svg`), figureSvg(study, trials, one));
  for (const trial of trials) {
    const kept = snapshotFolder(folder, trial.variant);
    const name = fileStem(`${study.variants[trial.variant].campaign.name} snapshots`);
    if (trial.seed === 1 && existsSync(kept))
      await writeWhole(join(folder, `${name}.svg`), snapshotsOf(kept, trial));
  }
  return { study, trials };
}
