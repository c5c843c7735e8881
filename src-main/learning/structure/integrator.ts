// Whether the inputs set an output's rate, and not its level. Three nested regressions of its change are compared by
// BIC, as in a test for a unit root: on steps alone, on the inputs' levels too, and on its own level too.
import { gramOf, solveRidge, type Gram } from '../../numerics/least-squares.ts';
import { cholesky, solveWith } from '../../numerics/small.ts';
import { dot, lowest, mean, range, sum } from '../../numerics/vectors.ts';
import { excerpt, placesOf, type Place, type Span } from '../samples/spans.ts';
import type { Task } from '../samples/task.ts';
import { type Lags } from './dependence.ts';

const MOST_SAMPLES = 3000;
/** How many of the output's earlier changes, and of each input's, the regressions read. */
const STEPS = 3;
/** Noise on the readings makes the errors of a change correlated. These pairs of poles are tried to undo that. */
const FILTERS = [0, 0.6, 0.9, 0.98].flatMap((first) =>
  [0, 0.6, 0.85].flatMap((second) => (second <= first ? [[first, second]] : [])),
);
/** Where an input's effect may bend, in its deviations from its mean. Each list is tried. */
const KNOTS = [[], [-0.5, 0.5], [-1.5, -0.8, -0.4, -0.15, 0.15, 0.4, 0.8, 1.5]];
const SAMPLES_A_COLUMN = 3;
/** Relative to the change's variance: what a fit cannot get below, so that exact data has a criterion too. */
const FLOOR = 1e-8;
/** In BIC: what shows that the inputs' levels drive the change. */
const DRIVEN = 20;
/** A regression whose changes last this many times longer than a larger one's rebuilds the level that it lacks from steps. */
const LASTING = 5;
/**
 * A bend that the regressions miss passes for a weak pull. So a pull needs this much BIC for each sample of its time
 * constant, which must also be within so many times the record's length.
 */
const PULL = { evidence: 0.1, records: 3 };
/** An output follows its latest inputs if they explain this share of its level. Backlash can hide the pull of such a one. */
export const FOLLOWING = 0.8;

interface Columns {
  /** The output's earlier changes come first. */
  steps: number[];
  drives: number[];
  level: number;
  change: number;
}

interface Regression {
  criterion: number;
  /** The share of a change that is not handed on to later ones. */
  fading: number;
  /** The slope on its last column. */
  last: number;
}

interface Comparison extends Record<'steps' | 'driven' | 'pulled', Regression> {
  /** The share of the level's variance that the other columns explain. */
  levelExplained: number;
}

/**
 * With a column for a rate that depends on the level: the level times the rate that the inputs' own columns, the first
 * `count` drives, give. Unlike a pull, it vanishes where the rig stands still.
 */
function withLevelledRate(columns: Columns[], count: number): Columns[] {
  const given = columns.map(({ drives }) => [...drives.slice(0, count), 1]);
  const gram = gramOf(count + 1, [], (add) => columns.forEach(({ change }, i) => add([...given[i], change])));
  const slopes = solveRidge(gram, FLOOR);
  return columns.map((one, i) => ({ ...one, drives: [...one.drives, one.level * dot(slopes, given[i])] }));
}

/** What a straight line through the inputs' values lacks: a corner at each knot, and the product of any two. */
const bendsOf = (values: number[], knots: number[]): number[] =>
  (knots.length > 0 ? values : []).flatMap((value, i) => [
    ...knots.map((knot) => Math.abs(value - knot)),
    ...values.slice(0, i).map((other) => value * other),
  ]);

/** `values` has a list for each sample, newest first. */
const stepOf = (values: number[][], back: number): number[] =>
  values[back].map((value, i) => value - values[back + 1][i]);

function columnsAt(task: Task, lags: Lags, places: Place[], knots: number[]): Columns[] {
  const { channel, deviations, inputCount, heldFor = 1 } = task;
  const inputs = range(inputCount).filter((i) => deviations[i] > 0);
  const centres = deviations.map((_, c) => mean(places.map(({ rows, k }) => rows[k][c])));
  const columns = places.map(({ rows, k }, place) => {
    const read = (c: number, lag: number) => (rows[Math.max(0, k - lag)][c] - centres[c]) / deviations[c];
    const output = (back: number) => read(channel, back * heldFor);
    const given = range(STEPS + 1).map((back) =>
      inputs.map((i) => mean(range(heldFor).map((n) => read(i, (lags[i][0] ?? 0) + back * heldFor + n)))),
    );
    const bends = given.slice(0, 2).map((values) => bendsOf(values, knots));
    return {
      steps: [
        ...range(STEPS).map((back) => output(back + 1) - output(back + 2)),
        ...range(STEPS).flatMap((back) => stepOf(given, back)),
        ...stepOf(bends, 0),
        1,
        // What the filters would have held before the first sample.
        ...range(2).map((first) => Number(place === first)),
      ],
      drives: [...given[0], ...bends[0]],
      level: output(1),
      change: output(0) - output(1),
    };
  });
  return knots.length > 0 ? withLevelledRate(columns, inputs.length) : columns;
}

