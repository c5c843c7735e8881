// The best place in a box, under conditions that have no slopes: differential evolution, with Deb's rules of comparison.
// Places are judged many at a time.
import type { Extent } from '../../shared/formats/extent.ts';
import type { Random } from './random.ts';
import { clamp, extentOf, range } from './vectors.ts';

export interface Judged {
  at: number[];
  /** 0 if it meets every condition, and otherwise larger the further it is from that. */
  violation: number;
  /** Higher is better. */
  merit: number;
}

/** Below 0 if `a` is the better one. */
export const byRank = (a: Judged, b: Judged): number => a.violation - b.violation || b.merit - a.merit || 0;

/** The search ends once the better half lies within this share of the box, or of the merits that it began with. */
const CLOSE = 2e-3;
const CROSSOVER = 0.9;

/** Yields the share that is done. An axis whose `min` is its `max` stays there. `hints` are places to try as well. */
export function* evolved<T extends Judged>(
  box: Extent[],
  judge: (places: number[][]) => T[],
  hints: number[][],
  random: Random,
): Generator<number, T, void> {
  const free = range(box.length).filter((i) => box[i].max > box[i].min);
  const inBox = (place: number[]) => place.map((value, i) => clamp(value, box[i].min, box[i].max));
  const [size, generations] = [4 + 5 * free.length, 8 * free.length];
  // Each axis is cut into as many strips as there are places, with one place in each.
  const strips = box.map(() => random.shuffled(range(3 * size)));
  const spread = range(3 * size).map((n) =>
    box.map(({ min, max }, i) => min + ((max - min) * (strips[i][n] + random.uniform())) / (3 * size)),
  );
  const first = judge([...hints.map(inBox), ...spread]).sort(byRank);
  const widthOf = (values: number[], { min, max } = extentOf(values)) => max - min;
  const merits = widthOf(first.filter(({ violation }) => violation === 0).map(({ merit }) => merit));
  let members = [...new Set(first)].slice(0, size);
  for (let n = 0; n < generations; n++) {
    yield (n + 1) / (generations + 1);
    const better = members.slice(0, Math.ceil(size / 2));
    const isNear = (i: number) => widthOf(better.map(({ at }) => at[i])) <= CLOSE * (box[i].max - box[i].min);
    const isLevel =
      better.every(({ violation }) => violation === 0) &&
      widthOf(better.map(({ merit }) => merit)) < (CLOSE * merits) / 4;
    if (free.every(isNear) || isLevel) break;
    const trials = members.map(({ at }) => {
      const [leader, [a, b = a]] = [
        random.pick(members.slice(0, Math.ceil(size / 5))),
        random.shuffled(members),
      ];
      const [pull, surely] = [random.between(0.5, 1), random.pick(free)];
      return inBox(
        at.map((value, i) =>
          i === surely || random.uniform() < CROSSOVER
            ? value + pull * (leader.at[i] - value + a.at[i] - b.at[i])
            : value,
        ),
      );
    });
    members = judge(trials)
      .map((trial, m) => (byRank(trial, members[m]) <= 0 ? trial : members[m]))
      .sort(byRank);
  }
  return members[0];
}
