// The constrained search for the next section. Candidates meet tests of rising cost: their means, the variance
// at one sample, then the joint risk; only those that pass are scored.
import { NumericalError } from '../numerics/algebra.ts';
import { scoped } from '../numerics/matrix.ts';
import { normalCdf } from '../numerics/normal.ts';
import type { Random } from '../numerics/random.ts';
import { dot, lowest, range } from '../numerics/vectors.ts';
import type { Criterion } from './criteria.ts';
import type { Forecaster, Path } from './forecast.ts';
import { Outlook } from './outlook.ts';
import { guarded, hopeful, isSafe, roomAt } from './safety.ts';
import { anywhereIn, near } from './sections.ts';
import type { Shape } from './shapes.ts';

const FAR = 60;
const NEAR = 16;
const NEAR_RADII = [0.03, 0.1, 0.2];
/** How many safe candidates are kept, of those that look best. */
const SCORED = 6;
const REFINEMENTS = [0.08, 0.03];
const REFINED = 8;

interface Scored {
  parameters: number[];
  path: Path;
  value: number;
}

export class Search {
  /** How many candidates have been looked at. */
  candidates = 0;

  constructor(
    private readonly forecaster: Forecaster,
    private readonly shape: Shape,
    private readonly alpha: number,
    private readonly random: Random,
    /** While this says so, the search makes do with the safe sections that it has. */
    private readonly hurried: () => boolean,
  ) {}

  /** The safe sections that were scored, best first. */
  ranked(criterion: Criterion): Path[] {
    let found = this.scoreSome(this.draw(), criterion, SCORED);
    for (const radius of found.length > 0 ? REFINEMENTS : []) {
      if (this.hurried()) break;
      const { parameters } = lowest(found, ({ value }) => -value);
      const closer = range(REFINED).map(() => near(this.shape.box, parameters, radius, this.random));
      found = [...found, ...this.scoreSome(closer, criterion, SCORED / 3)];
    }
    return found.sort((a, b) => b.value - a.value).map(({ path }) => path);
  }

  /** The first few of some random sections that are safe. */
  atRandom(): Path[] {
    const indifferent = { value: () => 0, promise: () => [] };
    return this.scoreSome(this.draw(), indifferent, SCORED / 3).map(({ path }) => path);
  }

  private draw(): number[][] {
    const { random } = this;
    const { box, still } = this.shape;
    return [
      ...range(FAR).map(() => anywhereIn(box, random)),
      ...range(NEAR).map(() => near(box, still, random.pick(NEAR_RADII), random)),
      still,
    ];
  }

  private scoreSome(candidates: number[][], criterion: Criterion, enough: number): Scored[] {
    const found: Scored[] = [];
    for (const candidate of this.screen(candidates, criterion)) {
      const value = this.score(candidate.path, criterion);
      if (value > -Infinity) found.push({ ...candidate, value });
      if (found.length >= enough || (found.length > 0 && this.hurried())) break;
    }
    return found;
  }

  /** Drops candidates by their means and by the risk of their last sample; the most promising come first. */
  private screen(candidates: number[][], criterion: Criterion): Scored[] {
    const { forecaster } = this;
    const free = forecaster.campaign.advanced?.unconstrained;
    this.candidates += candidates.length;
    const left = forecaster
      .paths(candidates.map(this.shape.move))
      .map((path, i) => ({ path, parameters: candidates[i], last: path.first + path.move.length - 1 }))
      .filter(({ path }) => free || hopeful(forecaster, path, this.alpha));
    if (left.length === 0) return [];
    return scoped(() => {
      const probes = new Outlook(forecaster, {
        ...left[0].path,
        first: 0,
        points: left.map(({ path, last }) => path.points[last]),
      });
      const promises = criterion.promise?.(
        probes,
        left.map(({ path }) => path),
      );
      return left
        .map((candidate, i) => ({ ...candidate, value: promises?.[i] ?? 0 }))
        .filter(
          ({ path, last }, i) =>
            free ||
            guarded(forecaster).every((belief) => {
              const v = probes.whitened(belief).row(i);
              const sd = Math.sqrt(Math.max(0, belief.gp.kernel.signal ** 2 - dot(v, v)));
              const [down, up] = roomAt(belief, path, last);
              return normalCdf(down / sd) + normalCdf(-up / sd) < this.alpha;
            }),
        )
        .map((candidate) =>
          promises ? candidate : { ...candidate, value: this.score(candidate.path, criterion, false) },
        )
        .sort((a, b) => b.value - a.value);
    });
  }

  /** −∞ for a path that is not safe, or whose numbers fail. */
  private score(path: Path, criterion: Criterion, ifSafe = true): number {
    try {
      return scoped(() => {
        const outlook = new Outlook(this.forecaster, path);
        return !ifSafe || isSafe(outlook, this.alpha) ? criterion.value(outlook) : -Infinity;
      });
    } catch (error) {
      if (error instanceof NumericalError) return -Infinity;
      throw error;
    }
  }
}
