import type { Command } from 'commander';
import * as z from 'zod';
import { hasTargets } from '../../../shared/figures/advice.ts';
import { remedyFor } from '../../../shared/wording/alarms.ts';
import { campaignSchema } from '../../../shared/settings/campaign.ts';
import {
  Analyst,
  BenchProcess,
  readSettings,
  requireTargets,
  rigIn,
  stopAtTarget,
  type Planning,
} from '../../service/campaigns.ts';
import { askForAccess, askForAccessIn } from './access.ts';
import { orFailureAsJson } from './json.ts';
import { sayAdvice } from './judging-commands.ts';
import { fromOne, YES } from './options.ts';
import { runAtTerminal } from './running.ts';
import { runFigures, summary } from './summary.ts';
import { say } from './terminal.ts';

const AT_TARGET = [
  '--stop-at-target',
  "end as soon as the model seems accurate enough, by each output's targetRmse",
] as const;

const AS_JSON = ['--json', 'print how the run ended as JSON'] as const;
const NOT_BEGUN = { begun: false, outcome: 'failed', safeState: null };

interface RunFlags {
  json?: boolean;
  yes?: boolean;
  stopAtTarget?: boolean;
}

async function learn(run: BenchProcess, folder: string, flags: RunFlags, planning?: Planning): Promise<void> {
  const analyst = new Analyst(() => run.checked.preflight.clock === 'real');
  const beside = (over: AbortSignal) => void (flags.stopAtTarget && stopAtTarget(folder, run, analyst, over));
  const { status, ending } = await runAtTerminal(run, folder, { ...flags, planning, beside }).finally(() =>
    analyst.end(),
  );
  process.exitCode = status;
  if (!ending) {
    if (flags.json)
      console.log(JSON.stringify({ ...NOT_BEGUN, outcome: 'stopped', reason: 'Nothing was armed.' }));
    return;
  }
  const { campaign } = run.checked;
  const { figures } = run.status;
  console.log(
    flags.json ? JSON.stringify(runFigures(campaign, figures, ending)) : summary(campaign, figures, ending),
  );
  const resume = `tiptoe resume ${JSON.stringify(folder)}`;
  const offer = remedyFor(figures.alarm?.code).rigMayHaveChanged
    ? `\nIf the sensor is sound and the rig has changed: ${resume} --rig-changed`
    : '';
  if (ending.outcome !== 'finished') say(`The data is kept. To go on: ${resume}${offer}`);
  else if (hasTargets(campaign)) sayAdvice(folder);
}

export function addCampaignCommands(program: Command): void {
  program
    .command('run')
    .description('move the bench within its limits to learn a model, and keep all in a new folder')
    .argument('<campaign.json>', 'the settings')
    .requiredOption('--out <folder>', 'where the campaign is kept')
    .option(...AT_TARGET)
    .option(...YES)
    .option(...AS_JSON)
    .action((file: string, { out, ...flags }: RunFlags & { out: string }) =>
      orFailureAsJson(flags.json, NOT_BEGUN, async () => {
        const campaign = readSettings(file);
        if (flags.stopAtTarget) requireTargets(campaign);
        await askForAccess(campaign.bench);
        await learn(new BenchProcess({ campaign, folder: out, file }), out, flags);
      }),
    );

  program
    .command('resume')
    .description('continue a stopped or crashed campaign from the safe point')
    .argument('<folder>', "the campaign's folder")
    .option(
      '--sections <count>',
      'run this many more sections (short planned moves), even if the campaign is finished',
      fromOne,
    )
    .option('--rig-changed', 'the rig is no longer as it was: start carefully again, and learn a new model')
    .option(...AT_TARGET)
    .option(...YES)
    .option(...AS_JSON)
    .action(
      (
        folder: string,
        { sections, rigChanged, ...flags }: RunFlags & { sections?: number; rigChanged?: boolean },
      ) =>
        orFailureAsJson(flags.json, NOT_BEGUN, async () => {
          await askForAccessIn(folder);
          const planning = async () => void (flags.stopAtTarget && requireTargets(rigIn(folder)));
          const amendments = sections || rigChanged ? { moreSections: sections, rigChanged } : undefined;
          await learn(new BenchProcess({ folder, amendments }), folder, flags, planning);
        }),
    );

  program
    .command('schema')
    .description('print the JSON Schema of campaign.json')
    .action(() =>
      console.log(
        JSON.stringify(
          { title: 'Tiptoe campaign', ...z.toJSONSchema(campaignSchema, { io: 'input' }) },
          null,
          2,
        ),
      ),
    );
}
