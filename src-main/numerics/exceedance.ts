// The chance that a Gaussian vector leaves a box. Everything is in terms of that chance, never of its
// complement, so that 1e-9 is resolved as well as 0.1.
import { NumericalError } from './algebra.ts';
import { normalCdf, normalQuantile } from './normal.ts';
import { Random } from './random.ts';
import { cholesky, submatrix, type Square } from './small.ts';
import { deviation, mean, range, sum, type Numbers } from './vectors.ts';

/** A zero-mean Gaussian vector, and the bounds that it should keep. They may be infinite. */
export interface Box {
  covariance: Square;
  lower: Numbers;
  upper: Numbers;
}

/** Variables beyond the riskiest few enter by the union bound. */
const MOST_VARIABLES = 10;
const SHIFTS = 6;
const POINTS = 16;
const GENERATORS = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29].map((prime) => Math.sqrt(prime) % 1);
const OFFSETS = [31, 37, 41, 43, 47, 53, 59, 61, 67, 71].map((prime) => Math.sqrt(prime) % 1);

/** Each variable's own chance of leaving its bounds: 1 where that cannot be computed. */
export function marginalRisks({ covariance, lower, upper }: Box): number[] {
  return covariance.map((row, i) => {
    const sd = Math.sqrt(row[i]);
    const risk = normalCdf(lower[i] / sd) + normalCdf(-upper[i] / sd);
    return risk <= 1 ? risk : 1;
  });
}

/** Genz's integrand: the chance that all later variables keep their bounds, given the first one's value. */
function othersKeep(factor: Square, lower: Numbers, upper: Numbers, first: number, at: Numbers): number {
  const z = [first];
  let chance = 1;
  for (let i = 1; i < factor.length && chance > 1e-12; i++) {
    let shift = 0;
    for (let k = 0; k < i; k++) shift += factor[i][k] * z[k];
    const below = normalCdf((lower[i] - shift) / factor[i][i]);
    const within = Math.max(0, normalCdf((upper[i] - shift) / factor[i][i]) - below);
    chance *= within;
    if (i + 1 < factor.length) z.push(normalQuantile(below + at[i] * within));
  }
  return chance;
}

/** The chance that variable `order[0]` leaves its bounds while the others keep theirs, once a lattice shift. */
function firstToLeave(box: Box, order: number[]): number[] {
  const covariance = submatrix(box.covariance, order);
  // The samples of a hold coincide, which makes their covariance singular.
  covariance.forEach((row, i) => (row[i] *= 1 + 1e-6));
  const factor = cholesky(covariance);
  const [lower, upper] = [box.lower, box.upper].map((bounds) => order.map((i) => bounds[i]));
  const below = normalCdf(lower[0] / factor[0][0]);
  const risk = below + normalCdf(-upper[0] / factor[0][0]);
  return range(SHIFTS).map((shift) => {
    let total = 0;
    for (let point = 1; point <= POINTS; point++) {
      const at = order.map((_, i) =>
        Math.abs(2 * ((point * GENERATORS[i] + (shift + 1) * OFFSETS[i]) % 1) - 1),
      );
      const tail = at[0] * risk;
      const first = tail < below ? normalQuantile(tail) : -normalQuantile(tail - below);
      total += othersKeep(factor, lower, upper, first, at);
    }
    return (risk * total) / POINTS;
  });
}

/**
 * The chance that any variable leaves its bounds, rounded up by three standard errors and never outside
 * the worst marginal and the union bound. It is a sum over which variable, in order of risk, is the first to
 * leave; each term is a quasi-Monte Carlo integral scaled by a marginal, so the error is relative.
 */
export function exceedance(box: Box): number {
  const risks = marginalRisks(box);
  const union = Math.min(1, sum(risks));
  const order = range(risks.length).sort((a, b) => risks[b] - risks[a]);
  const worst = risks[order[0]];
  if (!(union > 1.01 * worst) || union < 1e-12) return union;
  const major = order.slice(0, MOST_VARIABLES).filter((i) => risks[i] > 0.002 * worst);
  const certain = worst + sum(order.slice(major.length).map((i) => risks[i]));
  try {
    const terms = major
      .slice(1)
      .map((variable, k) => firstToLeave(box, [variable, ...major.slice(0, k + 1)]));
    const estimates = range(SHIFTS).map((shift) => sum(terms.map((term) => term[shift])));
    const risk = certain + mean(estimates) + (3 * deviation(estimates)) / Math.sqrt(SHIFTS - 1);
    return risk >= 0 ? Math.min(union, risk) : 1;
  } catch (error) {
    if (error instanceof NumericalError) return 1;
    throw error;
  }
}

/** Standard normal numbers that every estimate shares, so that two boxes differ only by themselves. */
const normals: number[] = [];
const normalSource = new Random(0x3c);

/** The same chance by plain Monte Carlo, as in the paper. It cannot resolve much less than 10 / `draws`. */
export function sampledExceedance({ covariance, lower, upper }: Box, draws: number): number {
  const size = covariance.length;
  while (normals.length < draws * size) normals.push(normalSource.normal());
  const factor = cholesky(covariance.map((row, i) => Array.from(row).with(i, row[i] * (1 + 1e-6))));
  let left = 0;
  for (let at = 0; at < draws * size; at += size)
    for (let i = 0; i < size; i++) {
      let value = 0;
      for (let k = 0; k <= i; k++) value += factor[i][k] * normals[at + k];
      if (value >= lower[i] && value <= upper[i]) continue;
      left++;
      break;
    }
  return left / draws;
}
