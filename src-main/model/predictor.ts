import { computedIn, type Model, stateSpaceOf, type Fit } from '../../shared/formats/model.ts';
import { outputPlace, type Row } from '../../shared/rig/channels.ts';
import type { Computed } from '../../shared/rig/computed.ts';
import { evaluatorOf, type Evaluate } from '../../shared/rig/evaluation.ts';
import { hasLimit } from '../../shared/rig/limits.ts';
import { range } from '../numerics/vectors.ts';
import { bandsOf, chanceWithin, type Band, type Bands, type Running, type Sample } from './bands.ts';
import { beliefFrom, predicting, type Belief } from './belief.ts';
import { processDynamics, type Clock, type Dynamics } from './dynamics.ts';
import { forgettingOf } from './forgetting.ts';
import { bandAhead, bandAlong, exact } from './formula-bands.ts';
import { isKnown, Knowledge } from './knowledge.ts';
import { played } from './play.ts';
import { widthOf } from './regions.ts';
import { memoryOf } from './regressors.ts';
import { restingSamples } from './resting.ts';
import { StateSpaceDynamics } from './state-space.ts';

export interface Prediction {
  /** A row a sample, a value an output. `sd` is that of a reading, so it includes the noise. */
  mean: number[][];
  sd: number[][];
  /** The chance that every output is truly within its limits; absent if there are none. */
  pSafe?: number[];
}

export interface FreeRun extends Prediction {
  /** By sample: whether the data cover it, and all of the run that it remembers. Where they do not, `pSafe` is 0. */
  known: boolean[];
}

/** What is said of a point at which the inputs have long stood. The lists are by output. */
export interface AtRest {
  mean: number[];
  sd: number[];
  /** That it is truly within its limits. */
  chances: number[];
  pSafe?: number;
}

/** What running needs of a model. */
export type Runnable = Pick<
  Model,
  'inputs' | 'envelope' | 'processes' | 'stateSpaces' | 'settlingSamples' | 'samplePeriodMs'
> & {
  fit?: { outputs: Pick<Fit['outputs'][number], 'seen' | 'bandScale'>[] };
  outputs: (Partial<Model['outputs'][number]> & { rest: number })[];
};

/** The deviation of an unknown output, as a share of the extent of its data, for each margin by which it has left them. */
const GUESSING = 0.15;

/** Hidden states are estimated from up to this many readings. */
export const LONGEST_WARM_UP = 500;

const columnOf = (rows: readonly Row[], place: number) => rows.map((row) => row[place]);

const mapped = ({ mean, error, noise }: Band, change: (values: number[]) => number[]): Band => ({
  mean: change(mean),
  error: change(error),
  noise: change(noise),
});

/** A model, ready to run. Call `free` when done. */
export class Predictor<Own extends Runnable = Model> {
  /** How many samples back a prediction reads. */
  readonly memory: number;
  readonly hasFeedback: boolean;
  /** The outputs that follow from the others by their formulas. Nothing that is learned reads them. */
  readonly computed: Computed[];
  /** Between them, these predict every other output. */
  readonly dynamics: Dynamics[];
  /** The width of the range of each hidden state. They follow the outputs in a run's rows. */
  readonly states: number[] = [];
  clock: Clock = () => 0;
  private readonly stateSpaces: StateSpaceDynamics[];
  /** The places of the outputs that integrate. */
  private readonly integrating: number[];
  /** A model has a period if any of its formulas needs one. */
  private readonly periodMs: number;
  /** By the row that `advance` last added to a run: the formulas, which remember the rows up to it. */
  private readonly formulas = new WeakMap<Row, Evaluate[]>();
  private ownKnowledge?: Knowledge;
  private ownResting?: number;

