// The standard normal distribution, with full relative accuracy in the lower tail.

const density = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/** Mills' ratio Φ(−x) / φ(x) for x ≥ 0: by its series near zero, by its continued fraction beyond. */
function exactMillsRatio(x: number): number {
  if (x < 2) {
    let total = 0;
    for (let k = 1, term = x; k < 120; k += 2, term *= (x * x) / k) total += term;
    return 0.5 / density(x) - total;
  }
  let fraction = 0;
  for (let k = 300; k > 0; k--) fraction = k / (x + fraction);
  return 1 / (x + fraction);
}

const KNOTS_PER_UNIT = 16;
const REACH = 39;
const knots = Float64Array.from({ length: KNOTS_PER_UNIT * REACH + 1 }, (_, i) =>
  exactMillsRatio(i / KNOTS_PER_UNIT),
);

/** Taylor's series from the nearest knot; the ratio obeys R′ = x·R − 1, which gives its coefficients. */
function millsRatio(x: number): number {
  const index = Math.round(x * KNOTS_PER_UNIT);
  const knot = index / KNOTS_PER_UNIT;
  const h = x - knot;
  let previous = knots[index];
  let current = (knot * previous - 1) * h;
  let total = previous + current;
  for (let k = 2; k < 8; k++) {
    const next = ((knot * current + previous * h) * h) / k;
    previous = current;
    current = next;
    total += next;
  }
  return total;
}

export function normalCdf(x: number): number {
  const distance = Math.abs(x);
  const tail = distance >= REACH ? 0 : density(distance) * millsRatio(distance);
  return x < 0 ? tail : 1 - tail;
}

export function normalQuantile(p: number): number {
  const tail = Math.max(1e-300, Math.min(p, 1 - p));
  // Abramowitz and Stegun 26.2.22 is good to 3e-3; a step of Halley's method cubes that.
  const t = Math.sqrt(-2 * Math.log(tail));
  const x = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
  const step = (normalCdf(x) - tail) / density(x);
  const lower = x - step / (1 + (x * step) / 2);
  return p < 0.5 ? lower : -lower;
}
