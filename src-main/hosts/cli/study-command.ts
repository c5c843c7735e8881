import type { Command } from 'commander';
import { alphaOf } from '../../../shared/settings/campaign.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { duration, figure } from '../../../shared/wording/format.ts';
import { checked } from '../../../shared/settings/problems.ts';
import {
  fiveNumbers,
  gridSchema,
  gridStudy,
  measures,
  PAPER_SEEDS,
  studySchema,
  trialCount,
  valuesOf,
  type Measure,
  type Study,
  type Trial,
} from '../../../shared/settings/study.ts';
import { readSettings } from '../../service/campaigns.ts';
import { createStudy, paperStudy, readStudy, runStudy } from '../../service/studies.ts';
import { writeStudyResults } from '../../service/study-results.ts';
import { SIGNALLED } from '../signals.ts';
import { wholeNumber } from './options.ts';
import { clearStatus, listing, say, showStatus } from './terminal.ts';

interface Flags {
  out: string;
  paper?: boolean;
  methods: string;
  alphas?: string;
  seeds: number;
  threads?: number;
}

function planOf(file: string | undefined, { paper, methods, alphas, seeds }: Flags): Study | undefined {
  if (paper && file) throw new InputError('--paper brings its own campaigns: give it or a file, not both');
  if (paper) return checked(studySchema, paperStudy(seeds));
  if (!file) return undefined;
  const campaign = readSettings(file);
  const list = (text: string) => text.split(',').map((item) => item.trim());
  const risks = alphas ? list(alphas).map((text) => Number(text) || text) : [alphaOf(campaign)];
  return checked(
    studySchema,
    gridStudy(checked(gridSchema, { campaign, methods: list(methods), alphas: risks, seeds })),
  );
}

function medians(study: Study, trials: Trial[]): string {
  const keys = Object.keys(measures) as Measure[];
  const line = (variant: number) =>
    keys
      .map(
        (key) =>
          `${measures[key].title} ${figure(fiveNumbers(valuesOf(trials, variant, key))?.[2] ?? NaN).padEnd(8)}`,
      )
      .join(' ');
  const tables = study.figures.map(({ title, variants }) =>
    listing(
      `${title}: medians`,
      variants.map((variant) => [study.variants[variant].label, line(variant)]),
    ),
  );
  return tables.join('\n');
}

export function addStudyCommand(program: Command): void {
  program
    .command('study')
    .description('compare methods and risks over many simulated campaigns, and draw box plots')
    .argument('[campaign.json]', 'the settings; leave it out to continue the study in --out')
    .requiredOption('--out <folder>')
    .option('--methods <list>', 'the methods to compare, with commas between them', 'lookahead,paper,random')
    .option('--alphas <list>', "the risks to compare, with commas between them (default: the campaign's)")
    .option('--seeds <count>', 'repetitions', wholeNumber, PAPER_SEEDS)
    .option('--paper', "the paper's experiments")
    .option('--threads <count>', 'how many campaigns run at once (default: one for each core)', wholeNumber)
    .action(async (file: string | undefined, flags: Flags) => {
      const plan = planOf(file, flags);
      if (plan) await createStudy(flags.out, plan);
      const before = readStudy(flags.out);
      const total = trialCount(before.study);
      const abort = new AbortController();
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => abort.abort());
      const began = performance.now();
      showStatus(`Campaign ${before.trials.length}/${total}`);
      await runStudy(flags.out, {
        signal: abort.signal,
        threads: flags.threads || undefined,
        onTrial({ length }) {
          const each = (performance.now() - began) / 1000 / (length - before.trials.length);
          showStatus(`Campaign ${length}/${total} | ${duration(each * (total - length))} left`);
        },
      });
      clearStatus();
      const { study, trials } = await writeStudyResults(flags.out);
      console.log(medians(study, trials));
      for (const { variant, seed, problem } of trials)
        if (problem) say(`Warning: ${study.variants[variant].label}, seed ${seed}: ${problem}`);
      say(`${trials.length} of ${total} campaigns are done. The table and the plots are in ${flags.out}.`);
      if (trials.length === total) return;
      say(`To go on: tiptoe study --out ${JSON.stringify(flags.out)}`);
      process.exitCode = SIGNALLED;
    });
}
