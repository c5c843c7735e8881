import { Option, type Command } from 'commander';
import { exportFormats, type ExportFormat, type ExportOptions } from '../../../shared/api/exports.ts';
import { exportFile } from '../../service/exporting.ts';
import { wholeNumber } from './options.ts';
import { say } from './terminal.ts';

type ExportFlags = ExportOptions & { format: ExportFormat; out: string };

/** MDF 4 also goes by its version and by its files' ending. */
function formatOption(): Option {
  const option = new Option('--format <format>').choices(exportFormats).makeOptionMandatory();
  const chosen = option.parseArg!;
  return option.argParser((text, earlier) => chosen(/^md?f4$/.test(text) ? 'mdf' : text, earlier));
}

export function addModelCommands(program: Command): void {
  program
    .command('export')
    .description("write a model, as data or as code, or a campaign's samples")
    .argument('<source>', "a campaign's folder, finished or not, or a model file")
    .addOption(formatOption())
    .requiredOption('--out <file>')
    .option(
      '--points <count>',
      'for c: make the model smaller, with this many stored points, and say what error that adds',
      wholeNumber,
    )
    .option('--units', 'for csv: put each unit in the header, as name [unit]')
    .option('--wall-clock', "for csv and mdf: give each sample's time by the computer's clock")
    .action(async (source: string, { format, out, ...options }: ExportFlags) => {
      for (const note of await exportFile(source, format, out, options)) say(note);
    });
}
