// Whether a model has been fitted to some of the rows that it is to be judged by. It is told by the readings themselves,
// so a copy under another name, or a campaign's own export, is known too.
import { processOf, type Model } from '../../../shared/formats/model.ts';
import { clamp, range } from '../../numerics/vectors.ts';
import type { Stretch } from '../samples/spans.ts';

/** So many readings at the same distances, with so many different values among them, do not agree by chance. */
const FINE_RUN = 12;
const DISTINCT = 6;
/** A coarse sensor climbs through the same values whenever the rig repeats a move, so several moves must agree. */
const COARSE_CHANGES = 60;
/** A coarse sensor's value is looked for at no more places than this. */
const MOST_PLACES = 2000;

/** As many as a validation's traces have. */
const MOST_KEPT = 1500;

/** Readings in order, with their places. */
type Kept = { rows: number[]; measured: number[] };

/** Readings from all over a record, by which it can be known again. */
export function keptOf(readings: Float64Array): Kept {
  const read = range(readings.length).filter((row) => !Number.isNaN(readings[row]));
  const every = Math.ceil(read.length / MOST_KEPT);
  const rows = read.filter((_, k) => k % every === 0);
  return { rows, measured: rows.map((row) => readings[row]) };
}

/** The samples of output `j` that the model keeps. */
function remembered(model: Model, j: number): Kept {
  if (model.fit) {
    const { rows, measured } = model.fit.validation.outputs[j];
    return { rows: model.fit.resampled?.[j].samples ?? rows, measured };
  }
  const targets = processOf(model, j)?.targets ?? [];
  return { rows: targets.map((_, k) => k), measured: targets };
}

/** For each reading, the end of the run from it that must agree. Beyond the last reading if there is no such run. */
function runEnds(measured: number[], isFine: boolean): number[] {
  if (isFine) return measured.map((_, m) => m + FINE_RUN);
  const changes = measured.flatMap((value, m) => (m > 0 && value !== measured[m - 1] ? m : []));
  // A short record is known by most of its changes.
  const needed = clamp(Math.floor(changes.length / 2), FINE_RUN, COARSE_CHANGES);
  let next = 0;
  return measured.map((_, m) => {
    while (changes[next] <= m) next++;
    return (changes[next + needed - 1] ?? Infinity) + 1;
  });
}

/** Whether a run of what is kept comes again in `readings`, which have `stride` places for each of its own. */
function recurs({ rows, measured }: Kept, readings: number[] | Float64Array, stride = 1): boolean {
  const places = new Map(measured.map((value): [number, number[]] => [value, []]));
  readings.forEach((value, k) => {
    const own = places.get(value);
    if (own && own.length < MOST_PLACES) own.push(k);
  });
  const ends = runEnds(measured, places.size > 0.9 * measured.length);
  return measured.some((first, m) => {
    const fits = (k: number) => {
      for (let n = m; n < ends[m]; n++)
        if (readings[k + Math.round(stride * (rows[n] - rows[m]))] !== measured[n]) return false;
      return new Set(measured.slice(m, ends[m])).size >= DISTINCT;
    };
    return ends[m] <= measured.length && places.get(first)!.some(fits);
  });
}

/** Resampling gives other values from another first row, so the outputs are also compared as they were `logged`. */
export function wasFittedTo(
  model: Model,
  stretches: Stretch[],
  logged: (Float64Array | undefined)[],
  rowsPerSample: number,
): boolean {
  return model.outputs.some((_, j) => {
    const [kept, before, raw] = [remembered(model, j), model.fit?.resampled?.[j].logged, logged[j] ?? []];
    const samples = stretches.flatMap(({ rows }) => rows.map((row) => row[model.inputs.length + j]));
    return (
      recurs(kept, samples) ||
      [...new Set([1, rowsPerSample])].some((stride) => recurs(kept, raw, stride)) ||
      (before !== undefined && recurs(before, raw))
    );
  });
}
