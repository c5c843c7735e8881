// A channel, with few enough points to draw.
import type { ChannelPlot } from '../../shared/api/recording.ts';
import { thinned } from '../../shared/basics/thinning.ts';
import { hasOwnRate } from './rates.ts';
import type { Track } from './recording.ts';

const STRETCHES = 600;

/** No spike is lost. Missing values make a gap, unless they are the rows of other channels. */
export function envelopeOf(track: Track): ChannelPlot {
  const [{ name, unit, values }, { times }, sparse] = [track, track.clock, hasOwnRate(track)];
  const start = times?.find((time) => !Number.isNaN(time)) ?? 0;
  // Dates would crowd an axis.
  const origin = Math.abs(start) > 1e4 ? start : 0;
  const xOf = (row: number) => (times ? times[row] - origin : row);
  const valueAt = (row: number) => (Number.isNaN(xOf(row)) ? NaN : values[row]);
  const points: ChannelPlot['points'] = [];
  for (const row of thinned(valueAt, 0, values.length, STRETCHES)) {
    if (!Number.isNaN(valueAt(row))) points.push({ x: xOf(row), y: values[row] });
    else if (!sparse && points.length > 0) points.push({ x: points[points.length - 1].x, y: null });
  }
  return { name, unit, timed: times !== undefined, points };
}
