// The fewest states that give a linear system's response, by the eigensystem realisation of Juang and Pappa. Its Hankel
// matrix takes every early sample and ever fewer late ones, so a slow system costs no more than a quick one.
import { Matrix, pseudoInverse, SingularValueDecomposition } from 'ml-matrix';
import { dot, peakOf, range } from './vectors.ts';

/** By output, then by input, then by sample. */
export type Responses = number[][][];

/** Matrices are lists of rows. */
export interface System {
  A: number[][];
  B: number[][];
  C: number[][];
  D: number[][];
}

/** The largest error that is allowed, as a share of each response's size. */
export const TOLERANCE = 0.01;
/** A response counts as at least this large, where the largest of its output is 1. */
const SMALLEST = 0.1;
/** During a dead time, only this share of that error is allowed. */
const WHILE_DEAD = 0.02;
/** What grows is compared after it has been made to fade, which makes its errors look this much smaller. */
const FADED = 0.01;
/** It is made to fade by this factor over its length. */
const FADING = 1e-8;
/** Each late sample of the Hankel matrix lies this much further out than the one before. */
const THINNING = 1.2;
const ROUNDING = 1e-9;

const eachOf = <T>(responses: Responses, make: (response: number[], j: number, i: number) => T): T[][] =>
  responses.map((own, j) => own.map((response, i) => make(response, j, i)));

/** By how much the second half of the responses is larger than the first. */
export function growthOf(responses: Responses): number {
  const half = responses[0][0].length >> 1;
  const peakFrom = (from: number) =>
    peakOf(eachOf(responses, (own) => peakOf(own.slice(from, from + half))).flat());
  return peakFrom(half) / peakFrom(0);
}

