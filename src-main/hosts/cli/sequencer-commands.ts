import type { Command } from 'commander';
import { isReadBack, safeStateInWords, safeStateLabels } from '../../../shared/wording/safe-state.ts';
import { runReport, stopRun, type RunReport } from '../../service/sequencing.ts';
import { listing, say } from './terminal.ts';

const STATES: Record<RunReport['state'], string> = {
  connecting: 'connecting to the bench',
  running: 'running',
  paused: 'paused',
  stopping: 'on its way to the safe state',
  finishing: 'done with the bench, and working on the model',
  ended: 'ended',
  crashed: 'cut off before its end',
  unreachable: 'held by a process that cannot be reached from here',
};

function benchInWords({ state, armed, safeState }: RunReport): string {
  if (safeState) return safeStateLabels[safeState];
  if (!armed) return 'not armed';
  return ['running', 'paused', 'stopping'].includes(state) ? 'armed' : 'MAY STILL BE ON';
}

const statusSummary = (folder: string, report: RunReport): string =>
  listing(folder, [
    ['Run', STATES[report.state]],
    ...(report.outcome ? [['Outcome', `${report.outcome}: ${report.reason}`]] : []),
    ['Bench', benchInWords(report)],
    ['Sections', String(report.sections)],
    ['Samples', String(report.samples)],
  ]);

export function addSequencerCommands(program: Command): void {
  program
    .command('status')
    .description('say how a run stands, under way or past')
    .argument('<folder>', "the campaign's folder")
    .option('--json', 'print it as JSON')
    .action(async (folder: string, { json }: { json?: boolean }) => {
      const report = await runReport(folder);
      console.log(json ? JSON.stringify(report) : statusSummary(folder, report));
    });

  program
    .command('stop')
    .description('stop a run from another terminal or program, and wait until its bench is safe')
    .argument('<folder>', "the campaign's folder")
    .action(async (folder: string) => {
      const { story, ...outcome } = await stopRun(folder);
      const words = `${story} ${safeStateInWords(outcome)}`;
      if (isReadBack(outcome.safeState)) return console.log(words);
      say(`ALARM: ${words}\nTo try the safe state again: tiptoe safe ${JSON.stringify(folder)}`);
      process.exitCode = 1;
    });
}
