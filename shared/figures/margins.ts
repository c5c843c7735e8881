// How near each output is to its limits.
import { excess, hasLimit } from '../rig/limits.ts';
import type { Campaign } from '../settings/campaign.ts';
import type { Sample } from '../formats/journal.ts';
import { steady } from '../wording/format.ts';
import { distanceToLimits } from '../wording/readings.ts';
import type { Figures } from './tally.ts';

/** A margin below this share of the gauge counts as close. */
const CLOSE = 0.05;

/** By output. Its gauge spans its limits and all that it has read. */
export function gaugesOf(
  { outputs }: Campaign,
  { highest, lowest }: Figures,
  reading?: Pick<Sample, 'outputs' | 'missing'>,
) {
  return outputs.map((output, j) => {
    const missing = reading?.missing?.includes(output.name) ?? false;
    const value = missing ? undefined : reading?.outputs[j];
    const known = [highest[j], lowest[j], output.min, output.max].filter((level) => level !== undefined);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const margin = value === undefined || !hasLimit(output) ? undefined : -excess(output, value);
    // As a share of the gauge, margins in different units can be compared.
    const room = margin === undefined ? Infinity : margin / (high - low || 1);
    const digitsOf = (level: number, like = level) =>
      steady(
        level,
        Math.max(-low, high),
        Math.min((high - low) / 10 || Infinity, distanceToLimits(like, output)),
      );
    const text = (level?: number) => (level === undefined ? '–' : digitsOf(level));
    const withUnit = (digits: string) => `${digits} ${output.unit ?? ''}`.trim();
    const inUnit = (level?: number) => withUnit(text(level));
    return {
      ...output,
      value,
      missing,
      room,
      text,
      inUnit,
      marginText:
        margin === undefined
          ? undefined
          : `${withUnit(digitsOf(Math.abs(margin), value))} ${margin < 0 ? 'beyond' : 'margin'}`,
      peak: output.max === undefined && output.min !== undefined ? lowest[j] : highest[j],
      tone: margin === undefined ? 'muted' : room < 0 ? 'alarm' : room < CLOSE ? 'warning' : 'safe',
      /** From 0 to 1. */
      place: (level: number) => (level - low) / (high - low || 1),
    };
  });
}

/** The output that is furthest beyond a limit, or else nearest to one. The first if none has any. */
export const nearestOf = (gauges: { room: number }[]): number =>
  gauges.reduce((best, { room }, j) => (room < gauges[best].room ? j : best), 0);
