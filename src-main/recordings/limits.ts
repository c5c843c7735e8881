// What a file may ask of the memory. docs/recordings.md states those that a user may meet.
import { InputError } from '../../shared/basics/errors.ts';

/** The most that a compressed file may unpack to. A sheet must fit in one string, which V8 ends at 512 MB. */
export const MOST_UNPACKED = 500 * 2 ** 20;
/** Of one part of a file that is read in parts: a compressed block, a record, a segment's description. */
const MOST_BLOCK = 128 * 2 ** 20;
export const MOST_CHANNELS = 200_000;
/** Of the chosen channels and their times together. */
export const MOST_VALUES = 150e6;

export const tooLarge = (): InputError =>
  new InputError(
    `unpacked, it holds more than ${MOST_UNPACKED / 2 ** 20} MB, which is the limit; save a part of it`,
  );

export function requireFewChannels(count: number): void {
  if (count > MOST_CHANNELS)
    throw new InputError(`there are more than ${MOST_CHANNELS} channels, which is the limit`);
}

export function requireSmallBlock(what: string, bytes: number): void {
  if (bytes > MOST_BLOCK)
    throw new InputError(
      `${what} holds ${Math.ceil(bytes / 2 ** 20)} MB, and the limit is ${MOST_BLOCK / 2 ** 20} MB`,
    );
}
