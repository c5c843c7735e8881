import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { InputOf } from '../../../shared/api.ts';
import { InputError, messageOf } from '../../../shared/errors.ts';
import type { ModelCard, ModelView, Response } from '../../../shared/model-view.ts';
import type { Model } from '../../../shared/model.ts';
import { journalFile } from '../../campaign/folder.ts';
import { relevanceOf } from '../../learning/relevance.ts';
import { simulationWarnings } from '../../learning/warnings.ts';
import { Predictor } from '../../model/predictor.ts';
import { range } from '../../numerics/vectors.ts';
import { ramp } from '../../planner/sections.ts';
import { openSource } from '../sources.ts';
import { cardOf } from './cards.ts';

/** Samples at rest before a what-if move begins. */
const LEAD_IN = 5;

export function modelCards({ files, campaigns }: { files: string[]; campaigns: string[] }): ModelCard[] {
  const fromFiles = files.map((id): ModelCard => {
    try {
      return {
        id,
        origin: 'file',
        name: openSource(id).model().name,
        time: statSync(id).mtime.toISOString(),
      };
    } catch (error) {
      return { id, origin: 'file', name: basename(id), problem: messageOf(error) };
    }
  });
  const fromCampaigns = campaigns
    .map(cardOf)
    .flatMap(({ id, name, figures }): ModelCard[] =>
      figures?.samples ? [{ id, origin: 'campaign', name, time: figures.startedAt }] : [],
    );
  return [...fromFiles, ...fromCampaigns].sort((a, b) => (b.time ?? '').localeCompare(a.time ?? ''));
}

export function viewOf(model: Model): ModelView {
  const { name, samplePeriodMs, inputs, processes, fit } = model;
  const outputs = model.outputs.map((channel, j) => {
    const { terms, trend, kernel, points } = processes.find(
      ({ output, indicator }) => output === j && !indicator,
    )!;
    const feedback = terms.some((term) => term.channel >= inputs.length);
    return {
      ...channel,
      feedback,
      linearTerm: trend?.some(Boolean) ?? false,
      family: kernel.family,
      points: points.length,
    };
  });
  return {
    name,
    samplePeriodMs,
    inputs,
    outputs,
    relevance: relevanceOf(model),
    validation: fit?.validation,
    warnings: fit?.warnings ?? [],
  };
}

/** A slider asks many times a second, so the model in view stays factorised. */
let open: { key: string; predictor: Predictor } | undefined;

function predictorOf(id: string): Predictor {
  const key = `${id} ${statSync(statSync(id).isDirectory() ? journalFile(id) : id).mtimeMs}`;
  if (open?.key !== key) {
    const predictor = new Predictor(openSource(id).model());
    open?.predictor.free();
    open = { key, predictor };
  }
  return open.predictor;
}

export function whatIf({ id, from, to, rampSamples, samples }: InputOf<'whatIf'>): Response {
  const predictor = predictorOf(id);
  const { model } = predictor;
  if (from.length !== model.inputs.length || to.length !== model.inputs.length)
    throw new InputError("These inputs are not this model's.");
  const move = ramp(from, to, rampSamples);
  const inputs = range(samples).map((k) => (k < LEAD_IN ? from : (move[k - LEAD_IN] ?? to)));
  const prediction = predictor.simulate(inputs);
  return { inputs, ...prediction, warnings: simulationWarnings(model, inputs, prediction) };
}
