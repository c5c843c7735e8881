// How readings differ from a model's free run: by an offset, a gain, a delay, or a slower or quicker answer.
import type { Differences } from '../../../shared/formats/validation.ts';
import { solveRidge, together, type Gram } from '../../numerics/least-squares.ts';
import { deviation, lagged, lowest, range, rms, sum } from '../../numerics/vectors.ts';

/** A difference is named if it divides the mean square error, with the bearable one added, by this much. */
const WORTH = 1.5;
/** Each block is judged by a fit to the others, so that one odd stretch passes for no difference. */
const BLOCKS = 5;
const ROWS = { fewest: 30, most: 4000 };
/** Less is not worth a word: of the gain, of the free run's deviation, and in samples. */
const LEAST = { gain: 0.02, offset: 0.01, lag: 0.25 };
/** A gain or a timing is named only of readings that follow the free run: no more than this share of their deviation is left. */
const FOLLOWS = 0.5;
/** In samples, and none over an eighth of the run. */
const DELAYS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40];
const TIME_CONSTANTS = [0.5, 1, 2, 3, 5, 8, 12, 20, 30, 50, 80, 130];
/** The columns of a fit. The last is the error to be explained. */
const [OFFSET, GAIN, LAG, ERROR] = range(4);

export interface Comparison {
  /** Each an unbroken run. */
  pieces: { measured: number[]; predicted: number[] }[];
  /** A free run starts from readings, and for so many samples shares their differences. */
  settling: number;
  /** An error that does not matter. */
  bearable: number;
  /** The level at which an offset is read, and from which a gain counts. It is asked for only if needed. */
  pivot: () => number;
}

interface Piece {
  measured: number[];
  predicted: number[];
  smooth: number[];
  /** The first row that counts. */
  first: number;
}

/**
 * By block, for the free run moved by `delay`. Another time constant makes of a response a mix of itself and a smoothed
 * copy, so that too is linear.
 */
function gramsOf(pieces: Piece[], at: number, delay: number) {
  const size = sum(pieces.map(({ measured, first }) => measured.length - first));
  const stride = Math.ceil(size / ROWS.most);
  const grams = range(BLOCKS).map((): Gram => range(ERROR + 1).map((i) => new Float64Array(i + 1)));
  let before = 0;
  for (const { measured, predicted, smooth, first } of pieces) {
    for (let k = first; k < measured.length; k += stride) {
      const from = Math.min(measured.length - 1, Math.max(0, k - delay));
      const row = [1, predicted[from] - at, smooth[from] - predicted[from], measured[k] - predicted[from]];
      const gram = grams[Math.floor((BLOCKS * (before + k - first)) / size)];
      for (let i = 0; i <= ERROR; i++) for (let j = 0; j <= i; j++) gram[i][j] += row[i] * row[j];
    }
    before += measured.length - first;
  }
  return grams;
}

/** By column, with 0 for those that are not `used`. */
function weightsOf(gram: Gram, used: number[]): number[] {
  const kept = [...used, ERROR];
  const own = kept.map((i, n) => Float64Array.from(kept.slice(0, n + 1), (j) => gram[i][j]));
  const found = used.length > 0 ? solveRidge(own, Number.MIN_VALUE ** 0.5) : [];
  return range(ERROR).map((column) => found[used.indexOf(column)] ?? 0);
}

function squaresLeft(gram: Gram, weights: number[]): number {
  const w = [...weights, -1];
  return Math.max(
    0,
    sum(gram.flatMap((row, i) => [...row].map((g, j) => (i === j ? 1 : 2) * g * w[i] * w[j]))),
  );
}

/** Nothing if the run is too short to tell, or has diverged. */
export function differencesOf({ pieces, settling, bearable, pivot }: Comparison): Differences | undefined {
  const [measured, predicted] = [pieces.flatMap((p) => p.measured), pieces.flatMap((p) => p.predicted)];
  const error = rms(measured.map((value, k) => value - predicted[k]));
  if (measured.length < ROWS.fewest || !Number.isFinite(error)) return undefined;
  if (error ** 2 <= (WORTH - 1) * bearable ** 2) return { left: error };

  const [at, swing] = [pivot(), deviation(predicted)];
  const mostLeft = Math.max(FOLLOWS * deviation(measured), WORTH * bearable);
  const short = (samples: number) => samples <= measured.length / 8;
  const delays = [0, ...DELAYS.filter(short).flatMap((delay) => [delay, -delay])];
  const fits = [0, ...TIME_CONSTANTS.filter(short)].flatMap((timeConstant) => {
    const own = pieces.map((piece) => ({
      ...piece,
      smooth: lagged(piece.predicted, timeConstant / (1 + timeConstant)),
      first: Math.min(settling, Math.floor(piece.measured.length / 3)),
    }));
    return delays.flatMap((delay) => {
      const blocks = gramsOf(own, at, delay);
      const whole = together(blocks);
      return [[], [OFFSET], [GAIN], [OFFSET, GAIN]].map((level) => {
        const used = timeConstant > 0 ? [...level, LAG] : level;
        const weights = weightsOf(whole, used);
        const count = whole[OFFSET][OFFSET];
        const gain = 1 + weights[GAIN];
        const named = {
          ...(used.includes(OFFSET) && { offset: weights[OFFSET] }),
          ...(used.includes(GAIN) && { gain }),
          ...(delay !== 0 && { delay }),
          ...(used.includes(LAG) && { lag: (timeConstant * weights[LAG]) / gain }),
        };
        return { named, used, blocks, count, left: Math.sqrt(squaresLeft(whole, weights) / count) };
      });
    });
  });
  const clear = fits.filter(({ named: { offset, gain, delay, lag }, left }) => {
    const shaped = [gain, delay, lag].some((value) => value !== undefined);
    return (
      Math.abs(offset ?? Infinity) >= LEAST.offset * swing &&
      Math.abs((gain ?? Infinity) - 1) >= LEAST.gain &&
      (lag === undefined || (Math.abs(lag) >= LEAST.lag && short(Math.abs(lag) / 2))) &&
      (!shaped || (swing > bearable && left <= mostLeft))
    );
  });
  const kinds = new Map<string, (typeof fits)[number]>();
  for (const fit of clear) {
    const kind = Object.keys(fit.named).join();
    if (fit.left < (kinds.get(kind)?.left ?? Infinity)) kinds.set(kind, fit);
  }
  const { named, left } = lowest([...kinds.values()], ({ named, used, blocks, count }) => {
    const unseen = blocks.map((block, b) =>
      squaresLeft(block, weightsOf(together(blocks.toSpliced(b, 1)), used)),
    );
    return (sum(unseen) / count + bearable ** 2) * WORTH ** Object.keys(named).length;
  });
  return Object.keys(named).length > 0 ? { ...named, at, left } : { left: error };
}
