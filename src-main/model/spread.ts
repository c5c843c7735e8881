import { dot, range, sum } from '../numerics/vectors.ts';
import type { Feedback } from './belief.ts';

/**
 * How prediction errors build up in a free run, to first order. The model's own error changes slowly, so it is
 * taken to keep its sign from sample to sample; noise is independent. Both are carried through the feedback.
 */
export class Spread {
  /** For the latest errors, newest sample first and then by output: their parts from each output's model. */
  private bias: number[][];
  /** The covariance of the parts that come from noise. */
  private noise: number[][];

  constructor(
    private readonly outputs: number,
    memory: number,
  ) {
    const size = outputs * Math.max(1, memory);
    this.bias = range(size).map(() => new Array<number>(outputs).fill(0));
    this.noise = range(size).map(() => new Array<number>(size).fill(0));
  }

  /** Advances one sample. Returns each output's variance, without that sample's own noise. */
  step(feedback: Feedback[][], modelSd: number[], noiseSd: number[]): number[] {
    const carry = (output: number, past: (slot: number) => number) =>
      sum(feedback[output].map((from) => from.slope * past((from.lag - 1) * this.outputs + from.output)));
    const now = range(this.outputs);
    const slots = range(this.noise.length);
    const bias = now.map((o) =>
      now.map((p) => carry(o, (s) => this.bias[s][p]) + (o === p ? modelSd[o] : 0)),
    );
    const withPast = now.map((o) => slots.map((t) => carry(o, (s) => this.noise[s][t])));
    const together = now.map((o) => now.map((p) => carry(p, (s) => withPast[o][s])));
    const variances = now.map((o) => together[o][o] + sum(bias[o].map((part) => part ** 2)));
    now.forEach((o) => (together[o][o] += noiseSd[o] ** 2));
    this.bias = [...bias, ...this.bias].slice(0, slots.length);
    this.noise = [
      ...now.map((o) => [...together[o], ...withPast[o]]),
      ...slots.map((s) => [...now.map((o) => withPast[o][s]), ...this.noise[s]]),
    ]
      .slice(0, slots.length)
      .map((row) => row.slice(0, slots.length));
    // Where the loop is unstable the linearisation says nothing more than "unknown".
    if (!variances.every((variance) => variance < 1e100))
      [...this.bias, ...this.noise].forEach((row) => row.fill(0));
    return variances;
  }
}

/** The same for samples that have nothing to do with one another, each of which has stood still for `samples`. */
export class RestingSpread {
  constructor(private readonly samples: number) {}

  step(feedback: Feedback[][], modelSd: number[], noiseSd: number[]): number[] {
    const variances = modelSd.map(() => 0);
    for (const source of modelSd.keys()) {
      // By output: what is left of one sample's error of the source, so many samples later.
      const left = modelSd.map((_, o) => new Float64Array(this.samples).fill(Number(o === source), 0, 1));
      for (let k = 1; k < this.samples; k++)
        for (const [o, own] of left.entries())
          for (const { output, lag, slope } of feedback[o])
            if (lag <= k) own[k] += slope * left[output][k - lag];
      left.forEach((own, o) => {
        const later = own.subarray(1);
        variances[o] += (sum(own) * modelSd[source]) ** 2 + dot(later, later) * noiseSd[source] ** 2;
      });
    }
    return variances.map((variance) => (variance < Infinity ? variance : Infinity));
  }
}
