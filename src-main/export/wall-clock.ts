// When each of a campaign's samples was read, by the computer's clock.
import type { JournalRecord, RecordOf } from '../../shared/formats/journal.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';

/** A run that journalled no times is placed if its start and its end leave no more doubt than this. */
const MOST_DOUBT_MS = 5000;

interface RunTimes {
  start: RecordOf<'start'>;
  /** It had earlier data to learn before it armed, which may have taken minutes. */
  learnedFirst: boolean;
  /** `ms` is the bench's time since the run's samples began. */
  samples: { ms: number; time?: string }[];
  ended?: string;
}

export interface WallClock {
  /** By sample: milliseconds since 1970, or null where that is not known. */
  times: (number | null)[];
  /** What the user must know of them. */
  notes: string[];
}

function runsIn(records: Iterable<JournalRecord>): RunTimes[] {
  const runs: RunTimes[] = [];
  let [before, latest, hasData] = [0, 0, false];
  for (const record of records) {
    const run = runs.at(-1);
    if (record.type === 'start') {
      runs.push({ start: record, learnedFirst: hasData, samples: [] });
      before = latest;
    } else if (record.type === 'sample') {
      run?.samples.push({ ms: Math.round(1000 * (record.t - before)), time: record.time });
      latest = record.t;
    } else if (run && (record.type === 'safe' || record.type === 'end')) run.ended ??= record.time;
    hasData ||= record.type === 'seed' || record.type === 'sample';
  }
  return runs;
}

/** `previous` is the time of the sample before the run. */
function timesOf({ start, learnedFirst, samples, ended }: RunTimes, previous: number) {
  const from = (origin: number) => samples.map(({ ms }) => origin + ms);
  if (samples.every(({ time }) => time)) return { times: samples.map(({ time }) => Date.parse(time!)) };
  const started = Date.parse(start.time);
  if (start.clock === 'step')
    return {
      times: from(Math.max(started, previous)),
      note: 'ran on a simulated clock. The times are those that a real bench would have given from that start, and match no logger.',
    };
  const earliest = started + (campaignSchema.safeParse(start.settings).data?.settleMs ?? 0);
  const doubtMs = Date.parse(ended ?? '') - earliest - samples.at(-1)!.ms;
  if (learnedFirst && !(Math.abs(doubtMs) <= MOST_DOUBT_MS))
    return {
      times: from(NaN),
      note: 'came from a release that kept no wall-clock times, and they cannot be worked out.',
    };
  return {
    times: from(earliest),
    note: 'came from a release that kept no wall-clock times. They are worked out from its start, and are early by the time that arming took, usually a few seconds at most.',
  };
}

export function wallClockOf(records: Iterable<JournalRecord>): WallClock {
  const times: WallClock['times'] = [];
  const runsByNote = new Map<string, number[]>();
  runsIn(records).forEach((run, k) => {
    const { times: own, note } = timesOf(run, times.at(-1) ?? -Infinity);
    for (const time of own) times.push(Number.isFinite(time) ? time : null);
    if (note) runsByNote.set(note, [...(runsByNote.get(note) ?? []), k + 1]);
  });
  const notes = [...runsByNote].map(
    ([note, runs]) => `Run${runs.length > 1 ? 's' : ''} ${runs.join(', ')} ${note}`,
  );
  return { times, notes };
}
