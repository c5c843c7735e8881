// The model of a campaign: the one that it plans with, or the final one.
import { methodOf } from '../../../shared/settings/methods.ts';
import { hasLimit } from '../../../shared/rig/limits.ts';
import { slowestOf } from '../../../shared/formats/findings.ts';
import { counted } from '../../../shared/wording/format.ts';
import { stamped, type Model, type Process, type StoredProcess } from '../../../shared/formats/model.ts';
import type { Progress } from '../../../shared/basics/steps.ts';
import { typedLagsOf } from '../../../shared/settings/campaign.ts';
import { modelledOf, outputPlace } from '../../../shared/rig/channels.ts';
import { boundsOnOutput } from '../../model/belief.ts';
import { allowingForDrift } from '../../model/drift.ts';
import { isTime } from '../../model/regressors.ts';
import { condense } from '../../model/sparse.ts';
import { extentOf, mean } from '../../numerics/vectors.ts';
import type { History } from '../online/history.ts';
import { dataFor, jobFor, learnedBy, spansIn } from '../online/job.ts';
import { computedFor } from '../online/computed.ts';
import { newLevels, untriedLevels } from '../online/levels.ts';
import { scaleOf } from '../online/recipe.ts';
import { retrain } from '../online/retraining.ts';
import { select, type Selection } from './selection.ts';
import { sizeOf } from '../samples/spans.ts';
import { tasksFor } from '../samples/task.ts';
import { type Crew } from './crew.ts';

/** With fewer samples than this, those held back could not tell one model from another. */
const FEWEST_TO_CHOOSE = 100;
/** Samples are held back in pieces of at least this length, and of three settling times. */
const SHORTEST_PIECE = 60;

function frameOf({ campaign, sound, findings, disturbances }: History): Omit<Model, 'processes'> {
  const { name, samplePeriodMs, inputs, envelope, outputs } = campaign;
  const seen = (channel: number) => extentOf(sound.map(({ rows, k }) => rows[k][channel]));
  return {
    kind: 'tiptoe-model',
    format: 1,
    name,
    samplePeriodMs,
    ...(findings && { settlingSamples: slowestOf(findings) }),
    inputs: [
      ...inputs.map(({ name, unit, min, max, safe, levels, minHoldMs }, i) => ({
        ...{ name, unit, min, max, safe, seen: seen(i) },
        ...(levels && { levels }),
        ...(minHoldMs ? { minHoldMs } : {}),
      })),
      ...(campaign.disturbances ?? []).map(({ name, unit, min, max }, d) => ({
        ...{ name, unit, min, max },
        safe: disturbances[d],
        seen: seen(inputs.length + d),
        disturbance: true as const,
      })),
    ],
    ...(envelope?.length ? { envelope } : {}),
    outputs: outputs.map(({ name, unit, min, max, formula }, j) => ({
      name,
      unit,
      min,
      max,
      ...(formula && { formula }),
      rest: findings?.outputs[j].integrates
        ? (sound.find(({ time }) => time >= 0) ?? sound[0]).rows[0][outputPlace(campaign, j)]
        : mean(sound.map((example) => example.outputs[j])),
    })),
  };
}

/**
 * What a campaign plans with, under its latest hyperparameters. Time is the rig's age. Beyond the point
 * budget it has the kept points only; with `complete`, their targets carry the mean that all data gives.
 */
export function workingModelOf(history: History, complete = true): Model {
  if (!history.processes) retrain(jobFor(history)).notes.forEach((note) => history.take(note));
  const { sound, active, processes } = history;
  const kept = new Set(active);
  const chosen = (process: Process) =>
    learnedBy(process, sound).flatMap((one, i) => (kept.has(one) ? i : []));
  const stored = (process: Process): StoredProcess =>
    complete && active.length < sound.length
      ? condense(process, dataFor(process, sound), chosen(process))
      : { ...process, ...dataFor(process, active) };
  const computed = computedFor(history.campaign).map(({ output }) => output);
  const learned = processes!.filter(({ output }) => !computed.includes(output));
  return { ...frameOf(history), processes: learned.map(stored) };
}

