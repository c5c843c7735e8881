// A channel's value, with the digits that its limits or its range call for.
import { tripLevels, type Limits } from '../rig/limits.ts';
import { resolved } from './format.ts';

interface Bounded extends Limits {
  unit?: string;
  trip?: number | Limits;
}

/** From the nearest limit or trip level that the value is not exactly on. */
export function distanceToLimits(value: number, channel: Bounded): number {
  const levels = [channel.min, channel.max, ...Object.values(tripLevels(channel))];
  return Math.min(...levels.map((level) => Math.abs(value - level) || Infinity));
}

/** With two digits of its distance from a limit, so that it never reads as the limit itself. */
export const readingText = (value: number, channel: Bounded, digits?: number): string =>
  resolved(value, distanceToLimits(value, channel) / 10, channel.unit, digits);

/** To a thousandth of the range, however far from zero that lies. */
export const inputText = (value: number, { min = -Infinity, max = Infinity, unit }: Bounded): string =>
  resolved(value, (max - min) / 1000, unit);
