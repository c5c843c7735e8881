// Which processes each method learns, and what it expects of them. Every scale comes from the inputs' ranges
// or from the data, never from a unit.
import { excess, hasLimit, type Campaign, type Output } from '../../shared/campaign.ts';
import type { Process } from '../../shared/model.ts';
import { expectedKernel, type Prior, type Priors } from '../model/training.ts';
import { deviation, mean } from '../numerics/vectors.ts';
import { termsOf, type Example } from './history.ts';

export interface Recipe {
  /** With the kernel that is expected before any training. */
  process: Process;
  priors: Priors;
  /** The prior mean under which the hyperparameters are trained. */
  trainingMean: number;
}

export interface Scale {
  mean: number;
  /** For a limited output, the start region's distance to the nearer limit. */
  size: number;
  deviation: number;
  nearerLimit?: number;
}

export function scaleOf(output: Output, j: number, examples: readonly Example[]): Scale {
  const all = examples.map(({ outputs }) => outputs[j]);
  const initial = examples.filter((example) => example.initial).map(({ outputs }) => outputs[j]);
  const start = mean(initial.length > 0 ? initial : all);
  const common = { mean: mean(all), deviation: deviation(all) };
  const fallback = 2 * common.deviation || Math.abs(start) || 1;
  if (!hasLimit(output)) return { ...common, size: fallback };
  const { min = -Infinity, max = Infinity } = output;
  return {
    ...common,
    size: Math.abs(excess(output, start)) || fallback,
    nearerLimit: max - start <= start - min ? max : min,
  };
}

const limitsOf = (output: Output) =>
  (['min', 'max'] as const).flatMap((side) =>
    output[side] === undefined ? [] : [{ side, limit: output[side] }],
  );

/** A prior whose centre and bounds are multiples of `unit`. */
const prior = (unit: number, centre: number, low: number, high: number, spread = Infinity): Prior => ({
  centre: centre * unit,
  low: low * unit,
  high: high * unit,
  spread,
});

/** The range over which each term's channel is expected to move. */
export function spansOf(campaign: Campaign, scales: Scale[]): number[] {
  const spans = [...campaign.inputs.map(({ min, max }) => max - min), ...scales.map(({ size }) => 3 * size)];
  return termsOf(campaign).map(({ channel }) => spans[channel]);
}

function recipe(
  family: Process['kernel']['family'],
  process: Omit<Process, 'kernel'>,
  priors: Priors,
  trainingMean: number,
): Recipe {
  return { process: { ...process, kernel: expectedKernel(family, priors) }, priors, trainingMean };
}

/** One process an output. It learns the signal itself, and expects it to sit on a limit wherever it has no data. */
function lookahead(campaign: Campaign, output: number, scale: Scale, spans: number[]): Recipe[] {
  const guards = limitsOf(campaign.outputs[output]).map(({ side, limit }) => ({
    side,
    bound: limit,
    priorMean: limit,
  }));
  const size = Math.max(scale.size, scale.deviation);
  const priors = {
    // Left to itself, the likelihood of a flat start region would make the whole range look flat.
    lengthScales: spans.map((span) => prior(span, 0.5, 0.03, 5, 0.5)),
    signal: prior(size, 1, guards.length > 0 ? scale.size / size : 0.1, 200, 0.5),
    noise: prior(size, 1 / 30, 1e-4, 1, 2),
  };
  const process = { output, terms: termsOf(campaign), priorMean: scale.mean, guards };
  return [recipe('matern52', process, priors, scale.nearerLimit ?? scale.mean)];
}

/** Algorithm 1: a process for the output, and one for each limit's indicator z, by maximum likelihood. */
function paper(campaign: Campaign, output: number, scale: Scale, spans: number[]): Recipe[] {
  const terms = termsOf(campaign);
  // The paper's inputs are standardised, and a uniform input's deviation is its range over √12.
  const lengthScales = spans.map((span) => prior(span / Math.sqrt(12), 1.5, 0.05, 5));
  const model = recipe(
    'squaredExponential',
    { output, terms, priorMean: scale.mean, guards: [] },
    { lengthScales, signal: prior(scale.size, 1, 0.5, 10), noise: prior(scale.size, 0.06, 0.001, 0.5) },
    scale.mean,
  );
  const guard = { side: 'min', bound: 0, priorMean: -2 } as const;
  const indicators = limitsOf(campaign.outputs[output]).map((limit) =>
    recipe(
      'squaredExponential',
      {
        output,
        terms,
        indicator: { ...limit, decline: 2 * scale.size },
        priorMean: guard.priorMean,
        guards: [guard],
      },
      { lengthScales, signal: prior(1, 1, 0.1, 5), noise: prior(1, 0.05, 0.05, 0.25) },
      guard.priorMean,
    ),
  );
  return [model, ...indicators];
}

export function recipesFor(campaign: Campaign, examples: readonly Example[]): Recipe[] {
  const scales = campaign.outputs.map((output, j) => scaleOf(output, j, examples));
  const spans = spansOf(campaign, scales);
  const method = campaign.method === 'lookahead' ? lookahead : paper;
  return scales.flatMap((scale, output) => method(campaign, output, scale, spans));
}
