import { version } from '../package.json';
import type { Stamp } from '../shared/formats/stamp.ts';

/** Set by the build. Empty outside a git checkout. */
declare const BUILT_FROM: string | undefined;

/** The release, and after a plus sign the commit that it was built from, if that is known. */
export const VERSION = typeof BUILT_FROM === 'string' && BUILT_FROM ? `${version}+${BUILT_FROM}` : version;

export const stampNow = (): Stamp => ({ version: VERSION, time: new Date().toISOString() });
