// Whatever reads whole files or evaluates models runs here, never on the bench's thread.
import type { InputOf } from '../../../shared/api/commands.ts';
import { completed, type Progress } from '../../../shared/basics/steps.ts';
import { correctCampaign } from '../../journal/correcting.ts';
import { storedSettings } from '../../journal/folder.ts';
import { saveNotes } from '../../journal/notes.ts';
import { yieldToOthers } from '../../workers/priority.ts';
import { expose } from '../../workers/rpc.ts';
import { exportFile } from '../exporting.ts';
import { fitFiles, keepValidation, validateFile } from '../fitting.ts';
import { saveLinear } from '../linear-files.ts';
import { saveSweep } from '../optimising.ts';
import { cycleAsked, previewUnit } from '../next-unit.ts';
import { plotChannel, previewFile } from '../recordings.ts';
import { copyModel, openSource, renameModel, saveModel } from '../sources.ts';
import { saveStudyTable, studyCardsOf, writeStudyResults } from '../study-results.ts';
import { cycleFor, previewProfile } from '../verifying.ts';
import { saveWayTo } from '../way-to-point.ts';
import { cardsOf, timelineOf } from './cards.ts';
import { coverageOf } from './coverage.ts';
import { estimateOf } from './estimate.ts';
import { modelCards } from './model-cards.ts';
import { describeAt, lineariseAt, optimumOf, steadyMapOf, sweepOf, viewOf, whatIf } from './models.ts';
import { safetyMapOf } from './safety-map.ts';
import { settingsToArm } from './settings-to-arm.ts';
import { measurementsAt, tracesOf } from './traces.ts';

/** Results leave as JSON text, which the bench's thread passes on without taking it apart. */
const asText =
  <Input, Result>(work: (input: Input, report: (progress: Progress) => void) => Result | Promise<Result>) =>
  async (input: Input, report: (progress: Progress) => void) =>
    JSON.stringify((await work(input, report)) ?? null) as Json<Result>;

/** JSON text that stands for a value of type T. */
export type Json<T> = string & { readonly value: T };

/** A job's validation, until it is its turn to be kept. */
let scored: Parameters<typeof keepValidation>;

const api = {
  cards: asText(cardsOf),
  saveNotes: ({ id, notes, was }: InputOf<'saveNotes'>) => saveNotes(id, notes, was),
  storedSettings: asText(storedSettings),
  correctCampaign: ({ id, changes }: InputOf<'correctCampaign'>) => correctCampaign(id, changes),
  timeline: asText(timelineOf),
  traces: asText(tracesOf),
  measurements: asText(measurementsAt),
  safetyMap: asText(safetyMapOf),
  coverage: asText(coverageOf),
  estimate: asText(estimateOf),
  settingsToArm: asText(settingsToArm),
  checkProfile: asText(({ id, samples, ...profile }: InputOf<'checkProfile'>) =>
    previewProfile(id, { samples, profile }),
  ),
  cycle: async ({ id, samples, path, read, map }: InputOf<'verifyRun'>) =>
    (await cycleFor(id, { samples, profile: path ? { path, read, map } : undefined })).cycle,
  checkUnit: asText(previewUnit),
  cycleOnUnit: async (request: InputOf<'checkUnit'>) => cycleAsked(request).cycle,
  studies: asText(studyCardsOf),
  saveStudyTable,
  studyResults: async (id: string) => void (await writeStudyResults(id)),
  modelCards: asText(modelCards),
  model: asText((id: string) => viewOf(openSource(id))),
  whatIf: asText(whatIf),
  describe: asText(describeAt),
  steadyMap: asText(steadyMapOf),
  optimise: asText(optimumOf),
  sweep: asText(sweepOf),
  saveSweep: ({ id, sweep, path }: InputOf<'saveSweep'>) => saveSweep(openSource(id), sweep, path),
  saveWayTo: ({ id, at, path }: InputOf<'saveWayTo'>) => saveWayTo(openSource(id), at, path),
  linearise: asText(lineariseAt),
  saveLinear: ({ path, ...request }: InputOf<'saveLinear'>) =>
    saveLinear(request.id, lineariseAt(request), path),
  preview: asText(({ path, read }: InputOf<'previewRecording'>, report) =>
    completed(previewFile(path, read), report),
  ),
  plot: asText(({ path, read, name }: InputOf<'plotChannel'>, report) =>
    completed(plotChannel(path, read, name), report),
  ),
  fit: async (
    { name, out, ...request }: InputOf<'fitModel'> & { out: string },
    report: (progress: Progress) => void,
  ) => saveModel(out, { ...(await fitFiles(request, report)), name }),
  validate({ id, ...request }: InputOf<'validateModel'>, report: (progress: Progress) => void) {
    const source = openSource(id);
    scored = [source, completed(validateFile(source.model(), request, report), report)];
  },
  keepValidation: () => keepValidation(...scored),
  copyModel: ({ from, to }: { from: string; to: string }) => copyModel(from, to),
  renameModel: ({ id, name }: InputOf<'renameModel'>) => renameModel(id, name),
  exportFile: (job: Parameters<typeof exportFile>) => exportFile(...job),
};
export type AnalysisApi = typeof api;

yieldToOthers();
expose(api);
