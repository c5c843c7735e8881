// The messages about a recording end with a remedy that names a reading option by its flag.
import { readOptionsSchema } from '../settings/read-options.ts';

const FLAGS = Object.keys(readOptionsSchema.shape).map(
  (key) => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
);
const REMEDY = new RegExp(`[.;] (?:(?![.;] ).)*(?<= )(?:${FLAGS.join('|')})\\b.*`, 's');

/** For a report, whose reader has neither flags nor fields. */
export const withoutRemedy = (warning: string): string => warning.replace(REMEDY, '.');
