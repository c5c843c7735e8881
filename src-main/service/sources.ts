// Models and samples, from a campaign's folder or from a model file.
import { existsSync, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../shared/basics/errors.ts';
import { modelSchema, type Model } from '../../shared/formats/model.ts';
import { editedSince, otherLimits } from '../../shared/figures/edited-since.ts';
import { Tally } from '../../shared/figures/tally.ts';
import type { Check } from '../../shared/formats/validation.ts';
import { withVerdictCautions } from '../../shared/wording/verdict.ts';
import { addToJournal, readCampaign, type Stored } from '../journal/folder.ts';
import { writeWhole } from '../files/disk.ts';
import { readJson } from '../files/json.ts';
import { modelOf } from '../learning/final/campaign-model.ts';
import { History } from '../learning/online/history.ts';
import { cautionsOf } from './status.ts';

type Filing = NonNullable<Model['filed']>;

export interface Source {
  path: string;
  /** Absent for a model file. */
  stored?: Stored;
  /** Absent for a campaign. */
  filed?: Filing;
  model(): Model;
  /** Also those of the models that a campaign had earlier. */
  checks(): Check[];
  /** Adds a check of the model to the file, or to the campaign's journal. */
  keep(check: Check): Promise<void>;
}

export const saveModel = (file: string, model: Model): Promise<void> =>
  writeWhole(file, `${JSON.stringify(model)}\n`);

/** A file that does not say when it was saved is dated by the disk. */
const filingOf = (path: string, { filed }: Model): Filing =>
  filed ?? { time: statSync(path).mtime.toISOString() };

/** Changes a model's file as it is now. Its date stays. */
async function amend(path: string, change: (model: Model) => Partial<Model>): Promise<void> {
  if (!existsSync(path)) throw new InputError(`${path}: the model has been deleted`);
  const model = withVerdictCautions(readJson(path, modelSchema));
  await saveModel(path, { ...model, ...(!model.made && { filed: filingOf(path, model) }), ...change(model) });
}

export const renameModel = (path: string, name: string): Promise<void> => amend(path, () => ({ name }));

export async function copyModel(from: string, to: string): Promise<void> {
  await saveModel(to, { ...openSource(from).model(), filed: { time: new Date().toISOString(), from } });
}

const learnedIn = ({ inputs, outputs, processes, stateSpaces }: Model) => [
  inputs,
  outputs,
  processes,
  stateSpaces,
];

function fileSource(path: string): Source {
  const model = withVerdictCautions(readJson(path, modelSchema));
  const filed = filingOf(path, model);
  delete model.filed;
  return {
    path,
    filed,
    model: () => model,
    checks: () => model.checks ?? [],
    keep: (check) =>
      amend(path, (now) => {
        if (!isDeepStrictEqual(learnedIn(now), learnedIn(model)))
          throw new InputError(`${path}: the file holds another model by now`);
        return { checks: [...(now.checks ?? []), check] };
      }),
  };
}

function campaignSource(path: string): Source {
  const stored = readCampaign(path);
  const { campaign } = stored;
  const learn = () => {
    const [history, tally] = [new History(campaign), new Tally(campaign)];
    for (const record of stored.records) for (const taker of [history, tally]) taker.take(record);
    if (history.examples.length === 0)
      throw new InputError(`${path}: this campaign has no samples yet, so it has no model`);
    const { figures } = tally;
    const { checks } = tally.verifications;
    const standing = checks.filter(({ outdated, foreign }) => !outdated && !foreign);
    const best = modelOf(history);
    const cautions = [
      cautionsOf(path, campaign, figures),
      otherLimits(best.outputs, campaign),
      editedSince(figures.verdict, campaign) ?? [],
    ].flat();
    const model = withVerdictCautions({
      ...best,
      ...(figures.made && { made: figures.made }),
      ...(campaign.meta && { meta: campaign.meta }),
      ...(standing.length > 0 && { checks: standing }),
      ...(cautions.length > 0 && { cautions }),
    });
    return { model, checks, samples: figures.samples };
  };
  let known: ReturnType<typeof learn> | undefined;
  const learned = () => (known ??= learn());
  return {
    path,
    stored,
    model: () => learned().model,
    checks: () => learned().checks,
    keep: (check) =>
      addToJournal(path, ({ samples }) => {
        if (samples !== learned().samples) throw new InputError(`${path}: the campaign has run on meanwhile`);
        return [{ type: 'check', check }];
      }),
  };
}

export const openSource = (path: string): Source =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? campaignSource(path) : fileSource(path);