  constructor(
    readonly model: Own,
    readonly beliefs: Belief[] = model.processes.map(beliefFrom),
  ) {
    const processes = beliefs.map(({ process }) => process);
    const first = outputPlace(model);
    const extentOf = (j: number) => widthOf(model, first + j);
    this.stateSpaces = (model.stateSpaces ?? []).map((stored) => {
      const place = first + model.outputs.length + this.states.length;
      const own = new StateSpaceDynamics(stored, first, place, stored.outputs.map(extentOf));
      this.states.push(...own.states);
      return own;
    });
    const learned = predicting(beliefs).filter(({ process }) => !stateSpaceOf(model, process.output));
    this.dynamics = [...learned.map((belief) => processDynamics(belief, first)), ...this.stateSpaces];
    this.integrating = learned.flatMap(({ process }) => (process.integrates ? first + process.output : []));
    const terms = [...processes, ...this.stateSpaces].flatMap((part) => part.terms);
    this.periodMs = model.samplePeriodMs ?? NaN;
    this.computed = computedIn({ ...model, processes });
    this.memory = memoryOf(terms) + Math.max(0, ...this.computed.map(({ reach }) => reach));
    this.hasFeedback = this.states.length > 0 || terms.some(({ channel }) => channel >= first);
  }

  get knowledge(): Knowledge {
    return (this.ownKnowledge ??= new Knowledge(this.model, this.computed, () => forgettingOf(this)));
  }

  /** The samples for which it is left to come to rest. */
  get resting(): number {
    return (this.ownResting ??= this.hasFeedback ? restingSamples(this) : 1);
  }

  /** By output: the factor on a free run's deviations. */
  private get scales(): number[] {
    return this.model.outputs.map((_, j) => this.model.fit?.outputs[j].bandScale ?? 1);
  }

  /** The row at which the plant comes to rest under each of `inputs`. An output that integrates stands at its `rest`. */
  rests(inputs: readonly number[][], samples = this.resting): Row[] {
    return this.runsToRest(inputs, samples).map((rows) => rows[rows.length - 1]);
  }

  /**
   * A step towards rest. An output that integrates stays where it is, since it would drift for ever, and a computed
   * one is what it would be if the new row had always been so.
   */
  settle(runs: Row[][], inputs: readonly number[][]): void {
    this.addRows(runs, inputs);
    for (const place of this.integrating) for (const rows of runs) rows.at(-1)![place] = rows.at(-2)![place];
    const atRest = this.computed.map(({ formula }) => evaluatorOf(formula));
    for (const rows of runs) this.compute(atRest, rows.at(-1)!);
  }

  /** Adds one predicted row to each run. */
  advance(runs: Row[][], inputs: readonly number[][]): void {
    if (this.computed.length === 0) return this.addRows(runs, inputs);
    const formulas = runs.map((rows) => this.formulasAfter(rows));
    this.addRows(runs, inputs);
    runs.forEach((rows, r) => {
      this.compute(formulas[r], rows.at(-1)!);
      this.formulas.set(rows.at(-1)!, formulas[r]);
    });
  }

  /** The rows of a free run of the learned outputs, after those of `past`. */
  runOn(past: readonly Row[], inputs: readonly number[][]): Row[] {
    const rows = this.tracked(past, past.length);
    for (const u of inputs) this.addRows([rows], [u]);
    return rows;
  }

  /**
   * A free run: predictions, not readings, are fed back. It starts from rest, and its band is wide where it is unknown.
   * Or it goes on from the readings in `past`, to be judged by those that follow: a wide band would pass any such test,
   * so there it keeps its own. Whoever gives `past` has passed it and the inputs through `played` together.
   */
  simulate(demands: readonly number[][], past?: Row[]): FreeRun {
    const { model, knowledge, scales } = this;
    const inputs = past ? demands : played(model.inputs, demands);
    const settling = past ? [] : this.runsToRest(inputs.slice(0, 1), this.resting)[0];
    const start = past ?? settling.slice(-1);
    // Without feedback, the bands bring the means.
    const rows = this.hasFeedback ? this.runOn(start, inputs) : [...start, ...inputs];
    const from = start.length;

    const isAllowed = (k: number) => knowledge.allows(demands[k - from]);
    const before = knowledge.afterSettling(settling, demands.length > 0 && isAllowed(from));
    const strangeness = knowledge.along(rows, from, before, isAllowed);
    const known = strangeness.map((row) => row.every(isKnown));

    const samples = inputs.map((_, n) => ({ rows, k: from + n, time: this.clock(from + n) }));
    const bands = this.bandsAt(samples, { inputCount: model.inputs.length, scales });
    if (!past) this.widen(bands, strangeness);
    this.computeAlong(bands, demands, past?.slice(-this.memory - 1) ?? []);
    const { mean, sd, pSafe } = this.predictionOf(bands, scales);
    return { mean, sd, pSafe: pSafe?.map((chance, k) => (known[k] ? chance : 0)), known };
  }

