import { InputError } from '../../shared/errors.ts';

/** The most that a compressed file may unpack to. A sheet must fit in one string, which V8 ends at 512 MB. */
export const MOST_UNPACKED = 500 * 2 ** 20;

export const tooLarge = (): InputError =>
  new InputError(
    `unpacked, it holds more than ${MOST_UNPACKED / 2 ** 20} MB, which is the limit; save a part of it`,
  );
