import type { Inspection, ReadOptions } from '../../shared/recording.ts';
import { readRecording } from '../recordings/read.ts';
import { describeSpacing } from '../recordings/spacing.ts';

/** What a file holds, and how it was read. */
export function inspectFile(file: string, read?: ReadOptions): Inspection {
  const recording = readRecording(file, read);
  const { rows, format, tables, options } = recording;
  const { samplePeriodMs, warnings } = describeSpacing(recording);
  const columns = recording.columns.map(({ name, unit, kind, values, written }) => {
    const [first, last] = written
      ? [written.head[0], written.last].map((text) => text || null)
      : [values[0], values[rows - 1]].map((value) => (Number.isNaN(value) ? null : value));
    return { name, unit, kind, first, last };
  });
  return {
    rows,
    columns,
    warnings: [...recording.warnings, ...warnings],
    format,
    samplePeriodMs,
    tables,
    options,
  };
}
