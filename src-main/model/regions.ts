// Where a model's data lie. A model with long length scales or a linear term is sure of much that it has never seen, so
// this goes by the data alone, and serves any kind of model that can show some rows of them.
import type { Extent } from '../../shared/formats/extent.ts';
import { processOf, type Model, type Process, type Term } from '../../shared/formats/model.ts';
import { outputPlace, type Row } from '../../shared/rig/channels.ts';
import { nearestLevel } from '../../shared/rig/space.ts';
import type { Covered } from '../../shared/wording/covers.ts';
import { extentOf, range } from '../numerics/vectors.ts';
import { isTime, type Point } from './regressors.ts';

/** How far beyond its data a model is still trusted, as a share of their extent. */
const MARGIN = 0.1;
/** The sides of the polygon that is drawn round the data of two channels. */
const SIDES = 16;

/** Some of the samples that an output was learned from, as the values of its terms. */
export interface Evidence {
  terms: Term[];
  points: Point[];
}

/** What finding the regions needs of a model. */
export type Evidenced = Pick<Model, 'inputs'> & {
  fit?: { outputs: { seen: Extent }[] };
  processes: (Evidence & {
    output: number;
    indicator?: Process['indicator'];
    integrates?: boolean;
    targets: number[];
  })[];
};

/** A channel, some samples ago. */
export interface Reading {
  channel: number;
  lag: number;
}

/** A side of a region. The weighted sum of two readings, less `offset`, is 0 on it and 1 a margin beyond it. */
export interface Face {
  readings: [Reading, Reading];
  weights: [number, number];
  offset: number;
}

const isLevel = ({ minus }: Term) => minus === undefined;

/** A channel's values among the points, and an output's targets. */
const valuesOf = ({ inputs, processes }: Evidenced, channel: number): number[] =>
  processes.flatMap((process) => [
    ...process.terms.flatMap((term, f) =>
      term.channel === channel && isLevel(term) ? process.points.map((point) => point[f]) : [],
    ),
    ...(process.output === channel - inputs.length && !process.indicator ? process.targets : []),
  ]);

/** The extent of a channel's data. Of an input that no term reads, a model may have only the range, or not even that. */
export function seenOf(model: Evidenced, channel: number): Extent | undefined {
  const { inputs, fit } = model;
  const { min, max, seen } = inputs[channel] ?? { seen: fit?.outputs[channel - inputs.length].seen };
  if (seen) return seen;
  const values = valuesOf(model, channel);
  if (values.length > 0) return extentOf(values);
  return min !== undefined && max !== undefined ? { min, max } : undefined;
}

/** Of that extent, and 0 if there is none. */
export function widthOf(model: Evidenced, channel: number): number {
  const { min = 0, max = 0 } = seenOf(model, channel) ?? {};
  return max - min;
}

/** The inputs, without the levels that the data lack: those between two others would pass for covered. */
export const triedInputs = (model: Evidenced): Model['inputs'] =>
  model.inputs.map((input, i) => {
    const met = new Set(input.levels && valuesOf(model, i).map((value) => nearestLevel(input, value)));
    return met.size > 0 ? { ...input, levels: [...met] } : input;
  });

/** For each channel of which it is known. */
export const coveredBy = (model: Model): Covered[] =>
  [...model.inputs, ...model.outputs].flatMap(({ name, unit, min, max }, channel) => {
    const seen = seenOf(model, channel);
    const isRanged = channel < outputPlace(model) && min !== undefined && max !== undefined;
    return seen ? { name, unit, seen, range: isRanged ? { min, max } : undefined } : [];
  });

/** What never moved may differ by rounding. */
export const marginOf = ({ min, max }: Extent) =>
  Math.max(MARGIN * (max - min), 1e-6 * Math.abs(max)) || 1e-12;

/** The two faces between which a reading lies, or its difference from `minus`. */
function bounds(reading: Reading, extent: Extent, minus?: Reading): Face[] {
  const margin = marginOf(extent);
  return [1, -1].map((sign) => ({
    readings: [reading, minus ?? reading],
    weights: [sign / margin, minus ? -sign / margin : 0],
    offset: (sign > 0 ? extent.max : -extent.min) / margin,
  }));
}

/** The slanted sides of the polygon round two readings' data. Every output that has both among its terms adds to those. */
function polygon(evidence: Evidence[], readings: [Reading, Reading], extents: Extent[]): Face[] {
  const pairs = evidence.flatMap(({ terms, points }) => {
    const [f, g] = readings.map(({ channel, lag }) =>
      terms.findIndex((term) => isLevel(term) && term.channel === channel && term.lag === lag),
    );
    return f < 0 || g < 0 ? [] : points.map((point) => [point[f], point[g]]);
  });
  const slanted = range(SIDES).filter((side) => side % (SIDES / 4) !== 0);
  return slanted.map((side) => {
    const angle = (2 * Math.PI * side) / SIDES;
    const [a, b] = [Math.cos(angle), Math.sin(angle)].map((part, n) => part / marginOf(extents[n]));
    return { readings, weights: [a, b], offset: extentOf(pairs.map(([x, y]) => a * x + b * y)).max };
  });
}

/**
 * The region of one output's data: the present value of every input, each of its terms, and any two of its channels
 * together. A slow rig may have met an input and a state, and yet never both at once.
 */
export function facesOf(model: Evidenced, { terms, points }: Evidence): Face[] {
  const seen = new Map<number, Extent | undefined>();
  for (const channel of [...model.inputs.keys(), ...terms.map((term) => term.channel)])
    if (!seen.has(channel)) seen.set(channel, seenOf(model, channel));
  const levels = terms.filter(isLevel).map(({ channel, lag }): Reading => ({ channel, lag }));
  const present = model.inputs.map((_, channel): Reading => ({ channel, lag: 0 }));
  const ofLevels = [...present, ...levels.filter(({ lag }) => lag > 0)].flatMap((reading) => {
    const extent = seen.get(reading.channel);
    return extent ? bounds(reading, extent) : [];
  });
  const ofSteps = terms.flatMap((term, f) => {
    const { channel, lag, minus } = term;
    if (minus === undefined || isTime(term)) return [];
    return bounds({ channel, lag }, extentOf(points.map((point) => point[f])), { channel, lag: minus });
  });
  // An integrator's rate is the same at every level.
  const integrates = ({ channel }: Reading) => processOf(model, channel - outputPlace(model))?.integrates;
  const newest = levels.filter(
    (one) => !integrates(one) && !levels.some(({ channel, lag }) => channel === one.channel && lag < one.lag),
  );
  const ofPairs = newest.flatMap((one, n) =>
    newest
      .slice(0, n)
      .flatMap((other) =>
        polygon(model.processes, [one, other], [seen.get(one.channel)!, seen.get(other.channel)!]),
      ),
  );
  return [...ofLevels, ...ofSteps, ...ofPairs];
}

/** By how many margins sample `k` lies outside the faces; NaN if it has no value. Before the first row, all rested there. */
export function distanceFrom(faces: readonly Face[], rows: readonly Row[], k: number): number {
  const valueOf = ({ channel, lag }: Reading) => rows[Math.max(0, k - lag)][channel];
  let distance = 0;
  for (const { readings, weights, offset } of faces)
    distance = Math.max(
      distance,
      weights[0] * valueOf(readings[0]) + weights[1] * valueOf(readings[1]) - offset,
    );
  return distance;
}
