import { statSync } from 'node:fs';
import type { ChannelPlot, Inspection, RecordingPreview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import { channelsNamed } from '../recordings/columns.ts';
import { envelopeOf } from '../recordings/envelope.ts';
import { openRecording } from '../recordings/open.ts';
import type { Recording } from '../recordings/recording.ts';
import { selectionOf } from '../recordings/selection.ts';
import { surveyOf } from '../recordings/survey.ts';

/** What a file holds, and how it was read. */
export function* inspectFile(file: string, read?: ReadOptions): Steps<Inspection> {
  const { rows, columns, warnings, format, samplePeriodMs, tables, options } = yield* surveyOf(
    yield* openRecording(file, read),
  );
  return {
    rows,
    columns: columns.map(({ values, ...column }) => (void values, column)),
    warnings,
    format,
    samplePeriodMs,
    tables,
    options,
  };
}

/** The file that a screen shows. It stays open, as a large text file takes long to read again for each plot. */
let shown: { key: string; recording: Recording } | undefined;

function* shownRecording(file: string, read: ReadOptions): Steps<Recording> {
  const { size, mtimeMs } = statSync(file, { throwIfNoEntry: false }) ?? {};
  const key = JSON.stringify([file, read, size, mtimeMs]);
  if (shown?.key !== key) {
    shown = undefined;
    shown = { key, recording: yield* openRecording(file, read) };
  }
  return shown.recording;
}

export function* previewFile(file: string, read: ReadOptions): Steps<RecordingPreview> {
  return yield* surveyOf(yield* shownRecording(file, read));
}

export function* plotChannel(file: string, read: ReadOptions, name: string): Steps<ChannelPlot> {
  const recording = yield* shownRecording(file, read);
  const { tracks } = yield* selectionOf(recording, channelsNamed(recording, [name]));
  return envelopeOf(tracks[0]);
}
