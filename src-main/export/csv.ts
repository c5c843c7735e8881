import Papa from 'papaparse';
import { violates, type Campaign } from '../../shared/campaign.ts';
import type { JournalRecord } from '../../shared/journal.ts';
import type { Model } from '../../shared/model.ts';
import type { Study, Trial } from '../../shared/study.ts';
import { axisTitle } from '../../shared/words.ts';
import type { Prediction } from '../model/predictor.ts';

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
function table(fields: string[], data: (string | number)[][]): string {
  return `${Papa.unparse([fields, ...data], { newline: '\n', escapeFormulae: true })}\n`;
}

/** Channels keep their names; a column of ours that would clash with one gets an underscore. */
function unlike(channels: { name: string }[]): (name: string) => string {
  const free = (name: string): string =>
    channels.some((channel) => channel.name === name) ? free(`${name}_`) : name;
  return free;
}

export function samplesCsv(
  { inputs, outputs }: Campaign,
  records: Iterable<JournalRecord>,
  units = false,
): string {
  const channels = [...inputs, ...outputs];
  const ours = unlike(channels);
  const rows: (string | number)[][] = [];
  let [run, section, kind] = [0, 0, ''];
  for (const record of records) {
    if (record.type === 'start') run++;
    else if (record.type === 'section') [section, kind] = [section + 1, record.kind];
    else if (record.type === 'sample') {
      const unsafe = Number(violates(outputs, record.outputs));
      rows.push([
        record.t,
        ...record.inputs,
        ...record.outputs,
        ...record.demand,
        run,
        section,
        kind,
        unsafe,
      ]);
    }
  }
  const columns = [
    { name: ours('time'), unit: 's' },
    ...channels,
    ...inputs.map(({ name, unit }) => ({ name: ours(`${name}_demand`), unit })),
    ...['run', 'section', 'kind', 'unsafe'].map((name) => ({ name: ours(name) })),
  ];
  return table(
    columns.map((column) => (units ? axisTitle(column) : column.name)),
    rows,
  );
}

export function predictionCsv({ outputs }: Model, { mean, sd, pSafe }: Prediction): string {
  const ours = unlike(outputs);
  return table(
    [...outputs.flatMap(({ name }) => [name, ours(`${name}_sd`)]), ...(pSafe ? [ours('p_safe')] : [])],
    mean.map((row, k) => [...row.flatMap((value, j) => [value, sd[k][j]]), ...(pSafe ? [pSafe[k]] : [])]),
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
