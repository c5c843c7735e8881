// From a structure to a basis: the kernel by marginal likelihood, and the points that carry it.
import type { Kernel } from '../../shared/model.ts';
import { termsFor } from '../model/regressors.ts';
import { choosePoints, factorOf } from '../model/sparse.ts';
import { expectedKernel, smoothTwin, train, type Prior } from '../model/training.ts';
import { dot, mean, rms } from '../numerics/vectors.ts';
import { fitArx } from './arx.ts';
import { linearBasis, scalesOf, type Basis } from './basis.ts';
import { sizeOf, type Span } from './spans.ts';
import type { Structure } from './structures.ts';
import { dataOf, type Task } from './task.ts';

/** Examples that the kernel is trained on, and that its points are chosen among. */
const TRAINING_SIZE = 400;
const POOL = 2000;
const STIFFENING = 3;

const stretched = (kernel: Kernel, factor: number): Kernel => ({
  ...kernel,
  lengthScales: kernel.lengthScales.map((length) => length * factor),
});

/** The kernel as marginal likelihood left it. */
export const trainedKernel = ({ kernel }: Basis, { stiff }: Structure): Kernel =>
  stretched(kernel!, stiff ? 1 / STIFFENING : 1);

function pointCount({ stiff, tied }: Structure, terms: number, rows: number): number {
  if (stiff) return Math.min(120, 30 + 4 * terms);
  return rows > 600 ? 160 : tied ? 400 : 300;
}

const around = (centre: number, spread: number, below: number, above: number): Prior => ({
  centre,
  spread,
  low: centre / below,
  high: centre * above,
});

/** `start` is a kernel over the same terms, from which a few steps are enough. */
export function basisFor(task: Task, structure: Structure, spans: readonly Span[], start?: Kernel): Basis {
  const terms = termsFor(structure.lags, structure.differences);
  const { points, targets } = dataOf(terms, task.channel, spans, TRAINING_SIZE);
  const prior = structure.linear
    ? fitArx(task, terms, spans)
    : { terms, slopes: terms.map(() => 0), offset: mean(targets) };
  const left = targets.map((target, i) => target - prior.offset - dot(prior.slopes, points[i]));
  const size = Math.max(rms(left), 1e-5 * task.deviations[task.channel]);
  const priors = {
    // A step between lags is small beside its channel, and often mostly noise: start from between the two.
    lengthScales: scalesOf(task, terms, points).map((scale, f) =>
      around(1.5 * Math.sqrt(terms.length * scale * task.deviations[terms[f].channel]), 1.2, 100, 100),
    ),
    groups: structure.tied ? terms.map(({ channel }) => channel) : undefined,
    signal: around(size, 1, 100, 30),
    noise: around(size * (structure.linear ? 0.4 : 0.1), 2, 100, 20),
  };
  const family = structure.smooth ? 'squaredExponential' : 'matern52';
  const from = start && start.family !== family ? ({ ...smoothTwin(start), family } as const) : start;
  const trained = train(
    from ?? expectedKernel(family, priors),
    priors,
    { points, targets: left },
    0,
    from ? 5 : 9,
  );
  const kernel = stretched(trained, structure.stiff ? STIFFENING : 1);
  const pool = dataOf(terms, task.channel, spans, POOL).points;
  const chosen = choosePoints(
    kernel,
    pool,
    pointCount(structure, terms.length, sizeOf(task.folds.flat())),
  ).map((i) => pool[i]);
  return {
    ...linearBasis(task, terms, points),
    ...(structure.linear ? {} : { centres: [], gains: [] }),
    prior,
    kernel,
    points: chosen,
    lower: factorOf(kernel, chosen),
  };
}
