// What a model says of its rig.
import type { Grid } from '../figures/map-nodes.ts';
import { quantity } from '../wording/format.ts';
import type { Channel, Model } from '../formats/model.ts';
import { nearestLevel } from '../rig/space.ts';

/** How one output answers a small step of one input. */
export interface Answer {
  /** The output integrates, so all of this is said of its rate: its change in a second, or in a sample without a period. */
  ofRate?: true;
  /** In the output's unit for one of the input's, once it has settled. No number if the envelope allows no step. */
  gain: number;
  /** Of an input with levels: the one that the step leads to. */
  toLevel?: number;
  /** In samples. Null if the input has no effect; `settling` also if the output does not come to rest. */
  deadTime: number | null;
  settling: number | null;
  /** For a step of one unit: a value a sample, from the step on. */
  step: number[];
  /** At frequencies in cycles a sample: the gain, and the phase in degrees. */
  frequencies: { at: number; gain: number; phase: number }[];
}

export interface Description {
  /** By input. */
  at: number[];
  /** By output: where it rests there. */
  rest: number[];
  /** By output: how fast one that integrates moves there, from its `rest`. Null for any other. */
  rates: (number | null)[];
  /** By output: whether the point is one that the model does not know. */
  unexplored: boolean[];
  /** By output, then by input. */
  answers: Answer[][];
  warnings: string[];
}

/** One output at rest, over two inputs. */
export interface SteadyMap extends Grid {
  /** A row for each of `ys`. */
  values: number[][];
  /** How far the output is beyond its limits, if it has any. */
  excess?: number[][];
  /** From 1 on, the place is unexplored. */
  strangeness: number[][];
}

/** Where a model is described unless a point is chosen. */
export const usualPoint = (inputs: Model['inputs']): number[] =>
  inputs.map(({ safe, levels, min = 0, max = 0 }) => safe ?? nearestLevel({ levels }, (min + max) / 2));

/** The channel that an integrator's answers are about. */
export const rateOf = ({ name, unit }: Channel, samplePeriodMs?: number): Channel => ({
  name: `rate of ${name}`,
  unit: `${unit?.includes('/') ? `(${unit})` : unit || '1'}/${samplePeriodMs ? 's' : 'sample'}`,
});

export const integratorInWords = (
  output: Channel,
  level: number,
  rate: number,
  samplePeriodMs?: number,
): string =>
  `${output.name} is an integrator: at ${quantity(level, output.unit, 3)} it moves by ${quantity(rate, rateOf(output, samplePeriodMs).unit, 3)}`;

export const gainUnit = (output: Channel, input: Channel): string | undefined =>
  input.unit ? `${output.unit ?? ''} per ${input.unit}`.trim() : output.unit;

function timeText(samples: number, samplePeriodMs?: number): string {
  if (!samplePeriodMs) return `${samples} samples`;
  const ms = samples * samplePeriodMs;
  return ms < 1000 ? quantity(ms, 'ms') : quantity(ms / 1000, 's');
}

/** The gain, the dead time and the settling time. An integrator has a rate in place of a gain. */
export function answerInWords(
  { ofRate, gain, toLevel, deadTime, settling }: Answer,
  output: Channel,
  input: Channel,
  samplePeriodMs?: number,
): [string, string, string] {
  if (deadTime === null) return [Number.isFinite(gain) ? 'no effect' : 'no step is allowed here', '–', '–'];
  const way = toLevel === undefined ? '' : ` (to level ${toLevel})`;
  const size = quantity(gain, gainUnit(ofRate ? rateOf(output, samplePeriodMs) : output, input), 3);
  return [
    `${ofRate ? 'rate ' : ''}${size}${way}`,
    timeText(deadTime, samplePeriodMs),
    settling === null
      ? 'does not settle'
      : timeText(settling, samplePeriodMs) + (ofRate ? ' (the rate)' : ''),
  ];
}
