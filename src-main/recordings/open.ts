// Tells a file's format, and hands it to that format's reader.
import { basename } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import { openingOf, readBytes } from '../files/disk.ts';
import { channelsOf } from './columns.ts';
import { isMat, readMat } from './mat/mat.ts';
import { readMdf } from './mdf/mdf.ts';
import type { Contents, Pass, Recording } from './recording.ts';
import { readTdms } from './tdms/tdms.ts';
import { readTextFile } from './text/text-file.ts';
import { some } from './warnings.ts';
import { readXlsx } from './xlsx/xlsx.ts';

const OPENING = 128;

/* eslint-disable no-control-regex -- the marks of binary files */
/** Files that are known by their first bytes and cannot be read. */
const REFUSALS: [RegExp, string][] = [
  [
    /^\xd0\xcf\x11\xe0/,
    'this is an old Excel file (.xls) or a workbook with a password; save it as .xlsx or CSV',
  ],
  [/^TDSh/, 'this is the index of a TDMS file, and holds no data; open the .tdms file beside it'],
  [/^\x1f\x8b|^7z\xbc\xaf|^Rar!/, 'this is an archive; unpack it first'],
  [/^%PDF/, 'this is a PDF document, not a table'],
];

/** Goes by content, as loggers call their text files .xls and much else. */
function* contentsOf(file: string, options: ReadOptions): Pass<Contents> {
  // A pipe can be read only once.
  let bytes: Buffer | undefined;
  const whole = () => (bytes ??= readBytes(file));
  const start = openingOf(file, OPENING) ?? whole().subarray(0, OPENING);
  if (start.length === 0) throw new InputError('the file is empty');
  const opening = start.toString('latin1');
  const refusal = REFUSALS.find(([mark]) => mark.test(opening));
  if (refusal) throw new InputError(refusal[1]);
  if (bytes && /^(MDF {5}|UnFinMF |TDSm|MATLAB 7\.3)/.test(opening))
    throw new InputError('this format cannot be read from a pipe; give a file');
  if (/^(MDF {5}|UnFinMF )/.test(opening)) return readMdf(file, options);
  if (opening.startsWith('TDSm')) return yield* readTdms(file, options);
  if (opening.startsWith('PK\x03\x04')) return readXlsx(whole(), options);
  if (isMat(start)) return yield* readMat(file, start, whole, options);
  return readTextFile(whole(), options);
}

/** Puts the file's name on a pass's progress and on its refusals. */
function* named<T>(file: string, doing: string, pass: Pass<T>): Steps<T> {
  try {
    for (;;) {
      const step = pass.next();
      if (step.done) return step.value;
      yield { share: step.value, doing: `${doing} ${basename(file)}` };
    }
  } catch (error) {
    throw error instanceof InputError && !error.message.startsWith(`${file}: `)
      ? new InputError(`${file}: ${error.message}`)
      : error;
  } finally {
    pass.return(undefined as T);
  }
}

function unconverted(contents: Contents): string[] {
  const raw = channelsOf(contents).filter(({ holds }) => holds?.startsWith('raw'));
  const causes = some(raw.map(({ name, holds }) => `"${name}" holds ${holds}`));
  return raw.length > 0 ? [`some columns cannot be channels: ${causes}`] : [];
}

/** What a logger's file holds. What `options` do not say is worked out, and doubts are in `warnings`. */
export function* openRecording(file: string, options: ReadOptions = {}): Steps<Recording> {
  const contents = yield* named(file, 'Opening', contentsOf(file, options));
  const { timeColumn, samplePeriodMs } = options;
  return {
    ...contents,
    file,
    options: { ...contents.options, timeColumn, samplePeriodMs },
    warnings: [...contents.warnings, ...unconverted(contents)],
    scan: (wanted, take) => named(file, 'Reading', contents.scan(wanted, take)),
  };
}
