// Runs a state-space model. Its members each have states of their own, and the prediction is their mean.
import type { Member, StateSpace, Term } from '../../shared/formats/model.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { clamp, deviation, dot, mean, range } from '../numerics/vectors.ts';
import type { Band, Sample } from './bands.ts';
import type { Clock, Dynamics } from './dynamics.ts';
import { kernelSumAt, kernelSumSlopes } from './kernel-sum.ts';
import { pointAt } from './regressors.ts';

/** Before it has read anything, the filter takes a state to be within about this share of its range of its rest. */
const UNSURE = 0.25;
/** The model's error is taken to build up in its states over about this many samples. */
const BUILDING = 100;
/** The steps to that rest. It is only where the filter starts. */
const RESTING = 200;

/** The next states, then the outputs, and the values of the hidden units. */
function stepOf(
  { linear, inner, outer, kernels = [], bounds }: Member,
  state: readonly number[],
  read: number[],
) {
  const z = [...state, ...read];
  const units = inner.map((weights) => Math.tanh(dot(weights, z)));
  const values = linear.map((weights, i) => dot(weights, z) + dot(outer[i], units));
  for (const own of kernels) {
    const total = kernelSumAt(own, z);
    own.into.forEach((share, i) => (values[i] += share * total));
  }
  bounds.forEach(({ min, max }, i) => (values[i] = clamp(values[i], min, max)));
  return { values, units, z };
}

/** How each of a step's values moves with each state. */
const slopesOf = ({ linear, inner, outer, bounds }: Member, units: number[]): number[][] =>
  linear.map((weights, i) =>
    bounds.map((_, s) =>
      units.reduce((slope, unit, h) => slope + outer[i][h] * (1 - unit ** 2) * inner[h][s], weights[s]),
    ),
  );

export class StateSpaceDynamics implements Dynamics {
  readonly outputs: number[];
  readonly terms: Term[];
  readonly states: number[];
  /** By member: the place of its first state in a row. */
  private readonly places: number[];

  /** `first` is the place of its first state in a row, and `extents` are the widths of its outputs' data. */
  constructor(
    private readonly stored: StateSpace,
    private readonly inputCount: number,
    first: number,
    private readonly extents: number[],
  ) {
    const { outputs, terms, members } = stored;
    this.outputs = outputs;
    this.terms = terms;
    this.states = members.flatMap(({ bounds }) => bounds.map(({ min, max }) => max - min));
    this.places = members.map((_, m) => first + members.slice(0, m).flatMap(({ bounds }) => bounds).length);
  }

  advance(runs: Row[][], clock: Clock): void {
    runs.forEach((rows, r) => {
      const k = rows.length - 1;
      const steps = this.stepsAt({ rows, k, time: clock(k, r) });
      steps.forEach(({ state }, m) => state.forEach((value, s) => (rows[k][this.places[m] + s] = value)));
      this.outputs.forEach((j, o) => (rows[k][this.inputCount + j] = mean(steps.map(({ y }) => y[o]))));
    });
  }

  /** An extended Kalman filter for each member, from rest at the first row. */
  track(rows: Row[], from: number, clock: Clock): void {
    const { members, error, noise } = this.stored;
    const wrong = mean(error.map((sd, o) => (sd / this.extents[o]) ** 2 || 0));
    members.forEach((member, m) => {
      const n = member.bounds.length;
      if (n === 0) return;
      const variances = member.bounds.map(({ min, max }) => (UNSURE * (max - min)) ** 2);
      const resting = this.readAt({ rows, k: from, time: clock(from) });
      let state = variances.map(() => 0);
      for (let k = 0; k < RESTING; k++) state = stepOf(member, state, resting).values.slice(0, n);
      let covariance = variances.map((variance, s) => range(n).map((t) => (s === t ? variance : 0)));
      for (let k = from; k < rows.length; k++) {
        const step = stepOf(member, state, this.readAt({ rows, k, time: clock(k) }));
        const slopes = slopesOf(member, step.units);
        for (const own of member.kernels ?? []) {
          const along = kernelSumSlopes(own, step.z, n);
          own.into.forEach((share, i) => along.forEach((slope, s) => (slopes[i][s] += share * slope)));
        }
        // The next states and the outputs are uncertain together, and each reading then tells of them all.
        let values = step.values;
        let joint = slopes.map((a) => {
          const carried = covariance.map((row) => dot(row, a));
          return slopes.map((b) => dot(carried, b));
        });
        this.outputs.forEach((j, o) => {
          const shared = joint[n + o];
          const total = shared[n + o] + noise[o] ** 2 + error[o] ** 2;
          const surprise = rows[k][this.inputCount + j] - values[n + o];
          if (!Number.isFinite(surprise / total)) return;
          values = values.map((value, i) => value + (shared[i] * surprise) / total);
          joint = joint.map((row, i) => row.map((value, t) => value - (shared[i] * shared[t]) / total));
        });
        state = member.bounds.map(({ min, max }, s) => clamp(values[s], min, max));
        covariance = variances.map((variance, s) =>
          range(n).map((t) => joint[s][t] + (s === t ? (wrong * variance) / UNSURE ** 2 / BUILDING : 0)),
        );
        state.forEach((value, s) => (rows[k][this.places[m] + s] = value));
      }
    });
  }

  /** In the order of its outputs. In a free run the error is the one on held-back rows, and the members' disagreement. */
  bandsAt(samples: Sample[], running: boolean): Band[] {
    const { error, noise } = this.stored;
    const steps = samples.map((sample) => this.stepsAt(sample));
    return this.outputs.map((_, o) => {
      const views = steps.map((members) => members.map(({ y }) => y[o]));
      return {
        mean: views.map(mean),
        error: views.map((values) => (running ? Math.hypot(error[o], deviation(values)) : 0)),
        noise: views.map(() => noise[o]),
      };
    });
  }

  private readAt({ rows, k, time }: Sample): number[] {
    const { terms, centres } = this.stored;
    return [...pointAt(terms, rows, k, time).map((value, f) => value - centres[f]), 1];
  }

  /** By member. */
  private stepsAt(sample: Sample): { state: number[]; y: number[] }[] {
    const [read, before] = [this.readAt(sample), sample.rows[Math.max(0, sample.k - 1)]];
    return this.stored.members.map((member, m) => {
      const n = member.bounds.length;
      const { values } = stepOf(member, before.slice(this.places[m], this.places[m] + n), read);
      return { state: values.slice(0, n), y: values.slice(n) };
    });
  }
}
