// A channel, with few enough points to draw.
import type { ChannelPlot } from '../../shared/recording.ts';
import { hasOwnRate } from './rates.ts';
import type { Track } from './recording.ts';

const BUCKETS = 600;

/** The least and the greatest value of each bucket of rows, so that no spike is lost. A bucket without a value is a gap. */
export function envelopeOf(track: Track): ChannelPlot {
  const [{ name, unit, values }, { times }, sparse] = [track, track.clock, hasOwnRate(track)];
  const size = Math.ceil(values.length / BUCKETS);
  const start = times?.find((time) => !Number.isNaN(time)) ?? 0;
  // Dates would crowd an axis.
  const origin = Math.abs(start) > 1e4 ? start : 0;
  const xOf = (row: number) => (times ? times[row] - origin : row);
  const points: ChannelPlot['points'] = [];
  for (let from = 0; from < values.length; from += size) {
    let [low, high] = [-1, -1];
    for (let row = from; row < Math.min(from + size, values.length); row++) {
      if (Number.isNaN(values[row] + xOf(row))) continue;
      if (low < 0 || values[row] < values[low]) low = row;
      if (high < 0 || values[row] > values[high]) high = row;
    }
    if (low >= 0)
      for (const row of new Set([Math.min(low, high), Math.max(low, high)]))
        points.push({ x: xOf(row), y: values[row] });
    else if (!sparse && points.length > 0) points.push({ x: points[points.length - 1].x, y: null });
  }
  return { name, unit, timed: times !== undefined, points };
}
