import { statSync } from 'node:fs';
import type { InputOf } from '../../../shared/api/commands.ts';
import type { Description, SteadyMap } from '../../../shared/api/description.ts';
import type { LinearModel } from '../../../shared/api/linear-model.ts';
import type { Optimum, Sweep } from '../../../shared/api/optimum.ts';
import { completed, type Progress } from '../../../shared/basics/steps.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import type { ModelView, Response } from '../../../shared/api/model-view.ts';
import { isBorrowed, processOf, stateSpaceOf } from '../../../shared/formats/model.ts';
import { nearestLevel } from '../../../shared/rig/space.ts';
import { ramp } from '../../../shared/rig/ways.ts';
import { journalFile } from '../../journal/folder.ts';
import { relevanceOf } from '../../learning/judging/relevance.ts';
import { simulationWarnings } from '../../learning/judging/warnings.ts';
import { describe } from '../../model/describe.ts';
import { linearise } from '../../model/linearise.ts';
import { Predictor } from '../../model/predictor.ts';
import { coveredBy } from '../../model/regions.ts';
import { steadyMap } from '../../model/steady.ts';
import { range } from '../../numerics/vectors.ts';
import { requirePoint } from '../describing.ts';
import { bestPoint, bestPoints } from '../optimising.ts';
import { openSource, type Source } from '../sources.ts';
import { inWords } from './model-cards.ts';

/** Samples at rest before a what-if move begins. */
const LEAD_IN = 5;

export function viewOf(source: Source): ModelView {
  const model = source.model();
  const { name, samplePeriodMs, inputs, envelope, fit, cautions = [] } = model;
  const outputs = model.outputs.map((channel, j) => {
    const process = processOf(model, j);
    if (!process) return channel;
    const { terms, trend, kernel, points, integrates, guards } = process;
    const states = stateSpaceOf(model, j)?.members[0].bounds.length;
    const feedback = states !== undefined || terms.some((term) => term.channel >= inputs.length);
    const learned = {
      states,
      ...(isBorrowed(model, j) && { borrowed: true }),
      why: fit?.outputs[j].why,
      feedback,
      integrates,
      // An integrator's slope of 1 on its last value is no linear term.
      linearTerm: (trend?.filter(Boolean).length ?? 0) > (integrates ? 1 : 0),
      family: kernel.family,
      points: points.length,
      drawnIn: guards.filter(({ side, bound }) => bound !== channel[side]),
    };
    return { ...channel, learned };
  });
  return {
    name,
    made: model.made,
    meta: model.meta,
    samplePeriodMs,
    inputs,
    envelope,
    outputs,
    covered: coveredBy(model),
    relevance: relevanceOf(model),
    validation: fit && { ...fit.validation, source: inWords(fit.validation.source) },
    checks: source.checks(),
    cautions,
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
  // An input with levels changes at once, as the ramp begins.
  const inputs = range(samples).map((k) =>
    model.inputs.map((input, i) =>
      nearestLevel(input, k < LEAD_IN ? from[i] : input.levels ? to[i] : (move[k - LEAD_IN] ?? to)[i]),
    ),
  );
  const prediction = predictor.simulate(inputs);
  return { inputs, ...prediction, warnings: simulationWarnings(model, inputs, prediction) };
}

export function describeAt({ id, at }: InputOf<'describe'>): Description {
  const predictor = predictorOf(id);
  requirePoint(predictor.model, at);
  return describe(predictor, at);
}

export function lineariseAt({ id, at }: InputOf<'linearise'>): LinearModel {
  const predictor = predictorOf(id);
  requirePoint(predictor.model, at);
  return linearise(predictor, at);
}

export const optimumOf = ({ id, aim }: InputOf<'optimise'>): Optimum =>
  completed(bestPoint(predictorOf(id), aim));

export const sweepOf = ({ id, aim, over }: InputOf<'sweep'>, report: (progress: Progress) => void): Sweep =>
  completed(bestPoints(predictorOf(id), aim, over), report);

export function steadyMapOf({ id, output, x, y, at }: InputOf<'steadyMap'>): SteadyMap {
  const predictor = predictorOf(id);
  const { inputs, outputs } = predictor.model;
  requirePoint(predictor.model, at);
  if (!outputs[output] || !inputs[x] || !inputs[y])
    throw new InputError("The map's channels are not this model's.");
  return steadyMap(predictor, output, x, y, at);
}
