/**
 * The indices, in order, of the lowest and the highest value in each of `stretches` equal parts of [from, to),
 * and of both ends. No peak is ever left out. NaN marks a gap, and is kept only where a stretch has nothing else.
 */
export function thinned(
  valueAt: (index: number) => number,
  from: number,
  to: number,
  stretches: number,
): number[] {
  if (to - from <= 2 * stretches) return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
  const kept = new Set([from]);
  for (let stretch = 0; stretch < stretches; stretch++) {
    const [first, end] = [stretch, stretch + 1].map(
      (part) => from + Math.floor(((to - from) * part) / stretches),
    );
    let [lowest, highest] = [first, first];
    for (let i = first + 1; i < end; i++) {
      const value = valueAt(i);
      if (Number.isNaN(value)) continue;
      if (!(valueAt(lowest) <= value)) lowest = i;
      if (!(valueAt(highest) >= value)) highest = i;
    }
    kept.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return [...kept.add(to - 1)];
}

export const thinnedPoints = <Point extends { y: number }>(points: Point[], stretches: number): Point[] =>
  thinned((i) => points[i].y, 0, points.length, stretches).map((i) => points[i]);
