// Curves of how a campaign has learned, against its exploring sections.
import type { CoveragePoint, SectionView, XY } from '../api/views.ts';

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

/** The paper's Lemma 1, and the mean that its Theorems 2 and 3 say must decay. Determinants are in powers of ten. */
export function informationCurves(sections: SectionView[], output: number) {
  const curves = { gained: [] as XY[], determinant: [] as XY[], meanDeterminant: [] as XY[] };
  let [gained, logSum] = [0, -Infinity];
  for (const { kind, explored: x, plan } of sections) {
    if (kind !== 'explore' || !plan) continue;
    const log = plan.logDeterminant[output];
    gained += plan.information[output];
    // The determinants themselves underflow, so they are added as logarithms.
    logSum = Math.max(logSum, log) + Math.log1p(Math.exp(-Math.abs(logSum - log)));
    curves.gained.push({ x, y: gained });
    curves.determinant.push({ x, y: log / Math.LN10 });
    curves.meanDeterminant.push({ x, y: (logSum - Math.log(x)) / Math.LN10 });
  }
  return curves;
}
