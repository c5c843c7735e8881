// The start region within the inputs' ranges, as a chart.
import type { Axis, Series } from '../charts/series.ts';

export interface Extent {
  title: string;
  min: number;
  max: number;
  from: number;
  to: number;
  safe: number;
}

const corners = (left: number, right: number, low: number, high: number) => [
  { x: left, y: high },
  { x: right, y: high },
  { x: right, y: low },
  { x: left, y: low },
  { x: left, y: high },
];

/** With a margin, so that an edge or a safe point at the end of a range is not lost in the frame. */
function axisOf({ title, min, max, from, to, safe }: Extent): Axis {
  const [low, high] = [Math.min(min, from, to, safe), Math.max(max, from, to, safe)];
  const margin = (high - low) / 25;
  return { title, min: low - margin, max: high + margin };
}

export function startPicture(x: Extent, y: Extent): { series: Series[]; x: Axis; y: Axis } {
  const region = corners(x.from, x.to, y.from, y.to);
  return {
    x: axisOf(x),
    y: axisOf(y),
    series: [
      { label: 'Safe point', points: [{ x: x.safe, y: y.safe }], tone: 'ink', width: 0, marker: 'triangle' },
      { label: 'Start', points: region.slice(0, 2), tone: 'safe', width: 0, band: true },
      { points: [region[3], region[2]], tone: 'safe', width: 0 },
      { points: region, tone: 'safe' },
      { label: 'Range', points: corners(x.min, x.max, y.min, y.max), tone: 'muted', dash: [4, 3] },
    ],
  };
}
