// What a model's processes say of some samples: the bands of the outputs that they predict, and whether the guards hold.
import type { Guard } from '../../shared/formats/model.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { normalCdf } from '../numerics/normal.ts';
import { range } from '../numerics/vectors.ts';
import { boundsOnOutput, feedbackAt, predicting, room, type Belief } from './belief.ts';
import { memoryOf, pointAt, type Point } from './regressors.ts';
import { RestingSpread, Spread } from './spread.ts';

/** A channel over some samples, with the deviations of the model's own error and of the sensor's noise. */
export interface Band {
  mean: number[];
  error: number[];
  noise: number[];
}

export interface Bands {
  /** By output. One that is computed has none yet. */
  outputs: Band[];
  /** By output, then by sample: the chance that its guards hold. One that has no guards has none. */
  chances: (number[] | undefined)[];
}

export interface Sample {
  rows: readonly Row[];
  k: number;
  time: number;
}

/** Of samples that follow one another in a free run. */
export interface Running {
  inputCount: number;
  /** By output: the factor on its deviations. */
  scales: number[];
  /** Each sample is instead a run of its own, which has been at rest for so many. */
  restedFor?: number;
}

/** The regressors and slopes of a long run would not fit in memory at once. */
const BATCH = 4096;

/**
 * Calibration may narrow a band, and a free run's safety takes no credit for that. At rest a slow output's errors are
 * carried so far that it would then be safe nowhere, so there the deviation is at most this many calibrated ones.
 */
const RESERVE_AT_REST = 3;

const safetyScaleOf = (scale: number, running?: Running): number =>
  Math.max(scale, running?.restedFor ? Math.min(1, RESERVE_AT_REST * scale) : 1);

/** The chance that a normal error lies between `down` and `up`. */
export const chanceWithin = (down: number, up: number, sd: number): number =>
  sd === 0 ? Number(down <= 0 && up >= 0) : Math.max(0, normalCdf(up / sd) - normalCdf(down / sd)) || 0;

/** Widens the variances, in place, by what earlier errors contribute. */
function carryErrors(
  learned: (Belief & { points: Point[]; variances: Float64Array })[],
  inputCount: number,
  spread: Spread | RestingSpread,
  given: Band[],
): void {
  const placeOf = new Map(learned.map(({ process }, o) => [process.output, o]));
  const feedback = learned.map((o) =>
    given[o.process.output]
      ? o.points.map(() => [])
      : feedbackAt(o, o.points, o.process.priorMean, inputCount),
  );
  for (const slope of feedback.flat(2)) slope.output = placeOf.get(slope.output)!;
  const noise = learned.map(({ gp }) => gp.kernel.noise);
  for (let i = 0; i < learned[0].points.length; i++) {
    const own = learned.map(({ variances }) => Math.sqrt(variances[i]));
    const slopes = feedback.map((list) => list[i]);
    spread.step(slopes, own, noise).forEach((variance, o) => {
      const { process, variances, gp } = learned[o];
      // An integrator's errors add up without end.
      const most = process.integrates ? Infinity : 4 * gp.kernel.signal ** 2 + 100 * gp.kernel.noise ** 2;
      variances[i] = Math.min(variance, Math.max(variances[i], most));
    });
  }
}

function spreadFor(
  learned: Belief[],
  { inputCount, restedFor }: Running,
): Spread | RestingSpread | undefined {
  const fedBack = learned
    .flatMap(({ process }) => process.terms)
    .filter(({ channel }) => channel >= inputCount);
  if (fedBack.length === 0) return undefined;
  return restedFor ? new RestingSpread(restedFor) : new Spread(learned.length, memoryOf(fedBack));
}

/**
 * Each sample is predicted from the rows before it. With `running`, those hold predictions, whose errors it inherits.
 * `given` has, by output, the bands of those that something else predicts. Their processes only guard them: both that
 * prediction and the pessimistic one must keep the limits.
 */
export function bandsOf(beliefs: Belief[], samples: Sample[], given: Band[], running?: Running): Bands {
  const learned = predicting(beliefs);
  const spread = running && spreadFor(learned, running);
  const scaleOf = (output: number) => running?.scales[output] ?? 1;
  const outputs: Band[] = [];
  for (const { process } of learned) outputs[process.output] = { mean: [], error: [], noise: [] };
  const chances: Bands['chances'] = [];
  for (const { process } of beliefs)
    if (process.guards.length > 0) chances[process.output] = samples.map(() => 1);
  for (let first = 0; first < samples.length; first += BATCH) {
    const batch = samples.slice(first, first + BATCH);
    const all = beliefs.map(({ process, gp }) => {
      const points = batch.map(({ rows, k, time }) => pointAt(process.terms, rows, k, time));
      const inherited = process.indicator ? undefined : given[process.output]?.error;
      const variances = gp.variances(points).map((own, i) => own + (inherited?.[first + i] ?? 0) ** 2);
      return { process, gp, points, means: gp.means(points), variances };
    });
    if (spread) carryErrors(predicting(all), running.inputCount, spread, given);
    for (const { process, gp, means, variances } of all) {
      const [band, scale] = [outputs[process.output], scaleOf(process.output)];
      const other: Band | undefined = given[process.output];
      for (const i of range(batch.length)) {
        const [k, sd] = [first + i, Math.sqrt(variances[i])];
        const chanceFor = (guards: Guard[], meanFor: (priorMean: number) => number, error: number) =>
          chanceWithin(...room({ guards }, meanFor), safetyScaleOf(scale, running) * error);
        if (process.guards.length > 0)
          chances[process.output]![k] *= Math.min(
            chanceFor(process.guards, (prior) => means(i, prior), sd),
            // An indicator's deviation is not in the output's unit.
            other
              ? chanceFor(
                  boundsOnOutput(process),
                  () => other.mean[k],
                  process.indicator ? other.error[k] : sd,
                )
              : 1,
          );
        if (process.indicator) continue;
        band.mean.push(other?.mean[k] ?? means(i, process.priorMean));
        band.error.push(scale * (other?.error[k] ?? sd));
        band.noise.push(scale * (other?.noise[k] ?? gp.kernel.noise));
      }
    }
  }
  return { outputs, chances };
}