  /** For each row of rest, known or not: what a free run says once it has stayed there, and its errors have built up. */
  atRest(rests: readonly Row[]): AtRest[] {
    const { model, scales, resting } = this;
    const samples = rests.map((row) => ({ rows: [row], k: 0, time: this.clock(0) }));
    const all = this.bandsAt(samples, { inputCount: model.inputs.length, scales, restedFor: resting });
    return rests.map((row, r) => {
      const bands = {
        outputs: all.outputs.map((band) => mapped(band, (values) => [values[r]])),
        chances: all.chances.map((own) => own && [own[r]]),
      };
      this.computeAlong(bands, [row], []);
      const { mean, sd, pSafe } = this.predictionOf(bands, scales);
      const chances = model.outputs.map((_, j) => bands.chances[j]?.[0] ?? 1);
      return { mean: mean[0], sd: sd[0], chances, pSafe: pSafe?.[0] };
    });
  }

  /** Predictions for the samples `at`, each from the rows before it as they are given. */
  oneStep(rows: readonly Row[], at: number[]): Prediction {
    return this.oneStepIn([{ rows, at }]);
  }

  /** The same for many runs at once, one after the other. */
  oneStepIn(runs: { rows: readonly Row[]; at: number[] }[]): Prediction {
    const samples = runs.flatMap(({ rows: read, at }) => {
      const rows = this.states.length > 0 ? this.tracked(read.slice(0, at.at(-1)! + 1), at[0]) : read;
      return at.map((k) => ({ rows, k, time: this.clock(k) }));
    });
    const bands = this.bandsAt(samples);
    const first = outputPlace(this.model);
    const given = range(first).map((place) => exact(samples.map(({ rows, k }) => rows[k][place])));
    for (const { place, formula } of this.computed) {
      let done = 0;
      const parts = runs.map((run) => {
        const own = (band: Band) => mapped(band, (values) => values.slice(done, done + run.at.length));
        const band = bandAhead(formula, given.concat(bands.outputs).map(own), {
          ...run,
          periodMs: this.periodMs,
        });
        done += run.at.length;
        return band;
      });
      const joined = (kind: keyof Band) => parts.flatMap((part) => part[kind]);
      bands.outputs[place - first] = { mean: joined('mean'), error: joined('error'), noise: joined('noise') };
    }
    return this.predictionOf(bands);
  }

  free(): void {
    for (const { gp } of this.beliefs) gp.free();
  }

  /** The one step of every free run: adds to each run a row with the learned outputs and the hidden states. */
  private addRows(runs: Row[][], inputs: readonly number[][]): void {
    const unset = [...this.model.outputs, ...this.states].map(() => NaN);
    runs.forEach((rows, r) => rows.push(inputs[r].concat(unset)));
    for (const dynamics of this.dynamics) dynamics.advance(runs, this.clock);
  }

  /** A copy with hidden states, from a warm-up before row `needed` on. Rows of a free run have theirs already. */
  private tracked(read: readonly Row[], needed: number): Row[] {
    const width = outputPlace(this.model) + this.model.outputs.length;
    if (this.states.length === 0 || read.at(-1)!.length > width) return [...read];
    const [from, unset] = [Math.max(0, needed - LONGEST_WARM_UP), this.states.map(() => 0)];
    const rows = read.map((row, k) => (k < from ? row : row.slice(0, width).concat(unset)));
    for (const dynamics of this.dynamics) dynamics.track(rows, from, this.clock);
    return rows;
  }

