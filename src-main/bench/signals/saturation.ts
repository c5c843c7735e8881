// A sensor at the end of its range says only that the true value is there, or beyond.
import type { Scaling } from '../../../shared/settings/bench/link.ts';
import { tripLevels, type Limits } from '../../../shared/rig/limits.ts';
import { exact } from '../../../shared/wording/format.ts';
import { readingText } from '../../../shared/wording/readings.ts';
import type { Sensed } from '../channels.ts';

type End = keyof Limits;

const OPPOSITE = { min: 'max', max: 'min' } as const;

/** Describes a saturated reading if a limit or a trip level lies beyond it, or may. `ends` are the signal's, before scaling. */
export function hiddenBound(
  output: Sensed,
  value: number,
  ends: End[],
  { scale }: Scaling,
): string | undefined {
  const bounds = [
    ['limit', output],
    ['trip level', tripLevels(output)],
  ] as const;
  for (const end of ends.map((one) => (scale < 0 ? OPPOSITE[one] : one)))
    for (const [what, { [end]: level }] of bounds)
      if (level !== undefined && (end === 'max' ? value <= level : value >= level))
        return `${readingText(value, output, 5)} at its sensor's limit (that can hide a violation of its ${what} of ${exact(level, output.unit)})`;
  return output.needed
    ? `${readingText(value, output, 5)} at its sensor's limit (that can hide a violation of what is computed from it)`
    : undefined;
}
