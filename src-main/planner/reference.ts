// The places where the model is meant to be good, over which a section's worth is summed.
import { timed, type Findings, type Timed } from '../../shared/findings.ts';
import type { TrainingJob } from '../learning/job.ts';
import { retrain, type Retrained } from '../learning/retraining.ts';
import { predicting, room, type Belief } from '../model/belief.ts';
import { asColumns, asRows, covariance } from '../model/kernel.ts';
import type { Point } from '../model/regressors.ts';
import { multiplyAdd, solveRows } from '../numerics/algebra.ts';
import { Matrix, scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import { dot, range, sum } from '../numerics/vectors.ts';
import { criterionOf } from './criteria.ts';
import { Forecaster } from './forecast.ts';
import { testRamp } from './sections.ts';

const SIZE = Number(process.env.REF ?? 320);
const MOST_DRAWS = 6;
/** A point matters while its mean is no further beyond a limit than this share of the signal's deviation. */
const PLAUSIBLE = 0.1;
/** The least samples at a ramp's origin before it starts, for fed-back outputs to get there. */
const RUN_UP = 25;

/** The regressors of the same samples, by belief. */
type Points = Point[][];

export function plausible(beliefs: Belief[], points: Points): boolean[] {
  const verdicts = points[0].map(() => true);
  beliefs.forEach(({ process, gp }, b) => {
    if (process.guards.length === 0) return;
    const means = gp.means(points[b]);
    // A nearly linear plant's deviation is far larger than its range.
    const scale = Math.min(gp.kernel.signal, 10 * (process.guards[0].tolerance ?? Infinity));
    verdicts.forEach((_, i) => {
      // An indicator's prior mean is "unsafe", which would rule out all that is unknown; neutral is on the bound.
      const [down, up] = room(process, (priorMean) => means(i, process.indicator ? 0 : priorMean));
      verdicts[i] &&= Math.min(-down, up) > -PLAUSIBLE * scale;
    });
  });
  return verdicts;
}

/** Points on test ramps that may well be safe. */
function drawReference(
  campaign: Timed,
  beliefs: Belief[],
  { timing }: Findings,
  time: number,
  random: Random,
): Points {
  const rest = [
    ...campaign.inputs.map(({ safe }) => safe),
    ...predicting(beliefs).map(({ process }) => process.priorMean),
  ];
  const forecaster = new Forecaster(campaign, beliefs, { recent: [rest], committed: [], hold: false, time });
  const [runUp, each] = forecaster.hasFeedback ? [Math.max(RUN_UP, timing.lookAhead >> 2), 4] : [0, 1];
  const points: Points = beliefs.map(() => []);
  for (let draw = 0; draw < MOST_DRAWS && points[0].length < SIZE; draw++) {
    const ramps = range(SIZE / each).map(() => testRamp(campaign, random));
    const places = forecaster
      .runs(ramps.map((ramp) => [...new Array<number[]>(runUp + forecaster.memory).fill(ramp[0]), ...ramp]))
      .flatMap(({ rows }) =>
        random
          .shuffled(range(campaign.sectionSamples))
          .slice(0, each)
          .map((back) => ({ rows, k: rows.length - 2 - back })),
      );
    const drawn = beliefs.map((belief) => places.map(({ rows, k }) => forecaster.pointOf(belief, rows, k)));
    const keep = campaign.advanced?.unconstrained ? places.map(() => true) : plausible(beliefs, drawn);
    drawn.forEach((own, b) => points[b].push(...own.filter((_, i) => keep[i])));
  }
  return points.map((own) => own.slice(0, SIZE));
}

export type Prepared = Retrained & { more?: { points: Points; solves: Float64Array[][] } };
export type Trainer = (job: TrainingJob) => Promise<Prepared>;

/** A training, and with it the reference points and their solves, which are as slow to work out. */
export function retrainForPlanning(job: TrainingJob): Prepared {
  const { campaign, samples } = job;
  if (criterionOf(campaign) !== 'varianceReduction') return retrain(job);
  return retrain(job, (beliefs, findings) => {
    const points = drawReference(
      timed(campaign, findings),
      beliefs,
      findings,
      samples,
      new Random(campaign.seed, -3, samples),
    );
    const solves = beliefs.map(({ process, gp }, b) =>
      process.indicator ? [] : scoped(() => gp.whiten(points[b]).toRows()),
    );
    return { points, solves };
  });
}

/** Reference points with their solves against one belief's factor, which are kept and extended as data arrives. */
export class Reference {
  private readonly columns: Matrix;
  private whitened: Matrix;
  private solved = 0;
  private cutsSeen = 0;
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

  /** Takes in the belief's new data, and keeps to the points that are `active`. */
  update(active: boolean[]): void {
    const { gp } = this.belief;
    this.solved = Math.min(this.solved, ...gp.cuts.slice(this.cutsSeen));
    this.cutsSeen = gp.cuts.length;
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
    this.active = active;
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