  private bandsAt(samples: Sample[], running?: Running): Bands {
    const given: Band[] = [];
    for (const own of this.stateSpaces)
      own.bandsAt(samples, Boolean(running)).forEach((band, o) => (given[own.outputs[o]] = band));
    return bandsOf(this.beliefs, samples, given, running);
  }

  private compute(formulas: Evaluate[], row: Row): void {
    this.computed.forEach(({ place }, n) => (row[place] = formulas[n](row)));
  }

  /** Runs may branch from one row, so only the first gets the formulas that were kept. */
  private formulasAfter(rows: Row[]): Evaluate[] {
    const kept = this.formulas.get(rows.at(-1)!);
    this.formulas.delete(rows.at(-1)!);
    if (kept) return kept;
    const fresh = this.computed.map(({ formula }) => evaluatorOf(formula, this.periodMs));
    for (const row of rows.slice(-this.memory - 1)) this.compute(fresh, [...row]);
    return fresh;
  }

  private runsToRest(inputs: readonly number[][], samples: number): Row[][] {
    const start = [...this.model.outputs.map(({ rest }) => rest), ...this.states.map(() => 0)];
    const runs = inputs.map((u) => [u.concat(start)]);
    for (let k = 0; k < (this.hasFeedback ? samples : 1); k++) this.settle(runs, inputs);
    return runs;
  }

  private widen({ outputs }: Bands, strangeness: number[][]): void {
    outputs.forEach((band, j) => {
      const width = widthOf(this.model, outputPlace(this.model, j));
      band.error = band.error.map((own, k) =>
        isKnown(strangeness[k][j]) ? own : Math.hypot(own, GUESSING * width * strangeness[k][j]),
      );
    });
  }

  /** Adds the computed outputs of a free run, which goes on from the readings in `past`. */
  private computeAlong({ outputs }: Bands, demands: readonly number[][], past: Row[]): void {
    if (this.computed.length === 0) return;
    const first = outputPlace(this.model);
    const given = range(first).map((place) => exact(columnOf(demands, place)));
    const afterPast = ({ mean, error, noise }: Band, place: number): Band => {
      const read = exact(columnOf(past, place));
      return {
        mean: read.mean.concat(mean),
        error: read.error.concat(error),
        noise: read.noise.concat(noise),
      };
    };
    for (const { place, formula } of this.computed) {
      const band = bandAlong(formula, given.concat(outputs).map(afterPast), this.periodMs);
      outputs[place - first] = mapped(band, (values) => values.slice(past.length));
    }
  }

  /** Adds the chances of the computed outputs. Their bands are not yet multiplied by their `scales`. */
  private predictionOf({ outputs, chances }: Bands, scales: number[] = []): Prediction {
    const factors = outputs.map(() => 1);
    for (const { place } of this.computed) {
      const j = place - outputPlace(this.model);
      const [{ mean, error }, { min = -Infinity, max = Infinity }] = [outputs[j], this.model.outputs[j]];
      factors[j] = scales[j] ?? 1;
      const chanceAt = (k: number) =>
        chanceWithin(min - mean[k], max - mean[k], Math.max(1, factors[j]) * error[k]);
      if (hasLimit(this.model.outputs[j])) chances[j] = mean.map((_, k) => chanceAt(k));
    }
    const guarded = chances.filter((own) => own !== undefined);
    return {
      mean: outputs[0].mean.map((_, k) => outputs.map(({ mean }) => mean[k])),
      sd: outputs[0].mean.map((_, k) =>
        outputs.map(({ error, noise }, j) => factors[j] * Math.hypot(error[k], noise[k])),
      ),
      pSafe: guarded.at(0)?.map((_, k) => guarded.reduce((all, own) => all * own[k], 1)),
    };
  }
}
