// A formula's band, from those of the channels that it reads. A model's error changes slowly, so it does not average
// out, and two channels' errors may well add up. Noise is independent.
import { evaluatorOf, samplesIn, type Evaluate } from '../../shared/rig/evaluation.ts';
import type { Formula } from '../../shared/rig/formula.ts';
import { range, sum } from '../numerics/vectors.ts';
import type { Band } from './bands.ts';

type Compound = Extract<Formula, { of: unknown }>;
type Window = Extract<Formula, { ms: number }>;

export const exact = (mean: number[]): Band => ({ mean, error: mean.map(() => 0), noise: mean.map(() => 0) });

/** The formula's last operation alone, on the values of its parts. */
export const lastOf = (formula: Compound, periodMs?: number): Evaluate =>
  evaluatorOf(
    { ...formula, of: formula.of.map((_, place) => ({ kind: 'channel', place })) } as Formula,
    periodMs,
  );

export const along = (evaluate: Evaluate, values: number[]) => values.map((value) => evaluate([value]));

/** By how much a window's value moves with its newest sample. */
const weightOf = (window: Window, periodMs: number) =>
  (window.kind === 'mean' ? 1 : 1000 / periodMs) / samplesIn(window, periodMs);

/** Of an operation without a memory. A step each way finds the bends that a slope would miss, as of a square at zero. */
function combined(formula: Compound, parts: Band[]): Band {
  const evaluate = lastOf(formula);
  const values = parts[0].mean.map((_, k) => parts.map(({ mean }) => mean[k]));
  const mean = values.map(evaluate);
  const effects = (kind: 'error' | 'noise', k: number) =>
    parts.map((part, p) => {
      const [up, down] = [1, -1].map((side) =>
        evaluate(values[k].with(p, values[k][p] + side * part[kind][k])),
      );
      return Math.max(Math.abs(up - mean[k]) || 0, Math.abs(down - mean[k]) || 0);
    });
  return {
    mean,
    error: mean.map((_, k) => sum(effects('error', k))),
    noise: mean.map((_, k) => Math.hypot(...effects('noise', k))),
  };
}

function overWindow(window: Window, { mean, error, noise }: Band, periodMs: number): Band {
  const over = (values: number[]) => along(lastOf(window, periodMs), values);
  const [weight, count] = [weightOf(window, periodMs), samplesIn(window, periodMs)];
  if (window.kind === 'mean') {
    const variances = over(noise.map((sd) => weight * sd ** 2));
    return { mean: over(mean), error: over(error), noise: variances.map(Math.sqrt) };
  }
  const ofEnds = (sds: number[]) => sds.map((sd, k) => weight * Math.hypot(sd, sds[Math.max(0, k - count)]));
  return { mean: over(mean), error: ofEnds(error), noise: ofEnds(noise) };
}

/** Over samples that follow one another. `channels` are by place in a row. */
export function bandAlong(formula: Formula, channels: Band[], periodMs: number): Band {
  if (formula.kind === 'number') return exact(channels[0].mean.map(() => formula.value));
  if (formula.kind === 'channel') return channels[formula.place];
  const parts = formula.of.map((part) => bandAlong(part, channels, periodMs));
  return 'ms' in formula ? overWindow(formula, parts[0], periodMs) : combined(formula, parts);
}

/** At the samples `at` of `rows`, each with `channels` in place of its own row, and the rows before it as they are. */
export function bandAhead(
  formula: Formula,
  channels: Band[],
  { rows, at, periodMs }: { rows: readonly number[][]; at: number[]; periodMs: number },
): Band {
  if (!('of' in formula)) return bandAlong(formula, channels, periodMs);
  const parts = formula.of.map((part) => bandAhead(part, channels, { rows, at, periodMs }));
  if (!('ms' in formula)) return combined(formula, parts);
  const inner = rows.map(evaluatorOf(formula.of[0], periodMs));
  const whole = along(lastOf(formula, periodMs), inner);
  const [weight, [{ mean, error, noise }]] = [weightOf(formula, periodMs), parts];
  return {
    mean: range(at.length).map((i) => whole[at[i]] + weight * (mean[i] - inner[at[i]])),
    error: error.map((sd) => weight * sd),
    noise: noise.map((sd) => weight * sd),
  };
}
