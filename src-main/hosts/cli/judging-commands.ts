// `verify`, `advise` and `describe`: whether a model is good enough, and what it says.
import { statSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { CYCLE_SAMPLES, type CycleRequest } from '../../../shared/figures/cycle.ts';
import { onItsOwn, SECTIONS_FIRST } from '../../../shared/figures/next-unit.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import {
  BenchProcess,
  cycleFor,
  cycleOnUnit,
  estimateOf,
  readCampaign,
  readSettings,
} from '../../service/campaigns.ts';
import { describeModel } from '../../service/describing.ts';
import { openSource } from '../../service/sources.ts';
import { askForAccess, askForAccessIn } from './access.ts';
import {
  descriptionFigures,
  descriptionSummary,
  estimateFigures,
  estimateSummary,
  verdictFigures,
  verdictStatus,
  verdictSummary,
  verdictWarnings,
} from './judging-summary.ts';
import { fromOne, mapIn, pointIn, wholeNumber, YES } from './options.ts';
import { addReadOptions, readOptionsOf } from './read-options.ts';
import { runAtTerminal } from './running.ts';
import { say } from './terminal.ts';

interface VerifyFlags {
  samples?: number;
  profile?: string;
  map?: Record<string, string>;
  settings?: string;
  out?: string;
  sections?: number;
  yes?: boolean;
  json?: boolean;
}

function samplesIn(text: string): number {
  const [samples, { least, most }] = [wholeNumber(text), CYCLE_SAMPLES];
  if (samples < least || samples > most)
    throw new InvalidArgumentError(`It must be from ${least} to ${most}.`);
  return samples;
}

async function onOwnBench(folder: string, request: CycleRequest) {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile())
    throw new InputError(
      `${folder} is a file. To verify a model file, give the bench with --settings and a new folder with --out`,
    );
  if (request.sections)
    throw new InputError('--sections is for another unit, and needs --settings and --out');
  await askForAccessIn(folder);
  return { launch: { folder }, plan: () => cycleFor(folder, request) };
}

async function onAnotherUnit(source: string, request: CycleRequest, { settings: file, out }: VerifyFlags) {
  if (file === undefined || out === undefined)
    throw new InputError(
      "--settings and --out go together: the other unit's bench, and a new folder for the result",
    );
  const campaign = readSettings(file);
  const planned = cycleOnUnit(source, campaign, request);
  await askForAccess(campaign.bench);
  return { launch: { folder: out, campaign: onItsOwn(campaign), file }, plan: () => planned };
}

async function verify(source: string, flags: VerifyFlags): Promise<void> {
  const { samples, sections, profile: path, map, json } = flags;
  const profile = path === undefined ? undefined : { path, map, read: readOptionsOf(flags) };
  const request = { samples, sections, profile };
  const own = (flags.settings ?? flags.out) === undefined;
  const { launch, plan } = await (own ? onOwnBench(source, request) : onAnotherUnit(source, request, flags));
  const planning = async () => {
    const { cycle, notes } = await plan();
    for (const note of notes) say(`Warning: ${note}`);
    if (cycle.foreign)
      say(
        `The model is another unit's, so this one is learned first: the initial sections and ${cycle.foreign.sections} more. Then comes the cycle.`,
      );
    return { cycle };
  };
  const run = new BenchProcess(launch);
  const { status, ending } = await runAtTerminal(run, launch.folder, { ...flags, planning });
  process.exitCode = status;
  if (!ending) return;
  const [{ figures }, { campaign }] = [run.status, run.checked];
  console.log(
    json
      ? JSON.stringify(verdictFigures(campaign, ending, figures))
      : verdictSummary(campaign, ending, figures),
  );
  for (const warning of verdictWarnings(campaign, figures, json)) say(`Warning: ${warning}`);
  process.exitCode = verdictStatus(status, ending, figures);
}

export function sayAdvice(folder: string): void {
  const estimate = estimateOf({ id: folder });
  if (estimate) say(estimate.advice.sentence);
}

function advise(folder: string, { json }: { json?: boolean }): void {
  const { campaign } = readCampaign(folder);
  const estimate = estimateOf({ id: folder });
  if (!estimate)
    throw new InputError(`${folder}: this campaign has no model yet, so its error cannot be estimated`);
  console.log(
    json ? JSON.stringify(estimateFigures(campaign, estimate)) : estimateSummary(campaign, estimate),
  );
}

function describe(source: string, { at, json }: { at?: Map<string, number>; json?: boolean }): void {
  const model = openSource(source).model();
  const description = describeModel(model, at);
  console.log(
    json ? JSON.stringify(descriptionFigures(model, description)) : descriptionSummary(model, description),
  );
  for (const warning of [...(model.cautions ?? []), ...description.warnings]) say(`Warning: ${warning}`);
}

export function addJudgingCommands(program: Command): void {
  addReadOptions(
    program
      .command('verify')
      .description(
        "test the model: move the bench anew, and compare its readings with the model's predictions",
      )
      .argument('<source>', "the campaign's folder; with --settings, also a model file")
      .option('--settings <campaign.json>', 'verify on another unit: its bench, limits and targets')
      .option('--out <folder>', "with --settings: a new folder for that unit's result")
      .option(
        '--sections <count>',
        `with --settings: how many sections first find where that unit is safe (${SECTIONS_FIRST})`,
        fromOne,
      )
      .option(
        '--samples <count>',
        "how many samples to drive, of Tiptoe's own moves or of the profile",
        samplesIn,
      )
      .option(
        '--profile <file>',
        'a table of your own inputs to drive; parts that might cross a limit are left out',
      )
      .option('--map <name=column,...>', "the profile's columns whose names differ from the inputs'", mapIn)
      .option(...YES)
      .option('--json', 'print the figures as JSON')
      .action(verify),
  );
  program
    .command('advise')
    .description('estimate how far off the model is, and say whether more sections would help')
    .argument('<folder>', "the campaign's folder")
    .option('--json', 'print the figures as JSON')
    .action(advise);
  program
    .command('describe')
    .description("give the gain, dead time and settling time of each output's answer to each input")
    .argument('<source>', "a campaign's folder, or a model file")
    .option(
      '--at <name=value,...>',
      'where inputs and disturbances stand, if not at the safe point and as last measured',
      pointIn,
    )
    .option('--json', 'print the figures as JSON')
    .action(describe);
}
