import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import { addBenchCommands } from './bench-commands.ts';
import { addCampaignCommands } from './campaign-commands.ts';
import { addFitCommands } from './fit-commands.ts';
import { addJudgingCommands } from './judging-commands.ts';
import { addModelCommands } from './model-commands.ts';
import { addRecordingCommands } from './recording-commands.ts';
import { addSequencerCommands } from './sequencer-commands.ts';
import { addServeCommand } from './serve-command.ts';
import { addStudyCommand } from './study-command.ts';
import { addUsingCommands } from './using-commands.ts';
import { say } from './terminal.ts';

const BAD_INPUT = 2;

// A reader that has gone away, as behind `| head`, must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const program = new Command('tiptoe')
  .description('Learns a dynamic model of a test rig without taking it past its limits.')
  .version(version)
  .showHelpAfterError('Add --help to see what the command takes.')
  .exitOverride();
addServeCommand(program);
addCampaignCommands(program);
addSequencerCommands(program);
addJudgingCommands(program);
addRecordingCommands(program);
addModelCommands(program);
addUsingCommands(program);
addFitCommands(program);
addStudyCommand(program);
addBenchCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else {
    say(`tiptoe: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : 1;
  }
}
