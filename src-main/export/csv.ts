import Papa from 'papaparse';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import type { Model } from '../../shared/formats/model.ts';
import type { Meta } from '../../shared/settings/meta.ts';
import type { Study, Trial } from '../../shared/settings/study.ts';
import { metaFacts, stampInWords } from '../../shared/wording/origin.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import type { FreeRun } from '../model/predictor.ts';
import { stampNow } from '../version.ts';
import { sampleColumns, sampleRows, unlike } from './samples.ts';
import { distinct, oneLine } from './text.ts';
import type { WallClock } from './wall-clock.ts';

type Cell = string | number | null;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function table(fields: string[], data: Cell[][]): string {
  return `${Papa.unparse([fields, ...data], { newline: '\n', escapeFormulae: true })}\n`;
}

/** What the file says of itself is in the last columns of every row, so that it has one header and then only data. */
export function stampedTable(fields: string[], data: Cell[][], meta?: Meta): string {
  const about = [
    ['exported_by', stampInWords(stampNow())],
    ...metaFacts(meta).map(([name, text]) => [`meta_${name}`, text].map(oneLine)),
  ];
  const added = distinct([...fields, ...about.map(([name]) => name)]).slice(fields.length);
  const texts = about.map(([, text]) => text);
  return table(
    [...fields, ...added],
    data.map((row) => [...row, ...texts]),
  );
}

export function samplesCsv(
  campaign: Campaign,
  records: Iterable<JournalRecord>,
  { units = false, times }: { units?: boolean; times?: WallClock['times'] } = {},
): string {
  const columns = sampleColumns(campaign);
  const fields = [
    ...columns.map((column) => (units ? axisTitle(column) : column.name)),
    ...(times ? [unlike(columns)('wall_clock')] : []),
  ];
  const wallClock = (time: number | null = null) => (time === null ? null : new Date(time).toISOString());
  return stampedTable(
    fields,
    Array.from(sampleRows(campaign, records), (row, k) => (times ? [...row, wallClock(times[k])] : row)),
    campaign.meta,
  );
}

export function predictionCsv({ outputs }: Model, { mean, sd, pSafe, known }: FreeRun): string {
  const ours = unlike(outputs);
  return table(
    [
      ...outputs.flatMap(({ name }) => [name, ours(`${name}_sd`)]),
      ...(pSafe ? [ours('p_safe')] : []),
      ours('known'),
    ],
    mean.map((row, k) => [
      ...row.flatMap((value, j) => [value, sd[k][j]]),
      ...(pSafe ? [pSafe[k]] : []),
      Number(known[k]),
    ]),
  );
}

export function trialsCsv({ variants }: Study, trials: Trial[]): string {
  return table(
    ['campaign', 'variant', 'seed', 'sections', 'rmse', 'coverage', 'unsafe_share', 'overshoot', 'problem'],
    trials.map(({ variant, seed, checkpoints, unsafeShare, overshoot, problem = '' }) => {
      const { explored = 0, rmse, coverage = '' } = checkpoints.at(-1) ?? {};
      return [
        variants[variant].campaign.name,
        variants[variant].label,
        seed,
        explored,
        rmse ?? '',
        coverage,
        unsafeShare,
        overshoot,
        problem,
      ];
    }),
  );
}
