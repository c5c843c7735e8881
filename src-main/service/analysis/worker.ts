// Whatever reads whole files or evaluates models runs here, never on the bench's thread.
import type { InputOf } from '../../../shared/api.ts';
import type { Progress } from '../../../shared/fitting.ts';
import { yieldToOthers } from '../../campaign/threads/priority.ts';
import { expose } from '../../campaign/threads/rpc.ts';
import { writeWhole } from '../../files/disk.ts';
import { previewOf, readRecording } from '../../recordings/read.ts';
import { exportFile } from '../exporting.ts';
import { fitFiles, validateFile } from '../fitting.ts';
import { openSource } from '../sources.ts';
import { studyViewOf, writeStudyResults } from '../study-results.ts';
import { cardOf, timelineOf } from './cards.ts';
import { coverageOf } from './coverage.ts';
import { modelCards, viewOf, whatIf } from './models.ts';
import { safetyMapOf } from './safety-map.ts';
import { tracesOf } from './traces.ts';

const newestFirst = (ids: string[]) =>
  ids.map(cardOf).sort((a, b) => (b.figures?.startedAt ?? '').localeCompare(a.figures?.startedAt ?? ''));

/** Results leave as JSON text, which the bench's thread passes on without taking it apart. */
const asText =
  <Input, Result>(work: (input: Input) => Result) =>
  (input: Input) =>
    JSON.stringify(work(input) ?? null) as Json<Result>;

/** JSON text that stands for a value of type T. */
export type Json<T> = string & { readonly value: T };

const api = {
  cards: asText(newestFirst),
  timeline: asText(timelineOf),
  traces: asText(tracesOf),
  safetyMap: asText(safetyMapOf),
  coverage: asText(coverageOf),
  studies: asText((ids: string[]) => ids.map(studyViewOf)),
  studyResults: async (id: string) => void (await writeStudyResults(id)),
  modelCards: asText(modelCards),
  model: asText((id: string) => viewOf(openSource(id).model())),
  whatIf: asText(whatIf),
  preview: asText(({ path, read }: InputOf<'previewRecording'>) => previewOf(readRecording(path, read))),
  fit: (
    { name, out, ...request }: InputOf<'fitModel'> & { out: string },
    report: (progress: Progress) => void,
  ) => writeWhole(out, JSON.stringify({ ...fitFiles(request, report), name })),
  validate: ({ id, ...request }: InputOf<'validateModel'>, report: (progress: Progress) => void) =>
    validateFile(openSource(id).model(), request, report),
  exportFile: (job: Parameters<typeof exportFile>) => exportFile(...job),
};
export type AnalysisApi = typeof api;

yieldToOthers();
expose(api);
