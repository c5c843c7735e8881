import { Option, type Command } from 'commander';
import { exportFormats, type ExportFormat } from '../../../shared/exports.ts';
import { exportFile } from '../../service/exporting.ts';
import { simulateFile } from '../../service/simulating.ts';

export function addModelCommands(program: Command): void {
  program
    .command('export')
    .description("write a campaign's model or samples to a file")
    .argument('<source>', "a campaign's folder, finished or not, or a model file")
    .addOption(new Option('--format <format>').choices(exportFormats).makeOptionMandatory())
    .requiredOption('--out <file>')
    .action((source: string, { format, out }: { format: ExportFormat; out: string }) =>
      exportFile(source, format, out),
    );

  program
    .command('simulate')
    .description("print a model's prediction for each row of inputs, as CSV")
    .argument('<model.json>')
    .argument('<inputs>', 'a table with a column for each input')
    .action((model: string, inputs: string) => void process.stdout.write(simulateFile(model, inputs)));
}
