import { InvalidArgumentError, Option, type Command } from 'commander';
import { readOptionsSchema, type ReadOptions } from '../../../shared/settings/read-options.ts';
import { fromOne, wholeNumber } from './options.ts';

/** Words for what a shell makes hard to type. */
const SEPARATORS: Record<string, string> = {
  tab: '\t',
  '\\t': '\t',
  comma: ',',
  semicolon: ';',
  space: 'whitespace',
};

function positive(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity))
    throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

/** The flags that correct the reader's guesses. */
export function addReadOptions(command: Command): Command {
  return command
    .option('--encoding <name>', 'the encoding of a text file, such as utf-8 or windows-1250')
    .option(
      '--separator <character>',
      'what stands between cells: a character, tab or whitespace',
      (text) => SEPARATORS[text] ?? text,
    )
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']))
    .addOption(
      new Option('--date-order <order>', 'whether the day or the month comes first in 01/02/2024').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option('--names-line <line>', 'the line of column names, from 1; 0 for none', wholeNumber)
    .option('--units-line <line>', 'the line of units; 0 for none', wholeNumber)
    .option('--first-data-line <line>', 'the line of the first row', fromOne)
    .option('--table <number>', "which of the file's tables or sheets, from 1", fromOne)
    .option('--time-column <name>', 'the column of times; "" for none')
    .option(
      '--sample-period-ms <ms>',
      'the period to resample to, or that of a file without times',
      positive,
    );
}

/** Picks those flags out of all that a command was given. */
export function readOptionsOf(flags: object): ReadOptions {
  return readOptionsSchema.parse(
    Object.fromEntries(
      Object.entries(flags).filter(([key, value]) => key in readOptionsSchema.shape && value !== undefined),
    ),
  );
}
