// Models and samples, from a campaign's folder or from a model file.
import { statSync } from 'node:fs';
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

export interface Source {
  path: string;
  /** Absent for a model file. */
  stored?: Stored;
  model(): Model;
  /** Also those of the models that a campaign had earlier. */
  checks(): Check[];
  /** Adds a check of the model to the file, or to the campaign's journal. */
  keep(check: Check): Promise<void>;
}

export const saveModel = (file: string, model: Model): Promise<void> =>
  writeWhole(file, `${JSON.stringify(model)}\n`);

function fileSource(path: string): Source {
  const model = withVerdictCautions(readJson(path, modelSchema));
  const checks = () => model.checks ?? [];
  return {
    path,
    model: () => model,
    checks,
    keep: (check) => saveModel(path, { ...model, checks: [...checks(), check] }),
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
