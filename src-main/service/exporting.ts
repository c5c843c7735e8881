import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { sampleFormats, type ExportFormat, type ExportOptions } from '../../shared/api/exports.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import { cautionsInWords } from '../../shared/wording/verdict.ts';
import { isOwnFile, journalFile } from '../journal/folder.ts';
import { cSource } from '../export/c/c.ts';
import { samplesCsv } from '../export/csv.ts';
import { fmuFile } from '../export/fmu/fmu.ts';
import { matlabSource } from '../export/matlab.ts';
import { samplesMdf } from '../export/mdf.ts';
import { onnxFile } from '../export/onnx/onnx.ts';
import { portable } from '../export/portable.ts';
import { pythonSource } from '../export/python.ts';
import { identifierFor } from '../export/text.ts';
import { thinned } from '../export/thinning.ts';
import { wallClockOf } from '../export/wall-clock.ts';
import { writeWhole } from '../files/disk.ts';
import { stampNow } from '../version.ts';
import { reportOf } from './reporting.ts';
import { openSource, type Source } from './sources.ts';

interface Job extends ExportOptions {
  out: string;
  note: (text: string) => void;
}
type Content = string | Uint8Array;

/** The records that a table of samples with their times is made from. */
const TIMED = ['seed', 'start', 'section', 'sample', 'safe', 'end'];

function samplesOf({ stored, path }: Source, format: ExportFormat) {
  if (stored) return [stored.campaign, stored.records] as const;
  throw new InputError(`${path}: a model file holds no samples; export ${format} from the campaign's folder`);
}

/** A file that this version has made has its stamp already, and stays the same at every export. */
function modelText(source: Source): string {
  const [model, now] = [source.model(), stampNow()];
  return `${JSON.stringify({ ...model, exported: model.made?.version === now.version ? undefined : now })}\n`;
}

/** The records are read once, since a campaign that is running has more by the next time. */
function timedSamplesOf(source: Source, format: ExportFormat, { wallClock, note }: Job) {
  const [campaign, all] = samplesOf(source, format);
  if (!wallClock) return { campaign, records: all };
  const records: JournalRecord[] = [];
  for (const record of all)
    if (TIMED.includes(record.type))
      records.push(record.type === 'section' ? { ...record, plan: undefined } : record);
  const { times, notes } = wallClockOf(records);
  notes.forEach((text) => note(text));
  return { campaign, records, times };
}

const writers: Record<ExportFormat, (source: Source, job: Job) => Content | Promise<Content>> = {
  json: modelText,
  csv(source, job) {
    const { campaign, records, times } = timedSamplesOf(source, 'csv', job);
    return samplesCsv(campaign, records, { units: job.units, times });
  },
  mdf(source, job) {
    const { campaign, records, times } = timedSamplesOf(source, 'mdf', job);
    if (!times || times.every((time) => time !== null)) return samplesMdf(campaign, records, times);
    throw new InputError(
      `${source.path}: the wall-clock times of some samples are not known, and MDF needs them all; export it without them, or as CSV`,
    );
  },
  c(source, { out, points, note }) {
    const model = points === undefined ? portable(source.model()) : thinned(source.model(), points);
    model.remarks.forEach((remark) => note(remark));
    return cSource(model, identifierFor(out), /\.h(pp)?$/i.test(out));
  },
  fmu: (source, { out, note }) => fmuFile(portable(source.model()), identifierFor(out), note),
  onnx: (source) => onnxFile(portable(source.model())),
  python: (source) => pythonSource(portable(source.model())),
  report: reportOf,
  matlab: (source, { out }) => matlabSource(portable(source.model()), out),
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
  const { points, units, wallClock } = options;
  if (wallClock && !sampleFormats.includes(format))
    throw new InputError('only the csv and mdf formats hold samples to give wall-clock times');
  if (units && !sampleFormats.includes(format))
    throw new InputError('only the csv format has a header to put units in');
  if (points !== undefined && format !== 'c') throw new InputError('only the c format can be thinned');
  if (points !== undefined && !(Number.isInteger(points) && points >= 1))
    throw new InputError('a thinned model needs a whole number of points, at least 1');
  requireHarmless(out, [source]);
  const notes: string[] = [];
  const note = (text: string) => void notes.push(text);
  const opened = openSource(source);
  await writeWhole(out, await writers[format](opened, { ...options, out, note }));
  // The samples are what they are, and a report says it itself.
  const cautions =
    sampleFormats.includes(format) || format === 'report' ? [] : cautionsInWords(opened.model());
  return [...cautions, ...notes];
}
