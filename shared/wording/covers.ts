// What a model's data cover, in words.
import type { Extent } from '../formats/extent.ts';
import { exact, resolved } from './format.ts';

/** The extent of a channel's data, and of an input the range that it was given. */
export interface Covered {
  name: string;
  unit?: string;
  seen: Extent;
  range?: Extent;
}

/** Data that come within this share of a range's end have reached it. */
const NEAR = 0.05;

/** With digits enough to tell its ends apart. */
export const extentText = ({ min, max }: Extent, unit?: string, digits = 3): string =>
  `${resolved(min, (max - min) / 10, undefined, digits)} to ${resolved(max, (max - min) / 10, unit, digits)}`;

/** Such as "to 190 of 250 Nm". */
export function coverInWords({ unit, seen, range = seen }: Covered): string {
  const slack = NEAR * (range.max - range.min);
  const whole = `${exact(range.min)} to ${exact(range.max, unit)}`;
  const [low, high] = [seen.min, seen.max].map((end) => resolved(end, slack, undefined, 3));
  if (range === seen) return extentText(seen, unit);
  if (seen.min > range.min + slack) return `${low} to ${high} of ${whole}`;
  if (seen.max < range.max - slack) return `to ${high} of ${exact(range.max, unit)}`;
  return `all of ${whole}`;
}

/** Such as "torque to 190 of 250 Nm", one for each channel. */
export const coversInWords = (covered: Covered[]): string[] =>
  covered.map((own) => `${own.name} ${coverInWords(own)}`);
