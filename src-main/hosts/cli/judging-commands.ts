// `verify`, `advise` and `describe`: whether a model is good enough, and what it says.
import { InvalidArgumentError, type Command } from 'commander';
import { CYCLE_SAMPLES } from '../../../shared/figures/cycle.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { BenchProcess, cycleFor, estimateOf, readCampaign } from '../../service/campaigns.ts';
import { describeModel } from '../../service/describing.ts';
import { openSource } from '../../service/sources.ts';
import { askForAccessIn } from './access.ts';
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
import { mapIn, pointIn, wholeNumber, YES } from './options.ts';
import { addReadOptions, readOptionsOf } from './read-options.ts';
import { runAtTerminal } from './running.ts';
import { say } from './terminal.ts';

interface VerifyFlags {
  samples?: number;
  profile?: string;
  map?: Record<string, string>;
  yes?: boolean;
  json?: boolean;
}

function samplesIn(text: string): number {
  const [samples, { least, most }] = [wholeNumber(text), CYCLE_SAMPLES];
  if (samples < least || samples > most)
    throw new InvalidArgumentError(`It must be from ${least} to ${most}.`);
  return samples;
}

async function verify(folder: string, flags: VerifyFlags): Promise<void> {
  const { samples, profile: path, map, json } = flags;
  const profile = path === undefined ? undefined : { path, map, read: readOptionsOf(flags) };
  await askForAccessIn(folder);
  const planning = async () => {
    const { cycle, notes } = await cycleFor(folder, { samples, profile });
    for (const note of notes) say(`Warning: ${note}`);
    return { cycle };
  };
  const run = new BenchProcess({ folder });
  const { status, ending } = await runAtTerminal(run, folder, { ...flags, planning });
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
      .description("drive a fresh cycle on the bench, and compare the model's free run with it")
      .argument('<folder>', "the campaign's folder")
      .option('--samples <count>', 'the length of the cycle, or of the part of the profile to run', samplesIn)
      .option('--profile <file>', 'your own inputs, in place of a cycle; parts that are at risk are not run')
      .option('--map <name=column,...>', "the profile's columns whose names differ from the inputs'", mapIn)
      .option(...YES)
      .option('--json', 'print the figures as JSON')
      .action(verify),
  );
  program
    .command('advise')
    .description('estimate the free-run error, and say whether more sections would help')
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
