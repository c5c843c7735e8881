// Curves of how a campaign has learned, against its exploring sections.
import type { CoveragePoint, SectionView, XY } from './views.ts';

/** One section's error is mostly chance, so this many are pooled. */
const POOLED = 10;

export function oneStepCurve(sections: SectionView[], output: number): XY[] {
  const scored = sections.filter(({ oneStepError }) => oneStepError);
  const stride = Math.ceil(scored.length / 500);
  return scored.flatMap(({ explored }, i) => {
    if (i % stride !== 0) return [];
    const pool = scored.slice(Math.max(0, i + 1 - Math.max(POOLED, stride)), i + 1);
    return {
      x: explored,
      y: Math.sqrt(pool.reduce((total, s) => total + s.oneStepError![output] ** 2, 0) / pool.length),
    };
  });
}

export function scoreCurve(
  points: CoveragePoint[],
  value: (point: CoveragePoint) => number | undefined,
): XY[] {
  return points.flatMap((point) => {
    const y = value(point);
    return y === undefined ? [] : { x: point.explored, y };
  });
}
