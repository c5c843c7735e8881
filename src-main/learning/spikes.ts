// Readings that their neighbours contradict. In the terms of Fox (1972), a spike is an additive outlier: the plant
// goes on as if it had not happened, where after a true surprise it goes on from the new value.
import type { Process } from '../../shared/model.ts';
import type { Gp } from '../model/gp.ts';
import { noiseVariance } from '../model/kernel.ts';
import { memoryOf } from '../model/regressors.ts';
import { inverseFrom } from '../numerics/algebra.ts';
import { quantile, range } from '../numerics/vectors.ts';
import { placesOf, type Place, type Span } from './spans.ts';
import { dataAt } from './task.ts';
import { withGp } from './training.ts';

/** In predicted deviations: how far off a reading must be to be looked at, and to be a spike. */
const SUSPECT = 4;
export const STRAY = 5;
/** A spike is also at least this share of its channel's deviation; a smaller one bends nothing. */
const LEAST = 0.15;
/** Its neighbours are off by less than this share of it. */
const NEIGHBOURLY = 0.3;
const LONGEST_BURST = 2;
/** Samples are judged among so many of their neighbours in time. */
export const WINDOW = 400;

/** The reading at this place is set aside, and `value` stands in for it. */
export interface Spike extends Place {
  channel: number;
  value: number;
}

/** One output, and what is expected of it. */
export interface Sensor extends Pick<Process, 'terms' | 'kernel' | 'priorMean'> {
  channel: number;
  deviation: number;
  /**
   * The times of readings that must not be lost if they are true. One step over a cliff and back looks just like a
   * spike, so these are set aside only where the output's memory would have carried a true one into the next sample.
   */
  precious?: ReadonlySet<number>;
}

export function mend({ rows, k, channel, value }: Spike): void {
  rows[k] = rows[k].with(channel, value);
}

/** The spike, or the short burst of them, that begins at `place`. `gp` must not have learned it. */
export function spikeAt(sensor: Sensor, gp: Gp, place: Place, sdScale = 1): Spike[] {
  const { terms, channel, priorMean, deviation, precious } = sensor;
  const first = Math.max(0, place.k - 1 - memoryOf(terms));
  const raw = place.rows.slice(first, place.k + LONGEST_BURST + 1);
  const rows = [...raw];
  const judge = (offset: number, within = rows) => {
    const at = { rows: within, k: place.k - first + offset, time: place.time + offset };
    const { points, targets } = dataAt(terms, channel, [at]);
    const value = gp.means(points)(0, priorMean);
    const sd = sdScale * Math.sqrt(gp.variances(points)[0] + noiseVariance(gp.kernel));
    return { ...at, channel, value, sd, off: Math.abs(targets[0] - value) };
  };
  const burst: Spike[] = [];
  let size = Infinity;
  for (let n = 0; n < LONGEST_BURST && place.k + n + 1 < place.rows.length; n++) {
    const own = judge(n);
    if (!(own.off > Math.max(STRAY * own.sd, LEAST * deviation))) break;
    mend(own);
    size = Math.min(size, own.off);
    burst.push({ rows: place.rows, k: place.k + n, time: own.time, channel, value: own.value });
    if (Math.max(judge(-1).off, judge(n + 1).off) > NEIGHBOURLY * size) continue;
    const carried = judge(n + 1, raw).off > NEIGHBOURLY * size;
    return carried || !burst.some(({ time }) => precious?.has(time)) ? burst : [];
  }
  return [];
}

/** Each reading less its prediction from all others, in deviations (Rasmussen and Williams, eq. 5.12). */
function leftOutErrors({ terms, channel, kernel, priorMean }: Sensor, places: Place[]): number[] {
  return withGp(kernel, dataAt(terms, channel, places), (gp) => {
    const inverse = inverseFrom(gp.factor);
    return gp.weightsFor(priorMean).map((weight, i) => Math.abs(weight) / Math.sqrt(inverse.get(i, i)));
  });
}

function mendWindow(sensor: Sensor, places: Place[]): Spike[] {
  const { terms, channel, kernel } = sensor;
  const errors = leftOutErrors(sensor, places);
  // Spikes will have inflated the kernel's noise. The median does not see them.
  const scale = quantile(errors, 0.5) / 0.6745;
  const suspects = new Set(range(places.length).filter((i) => errors[i] > SUSPECT * scale));
  if (suspects.size === 0) return [];
  const trusted = places.filter((_, i) => !suspects.has(i) && !suspects.has(i - 1));
  if (trusted.length === 0) return [];
  return withGp(kernel, dataAt(terms, channel, trusted), (gp) =>
    [...suspects].flatMap((i) => {
      const burst = spikeAt(sensor, gp, places[i], scale);
      burst.forEach(mend);
      return burst;
    }),
  );
}

/** Finds the spikes, and mends the rows that hold them. */
export function mendSpikes(sensor: Sensor, spans: readonly Span[]): Spike[] {
  const places = placesOf(spans);
  const count = Math.ceil(places.length / WINDOW);
  const edge = (i: number) => Math.round((i * places.length) / count);
  return range(count).flatMap((i) => mendWindow(sensor, places.slice(edge(i), edge(i + 1))));
}