/** Of the rows behind both poles. `follows` says of each row whether it comes straight after the one before. */
function filteredGram(rows: number[][], follows: boolean[], [first, second]: number[]): Gram {
  const [once, twice] = range(2).map(() => new Float64Array(rows[0].length));
  return gramOf(rows[0].length - 1, [], (add) =>
    rows.forEach((row, i) => {
      const kept = Number(follows[i]);
      for (let f = 0; f < row.length; f++) {
        once[f] = row[f] + kept * first * once[f];
        twice[f] = once[f] + kept * second * twice[f];
      }
      add(twice);
    }),
  );
}

/** Of `n` rows, whose first `stepCount` columns are the steps. */
function compare(sums: Gram, n: number, stepCount: number): Comparison {
  const size = sums.length - 1;
  const scales = sums.map((row, f) => Math.sqrt(row[f]) || 1);
  const gram = sums.map((row, f) => row.map((value, g) => value / (scales[f] * scales[g])));
  const factor = cholesky(gram, FLOOR);
  const onFirst = (count: number): Regression => {
    const left = factor[size].slice(count);
    const slopes = solveWith(factor.slice(0, count), gram[size].slice(0, count)).map(
      (slope, f) => (slope * scales[size]) / scales[f],
    );
    return {
      criterion: n * Math.log(dot(left, left) * scales[size] ** 2) + count * Math.log(n),
      fading: 1 - sum(slopes.slice(0, STEPS)),
      last: slopes[count - 1],
    };
  };
  return {
    steps: onFirst(stepCount),
    driven: onFirst(size - 1),
    pulled: onFirst(size),
    levelExplained: 1 - factor[size - 1][size - 1] ** 2,
  };
}

/** By how much BIC the best of the `larger` regressions wins over all `smaller` ones that are not it in disguise. */
function evidenceOver(smaller: Regression[], larger: Regression[]): number {
  const best = Math.min(...larger.map(({ criterion }) => criterion));
  const fading = Math.max(...larger.flatMap((one) => (one.criterion < best + DRIVEN / 2 ? one.fading : [])));
  const rivals = smaller.filter((one) => LASTING * one.fading >= fading);
  return Math.min(...rivals.map(({ criterion }) => criterion)) - best;
}

/**
 * A lag whose pull the samples do not show yet is taken for an integrator. That is the safe mistake, since nothing then
 * counts on the rig to come back by itself. For the same reason, one that `task` has as an integrator stays one until
 * a pull shows. `lags` give the inputs' dead times.
 */
export function isIntegrator(task: Task, spans: readonly Span[], lags: Lags): boolean {
  const { heldFor = 1 } = task;
  const places = placesOf(excerpt(spans, MOST_SAMPLES));
  const follows = places.map(
    ({ rows, k }, i) => rows === places[i - 1]?.rows && k - places[i - 1].k <= 2 * heldFor,
  );
  const comparisons: Comparison[] = [];
  for (const knots of KNOTS) {
    const columns = columnsAt(task, lags, places, knots);
    const rows = columns.map(({ steps, drives, level, change }) => [...steps, ...drives, level, change]);
    if (rows.length === 0 || rows.length < SAMPLES_A_COLUMN * rows[0].length) break;
    for (const poles of FILTERS)
      comparisons.push(compare(filteredGram(rows, follows, poles), rows.length, columns[0].steps.length));
    const [plainest] = comparisons;
    if (!task.integrates && plainest.levelExplained > FOLLOWING) return false;
  }
  if (comparisons.length === 0) return Boolean(task.integrates);
  const [steps, driven, pulled] = (['steps', 'driven', 'pulled'] as const).map((key) =>
    comparisons.map((one) => one[key]),
  );
  const { fading, last } = lowest(pulled, ({ criterion }) => criterion);
  const timeConstant = last < 0 ? Math.max(0, fading) / -last : Infinity;
  const records = (timeConstant * heldFor) / task.duration;
  if (evidenceOver(driven, pulled) > PULL.evidence * timeConstant && records < PULL.records) return false;
  if (task.integrates) return true;
  // A pull that is quick, though not shown, makes a weak drive more likely to be that of a lag.
  return evidenceOver(steps, driven) > DRIVEN * (1 + PULL.records / records);
}
