import type { Command } from 'commander';
import { z } from 'zod';
import { campaignSchema } from '../../../shared/campaign.ts';
import { BenchProcess, readSettings, rigIn } from '../../service/campaigns.ts';
import { askForAccess } from './access.ts';
import { runAtTerminal } from './running.ts';

const YES = ['-y, --yes', 'arm a real bench without asking'] as const;

export function addCampaignCommands(program: Command): void {
  program
    .command('run')
    .description('run a campaign into a new folder')
    .argument('<campaign.json>', 'the settings')
    .requiredOption('--out <folder>', 'where the campaign is kept')
    .option(...YES)
    .action(async (file: string, options: { out: string; yes?: boolean }) => {
      const campaign = readSettings(file);
      await askForAccess(campaign.bench);
      process.exitCode = await runAtTerminal(
        new BenchProcess({ campaign, folder: options.out, file }),
        options.out,
        options,
      );
    });

  program
    .command('resume')
    .description('continue a stopped or crashed campaign from the safe point')
    .argument('<folder>', "the campaign's folder")
    .option(...YES)
    .action(async (folder: string, options: { yes?: boolean }) => {
      // What is wrong with the folder is for the run to say, once it has seen to the rig.
      await (async () => askForAccess(rigIn(folder).bench))().catch(() => {});
      process.exitCode = await runAtTerminal(new BenchProcess({ folder }), folder, options);
    });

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
