// The values that a chart shows under the pointer.
import type { Gappy, XY } from '../../shared/api/views.ts';
import { resolved } from '../../shared/wording/format.ts';
import { NO_VALUE } from '../../shared/wording/words.ts';
import type { Axis, Rule, Series, Zone } from './series.ts';

export type Fact = [label: string, text: string];

/** The place that a map has worked out nearest to a point, and what it says there. */
export type MapReader = (point: XY) => { at: XY; facts: Fact[] };

export interface Readable {
  series: Series[];
  x: Axis;
  y: Axis;
  rules: Rule[];
  zones: Zone[];
  name?: string;
  readMap?: MapReader;
}

interface Scale {
  min: number;
  max: number;
  getPixelForValue(value: number): number;
}

/** In pixels: how near the pointer must come to a marker, or to a line's end. */
const REACH = 10;

/** Of points in the order of x. */
export function nearest(points: Gappy[], x: number): Gappy | undefined {
  const after = points.findIndex((point) => point.x >= x);
  if (after < 0) return points.at(-1);
  return after > 0 && x - points[after - 1].x < points[after].x - x ? points[after - 1] : points[after];
}

export const closestOf = (values: number[], to: number): number =>
  values.reduce((best, value) => (Math.abs(value - to) < Math.abs(best - to) ? value : best));

const isCurve = ({ points, width, marker }: Series) =>
  !(marker && width === 0) && points.every(({ x }, k) => k === 0 || x >= points[k - 1].x);

/** `x` is where the facts hold. */
export function readOff(
  { series, rules, zones, name, readMap, ...axes }: Readable,
  scales: { x: Scale; y: Scale },
  pointer: XY,
): { x: number; facts: Fact[] } {
  const pixels = (axis: 'x' | 'y', value: number) =>
    Math.abs(scales[axis].getPixelForValue(value) - scales[axis].getPixelForValue(pointer[axis]));
  function text(axis: 'x' | 'y', value: number | null = null): string {
    if (value === null) return NO_VALUE;
    const steps = rules.map((rule) => (rule.axis === axis && Math.abs(rule.value - value)) || Infinity);
    const step = Math.min((scales[axis].max - scales[axis].min) / 1000, ...steps);
    return axes[axis].format?.(value) ?? resolved(value, step);
  }
  const title = axes.y.title || name || 'value';
  const told = (x: number, facts: Fact[]) => ({
    x,
    facts: [
      [axes.x.title, text('x', x)] as Fact,
      ...facts,
      ...zones.filter(({ from, to }) => x >= from && x <= to).map(({ label }): Fact => [label, '']),
    ],
  });
  const place = ({ x, y }: XY, facts: Fact[] = []) => told(x, [[title, text('y', y)], ...facts]);

  if (readMap) {
    const { at, facts } = readMap(pointer);
    return place(at, facts);
  }

  let marker: { point: XY; label: string; distance: number } | undefined;
  for (const { label, points } of series.filter((one) => one.marker && !isCurve(one)))
    for (const { x, y } of points) {
      const distance = y === null ? Infinity : Math.hypot(pixels('x', x), pixels('y', y));
      if (distance < (marker?.distance ?? REACH))
        marker = { point: { x, y: y! }, label: label ?? '', distance };
    }
  if (marker) return place(marker.point, marker.label ? [[marker.label, '']] : []);

  const curves = series.flatMap((one, i) => {
    const { label, points, band } = one;
    // A band's lower edge is told with the band, and a line of two points without a label is only a guide.
    if (series[i - 1]?.band || points.length < (label ? 1 : 3) || !isCurve(one)) return [];
    const point = nearest(points, pointer.x)!;
    const within = pointer.x >= points[0].x && pointer.x <= points[points.length - 1].x;
    const low = band && point.y !== null ? `${text('y', nearest(series[i + 1].points, point.x)?.y)} to ` : '';
    return {
      x: point.x,
      away: within ? 0 : pixels('x', point.x),
      fact: [label || title, low + text('y', point.y)] as Fact,
    };
  });
  const least = Math.min(...curves.map(({ away }) => away));
  const hits = curves.filter(({ away }) => away <= least + REACH);
  if (hits.length > 0)
    return told(
      closestOf(
        hits.map(({ x }) => x),
        pointer.x,
      ),
      hits.map(({ fact }) => fact),
    );

  const snapped = (axis: 'x' | 'y') => closestOf(axes[axis].marks ?? [pointer[axis]], pointer[axis]);
  return place({ x: snapped('x'), y: snapped('y') });
}
