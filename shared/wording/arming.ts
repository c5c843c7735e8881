// What a run will do with each channel, as the operator is told before arming.
import { manualPace } from '../api/commissioning.ts';
import { tripLevels } from '../rig/limits.ts';
import {
  type Disturbance,
  type Input,
  type Monitor,
  type Output,
  type Campaign,
} from '../settings/campaign.ts';
import { exact, quantity } from './format.ts';
import { limitsText } from './words.ts';
import { usesWaysOut } from '../settings/methods.ts';

const stepsText = ({ maxStep = Infinity, unit }: Input): string =>
  maxStep < Infinity ? `steps up to ${exact(maxStep, unit)}` : 'steps of any size';

function levelsText({ levels = [], min, max, unit }: Input): string {
  const own = levels.filter((level) => level >= min && level <= max).sort((a, b) => a - b);
  return `${own.length > 1 ? 'the levels' : 'the level'} ${own.map((level) => exact(level)).join(', ')} ${unit ?? ''}`.trim();
}

export const holdText = ({ minHoldMs = 0 }: Input): string =>
  `held for at least ${minHoldMs < 1000 ? exact(minHoldMs, 'ms') : exact(minHoldMs / 1000, 's')}`;

export const movesText = (input: Input): string =>
  [
    input.levels ? `only ${levelsText(input)}` : limitsText(input),
    ...(input.levels && (input.maxStep ?? Infinity) === Infinity ? [] : [stepsText(input)]),
    ...(input.minHoldMs ? [`each ${holdText(input)}`] : []),
  ].join(', ');

export const inputPlanText = (input: Input): string =>
  `${input.levels ? 'Take' : 'Move from'} ${movesText(input)}; rest at ${exact(input.safe)}`;

export const manualPlanText = (input: Input): string =>
  [
    input.levels
      ? `Follow you to ${levelsText(input)}`
      : `Follow you by at most ${quantity(manualPace(input), input.unit)} a sample`,
    ...(input.minHoldMs ? [`each value ${holdText(input)}`] : []),
    `starting at ${exact(input.safe)}`,
  ].join(', ');

/** Where sections may end. */
export const endingsText = (campaign: Campaign): string =>
  usesWaysOut(campaign)
    ? 'The inputs may pass through points that are safe only for a while. If a plan is late, or you pause or stop, a checked way out leads on to a point that can be held.'
    : 'A section ends only at a point that can be held.';

export const hintText = (path: string): string =>
  `${path}, as a hint. Only this unit’s own readings say what is safe.`;

export const tripTexts = (channel: Output | Monitor): string[] =>
  Object.entries(tripLevels(channel)).map(
    ([end, level]) => `trips ${end === 'max' ? 'above' : 'below'} ${exact(level, channel.unit)}`,
  );

export const outputPlanText = (output: Output): string =>
  [
    `${output.formula ? `Compute as ${output.formula}, and watch` : 'Watch'}: ${limitsText(output)}`,
    ...Object.values(tripLevels(output)).map((level) => `trips at ${exact(level, output.unit)}`),
  ].join(', ');

export const disturbancePlanText = (disturbance: Disturbance): string =>
  `Measure, and never set; expect ${limitsText(disturbance)}`;

export const monitorPlanText = (monitor: Monitor): string =>
  [monitor.formula ? `Log ${monitor.formula}` : 'Log', ...tripTexts(monitor)].join('; ');

const CURVE = /\bcurve\s*\(([^[\]]+?),\s*\[([^\]]*)\]\s*,\s*\[([^\]]*)\]\s*\)/g;

/** Such as "torque is at most the curve over speed (110 at 1000, 270 at 2000)". */
export const conditionText = (condition: string): string =>
  condition
    .replace(/\s*<=\s*/, ' is at most ')
    .replace(/\s*>=\s*/, ' is at least ')
    .replace(CURVE, (_, over: string, xs: string, ys: string) => {
      const points = xs.split(',').map((x, n) => `${ys.split(',')[n]?.trim()} at ${x.trim()}`);
      return `the curve over ${over.trim()} (${points.join(', ')})`;
    });
