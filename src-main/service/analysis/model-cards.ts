// The list of models, with what tells one from another.
import { basename, dirname, join } from 'node:path';
import type { ModelCard } from '../../../shared/api/model-view.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import { standingVerdicts } from '../../../shared/figures/standing.ts';
import { verdictOf, type Verdict } from '../../../shared/figures/verdict.ts';
import type { Channel, Model } from '../../../shared/formats/model.ts';
import { errorText } from '../../../shared/wording/verdict.ts';
import { rowsInWords } from '../../../shared/wording/words.ts';
import { openSource } from '../sources.ts';
import { cardOf } from './cards.ts';

/** Older model files have their rows as the command line takes them. */
export const inWords = (source: string): string =>
  source.replace(/, rows (\d+):(\d*)/, (_, from: string, to: string) =>
    rowsInWords(+from, to ? +to : undefined),
  );

const namesOf = (channels: Channel[]) => channels.map(({ name }) => name);

function errorOf(
  kind: string,
  outputs: Channel[],
  errors: (number | null | undefined)[] = [],
): ModelCard['error'] {
  const texts = outputs.flatMap(({ name, unit }, j) =>
    errors[j] === undefined ? [] : `${outputs.length > 1 ? `${name} ` : ''}${errorText(errors[j], unit)}`,
  );
  return texts.length > 0 ? { kind, text: texts.join(', ') } : undefined;
}

function checkedError(outputs: Channel[], verdict?: Verdict): ModelCard['error'] {
  if (!verdict || verdict.outdated || verdict.scoredRows === 0) return undefined;
  const errors = verdict.outputs.map(({ name, rmse }) =>
    // An output that had no column was not compared with any reading.
    verdict.columns?.every((read) => read.name !== name) ? undefined : rmse,
  );
  return errorOf(`RMSE in ${verdict.on === 'bench' ? 'verification' : 'validation'}`, outputs, errors);
}

/** On rows that the model has not seen: the latest validation's, or else the fit's own. */
function recordedError({ outputs, checks, fit }: Model): ModelCard['error'] {
  const latest = checks?.findLast(({ on, fitted }) => on === 'recording' && !fitted);
  const heldBack = fit?.validation.outputs.map(({ freeRun }) => freeRun.rmse);
  return (
    checkedError(outputs, latest && verdictOf(latest)) ?? errorOf('RMSE on held-back rows', outputs, heldBack)
  );
}

function sourceOf(id: string, { fit }: Model, from?: string): string {
  if (from) return `Copy of ${join(basename(dirname(from)), basename(from))}`;
  const fitted =
    fit && /^(?!The campaign's samples)(.*): \d+ parts held back/s.exec(fit.validation.source)?.[1];
  return fitted ? `Fitted to ${inWords(fitted)}` : `File ${basename(id)}`;
}

function fileCard(id: string): ModelCard {
  try {
    const { model: read, filed } = openSource(id);
    const model = read();
    const { name, outputs, made, meta } = model;
    const verdict = standingVerdicts(model.checks).at(0);
    return {
      id,
      origin: 'file',
      name,
      meta,
      outputs: namesOf(outputs),
      source: sourceOf(id, model, filed?.from),
      file: filed?.from,
      time: (made ?? filed)?.time,
      dated: made ? 'Made' : 'Saved',
      error: checkedError(outputs, verdict) ?? recordedError(model),
      verdict,
    };
  } catch (error) {
    return { id, origin: 'file', name: basename(id), problem: messageOf(error) };
  }
}

function campaignCard(id: string): ModelCard | [] {
  const { name, campaign, figures } = cardOf(id);
  if (!campaign || !figures?.samples) return [];
  const { outputs, meta } = campaign;
  const { verdict, foreign, startedAt, oneStepError } = figures;
  return {
    id,
    origin: 'campaign',
    name,
    meta,
    outputs: namesOf(outputs),
    source: `Campaign in ${basename(id)}`,
    time: startedAt,
    dated: 'Started',
    error: checkedError(outputs, verdict) ?? errorOf('One-step error', outputs, oneStepError),
    verdict,
    foreign,
  };
}

export const modelCards = ({ files, campaigns }: { files: string[]; campaigns: string[] }): ModelCard[] =>
  [...files.map(fileCard), ...campaigns.flatMap(campaignCard)].sort((a, b) =>
    (b.time ?? '').localeCompare(a.time ?? ''),
  );
