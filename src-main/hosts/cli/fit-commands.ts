import { setFlagsFromString } from 'node:v8';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { FitRequest, ValidationRequest } from '../../../shared/api/fitting.ts';
import { META_LENGTHS, metaSchema, type Meta } from '../../../shared/settings/meta.ts';
import { check } from '../../../shared/settings/problems.ts';
import { LITTLE_GARBAGE } from '../../service/campaigns.ts';
import { requireHarmless } from '../../service/exporting.ts';
import { fitFiles, keepValidation, validateFile } from '../../service/fitting.ts';
import { openSource, saveModel } from '../../service/sources.ts';
import { figuresOf, fitFigures, fitSummary, validationSummary } from './fit-summary.ts';
import { mapIn } from './options.ts';
import { unlessSignalled, watched } from './progress.ts';
import { addReadOptions, readOptionsOf } from './read-options.ts';
import { say } from './terminal.ts';

type Flags = Parameters<typeof readOptionsOf>[0] & { json?: boolean };

const MOST_NAMES = 8;

function namesIn(text: string): string[] {
  // Modelica names an element of a matrix m[1,2].
  const names = text.split(/,(?![\d, ]*\])/).map((name) => name.trim());
  if (names.includes('') || names.length > MOST_NAMES)
    throw new InvalidArgumentError(`Give 1 to ${MOST_NAMES} names, with commas between them.`);
  return names;
}

function rowsIn(text: string): FitRequest['rows'] {
  const ends = /^(\d*):(\d*)$/.exec(text)?.slice(1);
  const [from, to] = ends?.map((end) => (end ? Number(end) : undefined)) ?? [];
  if (!ends || (from ?? 0) >= (to ?? Infinity))
    throw new InvalidArgumentError('Give FROM:TO with FROM less than TO, such as 0:400.');
  return { from, to };
}

function countIn(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number of rows.');
  return Number(text);
}

function metaIn(given: string, earlier: Meta = {}): Meta {
  const [, name, text] = /^([^=]*)=(.*)$/s.exec(given) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give NAME=TEXT, such as serial=A17.');
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is given twice.`);
  const { value } = check(metaSchema, { ...earlier, [name]: text });
  if (value) return value;
  throw new InvalidArgumentError(
    `Give a name of 1 to ${META_LENGTHS.name} characters, and a text of at most ${META_LENGTHS.text}.`,
  );
}

const rowsOption = () =>
  new Option('--rows <from:to>', 'use only these rows; they count from 0, and TO is excluded').argParser(
    rowsIn,
  );

const choice = (flag: string, description: string) =>
  new Option(`${flag} <choice>`, description).choices(['auto', 'yes', 'no']).default('auto');

async function fitCommand(paths: string[], flags: Flags & Omit<FitRequest, 'paths'> & { out: string }) {
  const { inputs, outputs, rows, feedback, linearTerm, meta, out, json } = flags;
  requireHarmless(out, paths);
  const read = readOptionsOf(flags);
  const model = await unlessSignalled(
    (report, signal) =>
      fitFiles({ paths, read, inputs, outputs, rows, feedback, linearTerm, meta }, report, signal),
    'Stopped: no model was written.',
  );
  if (!model) return;
  await saveModel(out, model);
  const figures = fitFigures(model);
  console.log(json ? JSON.stringify(figures) : fitSummary(model, out));
  for (const warning of figures.warnings) say(`Warning: ${warning}`);
}

async function validateCommand(
  from: string,
  path: string,
  flags: Flags & Omit<ValidationRequest, 'path'> & { keep?: boolean },
) {
  const { rows, map, warmup, json, keep } = flags;
  const source = openSource(from);
  const model = source.model();
  const scored = watched(validateFile(model, { path, read: readOptionsOf(flags), rows, map, warmup }));
  const validation = keep ? await keepValidation(source, scored) : scored;
  console.log(json ? JSON.stringify(figuresOf(model, validation)) : validationSummary(model, validation));
  for (const warning of validation.warnings) say(`Warning: ${warning}`);
}

export function addFitCommands(program: Command): void {
  const fit = program
    .command('fit')
    .description('learn a model from recordings, and choose its lags')
    .argument('<files...>', "loggers' files with the same columns")
    .requiredOption('--inputs <a,b>', 'the columns that drive the plant', namesIn)
    .requiredOption('--outputs <y>', 'the columns to predict', namesIn)
    .addOption(rowsOption())
    .addOption(choice('--feedback', "whether an output's past values are regressors (NARX)"))
    .addOption(choice('--linear-term', 'whether there is a linear term beside the kernel'))
    .option('--meta <name=text>', 'a text that stays with the model; may be given again', metaIn)
    .requiredOption('--out <model.json>')
    .option('--json', 'print the figures on held-back rows as JSON')
    .action(fitCommand);
  const validate = program
    .command('validate')
    .description("compare a model's free run with a recording")
    .argument('<model.json>', "a model file, or a campaign's folder")
    .argument('<file>', "a logger's file")
    .addOption(rowsOption())
    .option('--map <name=column,...>', "columns whose names differ from the model's", mapIn)
    .option(
      '--warmup <n>',
      'rows that seed the run and are not scored (default: what the model needs)',
      countIn,
    )
    .option('--keep', "keep the result in the model's file or the campaign, for its report")
    .option('--json', 'print the figures as JSON')
    .action(validateCommand);
  for (const command of [fit, validate])
    addReadOptions(command).hook('preAction', () => setFlagsFromString(LITTLE_GARBAGE));
}
