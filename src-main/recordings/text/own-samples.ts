// Tiptoe's own CSV ends each row in its stamp and the user's labels. They are no channels, and may look like anything:
// dates, decimal commas or other separators.
import { trimmed, type Line } from './lines.ts';

const STAMP = /^exported_by_*$/;

export const isOwnHeader = (text = ''): boolean => /,unsafe_*,(wall_clock_*,)?exported_by_*(,|$)/.test(text);

/** The first of the lines is the header. */
export function* withoutLabels(lines: Iterable<Line>): Generator<Line> {
  let width: number | undefined;
  for (const line of lines) {
    width ??= line.cells.findLastIndex((cell) => STAMP.test(`${cell}`));
    yield width < 0 ? line : { ...line, cells: trimmed(line.cells.slice(0, width)) };
  }
}
