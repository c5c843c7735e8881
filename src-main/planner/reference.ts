import type { Campaign } from '../../shared/campaign.ts';
import { predicting, room, type Belief } from '../model/belief.ts';
import { asColumns, asRows, covariance } from '../model/kernel.ts';
import type { Point } from '../model/regressors.ts';
import { multiplyAdd, solveRows } from '../numerics/algebra.ts';
import { Matrix, scoped } from '../numerics/matrix.ts';
import type { Random } from '../numerics/random.ts';
import { dot, range, sum } from '../numerics/vectors.ts';
import { Forecaster } from './forecast.ts';
import { hasFeedback } from './history.ts';
import { testRamp } from './sections.ts';

const SIZE = 320;
const MOST_DRAWS = 6;
/** A point matters while its mean is no further beyond a limit than this share of the signal's deviation. */
const PLAUSIBLE = 0.1;
/** Samples at a ramp's origin before it starts, for fed-back outputs to get there. */
const RUN_UP = 25;

function plausible(beliefs: Belief[], points: Point[]): boolean[] {
  const verdicts = points.map(() => true);
  for (const { process, gp } of beliefs.filter((belief) => belief.process.guards.length > 0)) {
    const means = gp.means(points);
    points.forEach((_, i) => {
      // An indicator's prior mean is "unsafe", which would rule out all that is unknown; neutral is on the bound.
      const [down, up] = room(process, (priorMean) => means(i, process.indicator ? 0 : priorMean));
      verdicts[i] &&= Math.min(-down, up) > -PLAUSIBLE * gp.kernel.signal;
    });
  }
  return verdicts;
}

/** Points on test ramps that may well be safe: the places where the model is meant to be good. */
export function drawReference(campaign: Campaign, beliefs: Belief[], random: Random): Point[] {
  const rest = [
    ...campaign.inputs.map(({ safe }) => safe),
    ...predicting(beliefs).map(({ process }) => process.priorMean),
  ];
  const forecaster = new Forecaster(campaign, beliefs, { recent: [rest], committed: [], hold: false });
  const [runUp, each] = hasFeedback(campaign) ? [RUN_UP, 4] : [0, 1];
  const points: Point[] = [];
  for (let draw = 0; draw < MOST_DRAWS && points.length < SIZE; draw++) {
    const ramps = range(SIZE / each).map(() => testRamp(campaign, random));
    const drawn = forecaster
      .regressors(
        ramps.map((ramp) => [...new Array<number[]>(runUp + forecaster.memory).fill(ramp[0]), ...ramp]),
      )
      .flatMap((along) => random.shuffled(along.slice(-campaign.sectionSamples)).slice(0, each));
    const keep = plausible(campaign.advanced?.unconstrained ? [] : beliefs, drawn);
    points.push(...drawn.filter((_, i) => keep[i]));
  }
  return points.slice(0, SIZE);
}

/** Reference points with their solves against one belief's factor, which are kept and extended as data arrives. */
export class Reference {
  private readonly columns: Matrix;
  private whitened: Matrix;
  private solved = 0;
  private active: boolean[] = [];
  /** The variance summed over the points that matter now. */
  variance = 0;

  /** `known` holds solves that another thread made for the belief's first data. */
  constructor(
    readonly belief: Belief,
    readonly points: Point[],
    known?: Float64Array[],
  ) {
    const { kernel } = belief.gp;
    this.columns = asColumns(kernel, points, Matrix.lasting(kernel.lengthScales.length, points.length));
    this.solved = known?.[0]?.length ?? 0;
    this.whitened = Matrix.lasting(points.length, this.solved + 128).fill(known ?? []);
  }

  /** Takes in the belief's new data, and drops the points that `beliefs` now rule out. */
  update(beliefs: Belief[]): void {
    const { gp } = this.belief;
    const [count, fresh] = [this.points.length, gp.size - this.solved];
    if (gp.size > this.whitened.columns) this.whitened = this.whitened.grown(count, gp.size + 128);
    scoped(() => {
      const data = gp.inputs.part(0, this.solved, gp.inputs.rows, fresh);
      covariance(
        gp.kernel,
        asRows(gp.kernel, this.points),
        data,
        this.whitened.part(0, this.solved, count, fresh),
      );
    });
    const v = solveRows(this.whitened.part(0, 0, count, gp.size), gp.factor, this.solved);
    this.solved = gp.size;
    this.active = plausible(beliefs, this.points);
    this.variance = sum(
      this.active.map((on, r) => (on ? gp.kernel.signal ** 2 - dot(v.row(r), v.row(r)) : 0)),
    );
  }

  /** The posterior covariance of `points` with the reference points, zero for those dropped. A temporary. */
  covarianceWith(points: Point[], whitened: Matrix): Matrix {
    const { kernel, size } = this.belief.gp;
    const cross = covariance(kernel, asRows(kernel, points), this.columns);
    multiplyAdd(cross, whitened, this.whitened.part(0, 0, this.points.length, size), -1);
    this.active.forEach((on, r) => {
      if (!on) for (let i = 0; i < points.length; i++) cross.set(i, r, 0);
    });
    return cross;
  }

  free(): void {
    this.columns.free();
    this.whitened.free();
  }
}
