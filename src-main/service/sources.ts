// Models and samples, from a campaign's folder or from a model file.
import { statSync } from 'node:fs';
import { InputError } from '../../shared/errors.ts';
import { modelSchema, type Model } from '../../shared/model.ts';
import { readCampaign, type Stored } from '../campaign/folder.ts';
import { readJson } from '../files/json.ts';
import { modelOf } from '../learning/campaign-model.ts';
import { historyOf } from '../learning/history.ts';

export interface Source {
  path: string;
  /** Absent for a model file. */
  stored?: Stored;
  model(): Model;
}

export function openSource(path: string): Source {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const model = readJson(path, modelSchema);
    return { path, model: () => model };
  }
  const stored = readCampaign(path);
  const model = () => {
    const history = historyOf(stored.campaign, stored.records);
    if (history.examples.length === 0)
      throw new InputError(`${path}: this campaign has no samples yet, so it has no model`);
    return modelOf(history);
  };
  return { path, stored, model };
}