export function summed(values: number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** Gives, for any order up to `rank`, the system whose C Aᵏ B comes nearest to sample k of `fading`. */
function hankelOf(fading: Responses, dense: number) {
  const [outputs, inputs, last] = [fading.length, fading[0].length, (fading[0][0].length - 2) >> 1];
  const times = [0];
  for (let k = 1; k <= last; k = k < dense ? k + 1 : Math.ceil(dense - 1 + (k - dense + 1) * THINNING))
    times.push(k);
  const weights = times.map((k, n) => Math.sqrt(n === 0 ? 1 : k - times[n - 1]));
  const shifted = (by: number) =>
    new Matrix(
      times.flatMap((row, r) =>
        fading.map((own) =>
          times.flatMap((column, c) =>
            own.map((response) => weights[r] * weights[c] * response[row + column + by]),
          ),
        ),
      ),
    );
  const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(shifted(0), {
    autoTranspose: true,
  });
  const roots = diagonal.filter((value) => value > ROUNDING * diagonal[0]).map(Math.sqrt);
  const [U, V] = [leftSingularVectors, rightSingularVectors].map((vectors) =>
    vectors.transpose().to2DArray().slice(0, roots.length),
  );
  const next = shifted(1).to2DArray();
  const moved = V.map((v) => next.map((row) => dot(row, v)));
  const ofOrder = (order: number) => ({
    A: range(order).map((s) => range(order).map((t) => dot(U[s], moved[t]) / (roots[s] * roots[t]))),
    B: range(order).map((s) => range(inputs).map((i) => roots[s] * V[s][i])),
    C: range(outputs).map((j) => range(order).map((s) => roots[s] * U[s][j])),
  });
  return { rank: roots.length, ofOrder };
}

type Fading = Omit<System, 'D'>;

/** With B changed as little as it takes to make C B the first sample. */
function startingRight({ A, B, C }: Fading, fading: Responses): Fading {
  if (A.length === 0) return { A, B, C };
  const missed = new Matrix(eachOf(fading, ([first]) => first)).sub(new Matrix(C).mmul(new Matrix(B)));
  const inverse = pseudoInverse(new Matrix(C), 1e-6);
  return { A, B: inverse.mmul(missed).add(new Matrix(B)).to2DArray(), C };
}

/** The size by which an error is judged, by output, input and sample. */
type Size = (j: number, i: number, k: number) => number;

/** Whether every sample of C Aᵏ B is near enough to `fading`. */
const follows = ({ A, B, C }: Fading, fading: Responses, sizeAt: Size, tolerance: number): boolean =>
  fading[0].every(({ length }, i) => {
    let state = B.map((row) => row[i]);
    for (let k = 0; k < length; k++) {
      if (!C.every((row, j) => Math.abs(dot(row, state) - fading[j][i][k]) <= tolerance * sizeAt(j, i, k)))
        return false;
      state = A.map((row) => dot(row, state));
    }
    return true;
  });

/** The first order that follows, with a tolerance that is doubled for as long as none does. */
function smallest(fading: Responses, sizeAt: Size, dense: number): Fading & { tolerance: number } {
  const { rank, ofOrder } = hankelOf(fading, dense);
  const systems: Fading[] = [];
  for (let tolerance = TOLERANCE; tolerance < Infinity; tolerance *= 2)
    for (const order of range(rank + 1)) {
      systems[order] ??= startingRight(ofOrder(order), fading);
      if (follows(systems[order], fading, sizeAt, tolerance)) return { ...systems[order], tolerance };
    }
  throw new Error('a response has no value');
}

/** A state with a pole at exactly 1 for each independent rate. */
function withIntegrators({ A, B, C }: Fading, rates: number[][]): Fading {
  const svd = new SingularValueDecomposition(rates, { autoTranspose: true });
  const kept = range(svd.diagonal.filter((value) => value > 1e-6 * svd.diagonal[0]).length);
  return {
    A: [
      ...A.map((row) => [...row, ...kept.map(() => 0)]),
      ...kept.map((s) => [...A.map(() => 0), ...kept.map((t) => Number(s === t))]),
    ],
    B: [...B, ...kept.map((s) => svd.rightSingularVectors.getColumn(s))],
    C: C.map((row, j) => [...row, ...kept.map((s) => svd.diagonal[s] * svd.leftSingularVectors.get(j, s))]),
  };
}

/** What is left of each step response, beside its final value and its ramp, is realised. That keeps the steady gains. */
function ofSettling(impulses: Responses, rates: number[][], dense: number) {
  const steps = eachOf(impulses, (own, j, i) =>
    summed(own.map((value, k) => value - (k > 0 ? rates[j][i] : 0))),
  );
  const left = eachOf(steps, (step) => step.map((value) => step.at(-1)! - value));
  const sizes = eachOf(steps, (step) => Math.max(SMALLEST, peakOf(step)));
  const dead = eachOf(impulses, (own) => own.findIndex((value) => value !== 0));
  const sizeAt: Size = (j, i, k) => sizes[j][i] * (k < dead[j][i] ? WHILE_DEAD : 1);
  const { A, B, C, tolerance } = smallest(left, sizeAt, dense);
  const columns = rates[0].map((_, i) => B.map((row) => row[i]));
  const driving = A.map((row, s) => columns.map((column) => column[s] - dot(row, column)));
  return { ...withIntegrators({ A, B: driving, C }, rates), tolerance };
}

function ofGrowing(impulses: Responses, dense: number) {
  const { length } = impulses[0][0];
  const radius = (Math.max(1, growthOf(impulses)) ** 2 / FADING) ** (1 / length);
  const fading = eachOf(impulses, (own) => own.slice(1).map((value, k) => value / radius ** k));
  const sizes = eachOf(fading, peakOf).map((own) =>
    own.map((size) => FADED * (Math.max(size, SMALLEST * peakOf(own)) || 1)),
  );
  const { A, ...rest } = smallest(fading, (j, i) => sizes[j][i], dense);
  return { A: A.map((row) => row.map((value) => radius * value)), ...rest };
}

/**
 * From impulse responses that are scaled so that each output's largest is about 1. They end at their `rates`, which are 0
 * unless something integrates; without rates they never settle. No delay is longer than `dense` samples.
 */
export function realised(
  impulses: Responses,
  rates: number[][] | undefined,
  dense: number,
): System & { tolerance: number } {
  return {
    ...(rates ? ofSettling(impulses, rates, dense) : ofGrowing(impulses, dense)),
    D: eachOf(impulses, ([first]) => first),
  };
}