/** With the limits that the processes guard, which are no longer the campaign's if those were edited after its last run. */
function outputsGuarded({ outputs, processes }: Model): Model['outputs'] {
  return outputs.map((output, j) => {
    const own = processes.filter((process) => process.output === j);
    const limit = (side: 'min' | 'max') =>
      own.flatMap(boundsOnOutput).find((guard) => guard.side === side)?.bound;
    return own.length > 0 ? { ...output, min: limit('min'), max: limit('max') } : output;
  });
}

/** The best model that a campaign has, of the rig as it was at the last sample. Needs one example. */
export function modelOf(history: History): Model {
  const { final, campaign } = history;
  if (final) {
    const inputs = final.inputs.map((input, i) => ({
      ...input,
      safe: campaign.inputs[i]?.safe ?? input.safe,
    }));
    return allowingForDrift({ ...final, name: campaign.name, inputs });
  }
  const model = workingModelOf(history);
  const aged = (process: StoredProcess): StoredProcess => ({
    ...process,
    points: process.points.map((point) =>
      point.map((value, f) => (isTime(process.terms[f]) ? value - (history.age - 1) : value)),
    ),
  });
  return allowingForDrift(
    stamped({ ...model, outputs: outputsGuarded(model), processes: model.processes.map(aged) }),
  );
}

/** Beside a linear term, the unknown is expected as far from it as the start region is from the limit, or at an integrator's fastest. */
function guarded(history: History, process: StoredProcess): StoredProcess {
  const { output, trend, priorMean, integrates } = process;
  const { size } = scaleOf(history.campaign.outputs[output], output, history.sound);
  const guards = history.processes![output].guards.map((guard) => {
    const away = integrates ? guard.priorMean : guard.side === 'max' ? size : -size;
    return trend ? { ...guard, priorMean: priorMean + away } : guard;
  });
  return { ...process, guards };
}

/**
 * Chooses the final model as one is chosen for a recording. There is none for the published methods, where
 * hyperparameters were set by hand, where a sensor holds its readings, where a level is hardly tried, or where the samples are too few: the working model then stands.
 */
export async function finalModel(
  history: History,
  crew: Crew,
  report: (progress: Progress) => void,
): Promise<Model | undefined> {
  const { campaign, findings, samples, cooled, aside } = history;
  const { outputs, advanced } = campaign;
  const settling = slowestOf(findings);
  const spans = spansIn(history).map((span) => ({
    ...span,
    origin: span.origin - (samples - 1),
    cooled: (span.cooled ?? 0) - cooled,
  }));
  const names = modelledOf(campaign).map(({ name }) => name);
  const wishes = { family: advanced?.kernel, pointBudget: advanced?.pointBudget };
  const tasks = tasksFor(names, outputPlace(campaign), spans, {
    feedback: 'auto',
    linearTerm: 'auto',
    ...wishes,
  });
  const still = tasks[0].deviations.some(
    (size, c) => size === 0 && (c >= outputPlace(campaign) || outputs.some(hasLimit)),
  );
  const byHand = outputs.some(({ model }) => model);
  const { believed } = history;
  const untried = [...untriedLevels(campaign, believed), ...newLevels(campaign, believed)].length > 0;
  const held = findings?.outputs.some(({ heldFor }) => heldFor);
  if (
    !methodOf(campaign).adapts ||
    byHand ||
    held ||
    untried ||
    !findings ||
    still ||
    sizeOf(spans) < FEWEST_TO_CHOOSE
  )
    return undefined;
  const selection: Selection = {
    frame: frameOf(history),
    spans,
    length: sizeOf(spans),
    piece: Math.max(SHORTEST_PIECE, 3 * settling),
    tasks,
    premises: findings.outputs.map(({ lags, drifts, integrates }) => ({
      lags,
      drifts,
      integrates,
      lagsAre: typedLagsOf(campaign) ? 'typed' : 'confirmed',
    })),
    hint: history.hint,
    source: "The campaign's samples",
    firstRowOf: ({ origin }) => origin + samples - 1,
    warnings: outputs.flatMap(({ name }, j) =>
      aside[j].size > 0 ? `Set aside as spikes: ${counted(aside[j].size, 'reading')} of ${name}.` : [],
    ),
  };
  const model = await select(crew, selection, report);
  return { ...model, processes: model.processes.map((process) => guarded(history, process)) };
}
