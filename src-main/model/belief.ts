import type { Guard, Process, StoredProcess } from '../../shared/formats/model.ts';
import { Gp } from './gp.ts';
import { lengthAlong } from './kernel.ts';
import type { Point } from './regressors.ts';

/** A process conditioned on data. */
export interface Belief {
  process: Process;
  gp: Gp;
}

export function beliefFrom({ points, targets, ...process }: StoredProcess): Belief {
  return { process, gp: new Gp(process.kernel, process.trend).add(points, targets) };
}

/** The beliefs that predict the outputs themselves, in the outputs' order. */
export const predicting = <T extends { process: Process }>(beliefs: readonly T[]): T[] =>
  beliefs.filter(({ process }) => !process.indicator).sort((a, b) => a.process.output - b.process.output);

/** What a process learns from a sample's outputs. */
export function targetOf(
  { output, indicator }: Pick<Process, 'output' | 'indicator'>,
  outputs: number[],
): number {
  if (!indicator) return outputs[output];
  const excess = (outputs[output] - indicator.limit) * (indicator.side === 'max' ? 1 : -1);
  if (indicator.decline === 0) return -excess;
  // The cap keeps one wild reading from swamping the rest.
  return 1 - Math.exp(Math.min(5, excess / indicator.decline));
}

/** Its guards, as bounds on the output itself. Those of an indicator are on something else, so its limit stands in. */
export const boundsOnOutput = ({ guards, indicator }: Process): Guard[] =>
  indicator && guards.length > 0
    ? [{ side: indicator.side, bound: indicator.limit, priorMean: indicator.limit }]
    : guards;

/** How far a process may stray from its pessimistic means, down and up, and still keep its guards. */
export function room(
  { guards }: Pick<Process, 'guards'>,
  meanFor: (priorMean: number) => number,
): [number, number] {
  const bounds: [number, number] = [-Infinity, Infinity];
  for (const { side, bound, priorMean } of guards)
    bounds[side === 'min' ? 0 : 1] = bound - meanFor(priorMean);
  return bounds;
}

/** How a prediction moves with one past value of one output. */
export interface Feedback {
  output: number;
  lag: number;
  slope: number;
}

/** The linearisation, at each point, of a belief's mean in the outputs that are fed back. */
export function feedbackAt(
  { process, gp }: Belief,
  points: readonly Point[],
  priorMean: number,
  inputCount: number,
): Feedback[][] {
  const result = points.map((): Feedback[] => []);
  const centre = gp.means(points);
  process.terms.forEach(({ channel, lag, minus }, f) => {
    if (channel < inputCount) return;
    const length = lengthAlong(gp.kernel, f);
    // Along a term that the kernel ignores, the mean is a straight line.
    const step = Number.isFinite(length) ? 1e-4 * length : 1;
    const moved = gp.means(points.map((point) => point.with(f, point[f] + step)));
    result.forEach((list, i) => {
      const slope = (moved(i, priorMean) - centre(i, priorMean)) / step;
      list.push({ output: channel - inputCount, lag, slope });
      if (minus !== undefined) list.push({ output: channel - inputCount, lag: minus, slope: -slope });
    });
  });
  return result;
}
